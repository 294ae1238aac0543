"""The calls as a workbook and as CSV."""

import math
import textwrap
from pathlib import Path

from poolplanner.core.progress import Progress, silent
from poolplanner.files.cells import UPRIGHT_WIDTH, Book, Value, new_workbook, width_for
from poolplanner.files.csvfile import write_spreadsheet_csv
from poolplanner.files.plate_sheets import write_plates
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import Readings
from poolplanner.presentation.detection import detection_sentence
from poolplanner.presentation.findings import (
    NOT_REPORTABLE,
    findings,
    rate_sentences,
    rate_text,
    source_calls,
    targets_read,
    verdict_sentence,
)
from poolplanner.presentation.heat import target_titles
from poolplanner.presentation.listings import CallColumn, call_columns, well_notes
from poolplanner.presentation.provenance import (
    control_rows,
    controls_sentence,
    decision_sentences,
    identity_facts,
    provenance_facts,
    record_rows,
)
from poolplanner.presentation.wording import RESEARCH_USE, Facts
from poolplanner.words import listed

_WELL_STYLES = {"Positive": "positive", "Retest": "control", "Negative": "well"}
_WELL_SIGNS = {"Positive": "✚ ", "Retest": "R ", "Negative": ""}
_LONGEST_WARNING = 600


def write_calls_csv(plan: Plan, calls: Calls, path: Path) -> None:
    """What is said of the run is the same on every row, so that it goes wherever a row is copied."""
    columns, identity = call_columns(plan, calls), plan.identity
    run = {
        "warning": textwrap.shorten(" ".join(calls.warnings), _LONGEST_WARNING, placeholder=" …"),
        "reportable": "yes" if calls.reportable else "no",
        "plan_id": plan.id,
        "run": identity.name,
        "operator": identity.operator,
        "date": identity.date,
    }
    rows = ([*_values(columns, sample), *run.values()] for sample in range(len(plan.samples)))
    write_spreadsheet_csv(path, [[*(column.key for column in columns), *run], *rows])


def write_calls_workbook(
    plan: Plan, calls: Calls, path: Path, paper: str = "a4", progress: Progress = silent
) -> None:
    stamp = f"Plan {plan.id}" if calls.reportable else f"{NOT_REPORTABLE}. Plan {plan.id}"
    with new_workbook(path, stamp, plan.identity, paper) as book:
        _summary(book, plan, calls)
        _calls(book, plan, calls, progress)
        ids = plan.samples.ids
        plates = {
            name: {
                well: (_WELL_SIGNS[call] + ids[s], _WELL_STYLES[call]) for well, (s, call) in wells.items()
            }
            for name, wells in source_calls(plan, calls).items()
        }
        key = "✚ is positive, and R is to retest."
        write_plates(
            book, f"Source {plan.first.source_format.noun}s", plan.first.source_format, plates, progress, key
        )
        _readings(book, plan, calls)
        header, *rows = record_rows(plan)
        sheet = book.sheet("What was done", (17, 7, 16, 80))
        sheet.header(header)
        for row in rows:
            sheet.row(row)


def _values(columns: list[CallColumn], sample: int) -> list[Value]:
    values = [column.value(sample) for column in columns]
    return [
        round(v, 6 if c.kind in ("probability", "risk") else 3) if isinstance(v, float) else v
        for c, v in zip(columns, values, strict=True)
    ]


def _summary(book: Book, plan: Plan, calls: Calls) -> None:
    sheet = book.sheet("Summary", (24, 90))
    sheet.title(f"Calls of plan {plan.id}")
    for notice in calls.ranked_notices:
        sheet.row(
            [NOT_REPORTABLE if notice.serious else "Warning", notice.text],
            "alarm" if notice.serious else "marked",
        )
    for fact in identity_facts(plan.identity):
        sheet.fact(*fact)
    sheet.facts("Result", _result(plan, calls))
    sheet.facts("Remarks", [("Remark", remark) for remark in calls.remarks])
    controls = control_rows(plan, calls)[1:]
    sheet.facts(
        "Controls", [(f"{name}, {well}", f"{result}: {detail}") for _, name, well, result, detail in controls]
    )
    sheet.facts("Source", [*provenance_facts(plan, calls), ("Notice", RESEARCH_USE)])


def _result(plan: Plan, calls: Calls) -> Facts:
    verdict = verdict_sentence(calls) if calls.reportable else f"{NOT_REPORTABLE}: see the top of this sheet."
    facts, found = [("Summary", calls.summary), ("Status", verdict)], findings(plan, calls)
    for name, own in (calls.analytes or {"": calls}).items():
        for call in ("Positive", "Retest"):
            ids = [
                plan.samples.ids[each.sample] for each in found if (each.analyte, each.call) == (name, call)
            ]
            facts.append((f"{name}: {call.lower()}" if name else call, listed(ids, 100) or "none"))
        if name and own.prevalence:
            facts.append((f"{name}: positive rate", rate_text(own.prevalence)))
    facts += [
        ("Positive rate", " ".join(rate_sentences(plan, calls))),
        ("Targets", ", ".join(targets_read(plan))),
        ("Weak positives", detection_sentence(plan.reading_assay, plan.layout) or ""),
        ("Checks", controls_sentence(calls)),
        *(("On the record", sentence) for sentence in decision_sentences(plan)),
    ]
    return [fact for fact in facts if fact[1]]


def _calls(book: Book, plan: Plan, calls: Calls, progress: Progress) -> None:
    columns, count = call_columns(plan, calls), len(plan.samples)
    warning = {} if calls.reportable else {"Warning": "Do not report: see the Summary sheet"}
    # The filter's arrow takes room in each heading.
    widths = [width_for([*c.title.split(), *map(c.text, range(min(count, 5000)))], 7) + 2 for c in columns]
    printed = sum(not column.analyte or column.kind == "call" for column in columns)
    sheet = book.sheet(
        "Calls", [*widths, *(38 for _ in warning)], landscape=sum(widths[:printed]) > UPRIGHT_WIDTH
    )
    sheet.header([*(column.title for column in columns), *warning])
    for sample in range(count):
        if sample % 500 == 0:
            progress(sample / count, "Writing the calls")
        style = "body" if calls.call(sample) == "Negative" else "marked"
        styles = [*(style for _ in columns), *("alarm" for _ in warning)]
        sheet.row([*_values(columns, sample), *warning.values()], styles)
    sheet.add_filter()
    sheet.print_only(printed)


def _readings(book: Book, plan: Plan, calls: Calls) -> None:
    titles = [target or "Value" for target in target_titles(plan.first)]
    plates = width_for(name for round in plan.rounds for name in round.pool_plates)
    widths = (plates, 6, width_for(plan.pool_ids), *(width_for([title], 13) for title in titles), 23, 7.5)
    sheet = book.sheet("Readings", widths)
    sheet.header(["Plate", "Well", "Pool", *titles, "Note", "Round"])
    for round in plan.read_rounds:
        for position, name, note in well_notes(round, calls):
            values = (_reading(readings, name) for readings in round.readings_by_target.values())
            row = [position.plate, str(position.well), name, *values, note, round.number]
            sheet.row(row, "marked" if note else "body")


def _reading(readings: Readings, name: str) -> Value:
    value = readings.values.get(name)
    return readings.flagged.get(name) or ("not detected" if value == math.inf else value)
