"""The result report: the calls, and everything needed to check them."""

from pathlib import Path

from poolplanner.core.progress import Progress, silent
from poolplanner.files.pdf.listing import listing
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.platemap import Mark, plate_maps
from poolplanner.files.pdf.protocol import MAP_ROOM
from poolplanner.files.pdf.typeset import glyph_warnings
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.heat import heat_map
from poolplanner.presentation.listings import (
    by_urgency,
    call_columns,
    control_rows,
    provenance_facts,
    slip_sentences,
    well_notes,
)
from poolplanner.presentation.wording import RESEARCH_USE, input_facts, plan_sentence

_COLUMN_SHARES = {"sample": 3.2, "barcode": 2.4, "source_plate": 2, "probability": 1.7, "threshold": 1.6}


def write_report(
    plan: Plan, calls: Calls, path: Path, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    """Returns what the reader should be told about the print."""
    pages = Pages(
        "Result report",
        f"Plan {plan.id}",
        paper,
        "DO NOT REPORT: see the warnings on page 1" * (not calls.reportable),
    )
    unprintable = glyph_warnings(plan.first.user_text)
    pages.text(f"{calls.summary}.", "lead")
    for notice in calls.ranked_notices:
        pages.text(
            f"{'WARNING' if notice.serious else 'Note'}: {notice.text}", "alarm" if notice.serious else "body"
        )
    for warning in unprintable:
        pages.text(f"Note: {warning}")
    pages.heading("Positives and retests")
    _call_table(
        pages, plan, calls, [sample for sample in by_urgency(calls) if calls.call(sample) != "Negative"]
    )
    pages.heading("Controls")
    if calls.controls:
        failed = {number for number, check in enumerate(calls.controls, 1) if check.status == "failed"}
        pages.table(control_rows(calls), (1.5, 3, 2, 1.4, 6), failed)
    else:
        pages.text("The plan has no controls.")
    pages.heading("Slips")
    for sentence in slip_sentences(plan) or ["None were recorded."]:
        pages.text(sentence)
    pages.heading("Source", 130)
    pages.add(listing(provenance_facts(plan, calls), (1, 5), pages.width, headed=False))
    pages.text(RESEARCH_USE)
    pages.signatures("Operator", "Reviewed by")
    pages.heading("Plan", 160)
    pages.text(plan_sentence(plan))
    pages.facts(input_facts(plan))
    _readings(pages, plan, calls)
    pages.heading("All calls")
    _call_table(pages, plan, calls, list(range(len(plan.samples))))
    pages.write(path, progress)
    return unprintable


def _call_table(pages: Pages, plan: Plan, calls: Calls, samples: list[int]) -> None:
    if not samples:
        pages.text("None.")
        return
    columns = call_columns(plan, calls)
    rows = [
        [column.title for column in columns],
        *([column.text(sample) for column in columns] for sample in samples),
    ]
    stressed = {number for number, sample in enumerate(samples, 1) if calls.call(sample) != "Negative"}
    pages.table(rows, [_COLUMN_SHARES.get(column.key, 1.45) for column in columns], stressed)


def _readings(pages: Pages, plan: Plan, calls: Calls) -> None:
    pages.heading("Readings", MAP_ROOM)
    pages.text(
        "Darker wells show more target. A heavy border marks a well with a note; – is not detected and ? not read.",
        "small",
    )
    rows = [["Pool", "Well", "Reading", "Note"]]
    for each in plan.read_rounds:
        assert each.readings is not None
        heat = heat_map(each, each.readings)
        plates: dict[str, dict[Well, Mark]] = {name: {} for name in each.pool_plates}
        for position, name, note in well_notes(each, calls):
            text, strength = heat[position]
            plates[position.plate][position.well] = Mark(text, 0.75 * strength, bool(note))
            rows.append([name, str(position), each.readings.text(name, plan.settings.assay.readout), note])
        for name, marks in plates.items():
            pages.add(*plate_maps(name, each.pool_format, marks, pages.width))
    pages.heading("Readings by well")
    pages.table(rows, (2, 2, 2, 4), {number for number, row in enumerate(rows) if row[3]})
