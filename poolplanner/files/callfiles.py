"""The calls as a workbook and as CSV."""

import math
from pathlib import Path

from openpyxl import Workbook

from poolplanner.core.progress import Progress, silent
from poolplanner.files.cells import SheetWriter, Value, new_workbook, width_for
from poolplanner.files.csvfile import write_csv
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.listings import (
    CallColumn,
    call_columns,
    control_rows,
    provenance_facts,
    slip_sentences,
    well_notes,
)
from poolplanner.presentation.wording import RESEARCH_USE
from poolplanner.words import listed


def write_calls_csv(plan: Plan, calls: Calls, path: Path) -> None:
    """Serious warnings are on every row, so that they go wherever a row is copied; the first has them all."""
    columns, serious = call_columns(plan, calls), _serious(calls)
    rows = (
        [*_values(columns, sample), serious if sample else " ".join(calls.warnings)]
        for sample in range(len(plan.samples))
    )
    # Excel needs the byte-order mark to read letters beyond ASCII, and some scripts stumble over it.
    encoding = (
        "utf-8"
        if "".join((*plan.samples.ids, *plan.first.source_plates, *calls.warnings)).isascii()
        else "utf-8-sig"
    )
    write_csv(path, [[*(column.key for column in columns), "warning"], *rows], encoding)


def write_calls_workbook(plan: Plan, calls: Calls, path: Path, progress: Progress = silent) -> None:
    columns, count = call_columns(plan, calls), len(plan.samples)
    warning = ["Do not report: see the Summary sheet"] if _serious(calls) else []
    with new_workbook(path) as book:
        _summary(book, plan, calls)
        widths = [width_for([c.title, *map(c.text, range(min(count, 5000)))]) + 2 for c in columns]
        sheet = SheetWriter(book, "Calls", widths + [42] * len(warning), plan.id)
        sheet.header([column.title for column in columns] + ["Warning"] * len(warning))
        for sample in range(count):
            if sample % 500 == 0:
                progress(sample / count, "Writing the calls")
            style = "body" if calls.call(sample) == "Negative" else "marked"
            sheet.row(
                [*_values(columns, sample), *warning], [style] * len(columns) + ["alarm"] * len(warning)
            )
        sheet.sheet.auto_filter.ref = f"A1:{chr(64 + len(columns))}{count + 1}"
        _readings(book, plan, calls)


def _serious(calls: Calls) -> str:
    return " ".join([notice.text for notice in calls.notices if notice.serious][:3])


def _values(columns: list[CallColumn], sample: int) -> list[Value]:
    values = [column.value(sample) for column in columns]
    return [
        round(v, 6 if c.key == "probability" else 3) if isinstance(v, float) else v
        for c, v in zip(columns, values, strict=True)
    ]


def _summary(book: Workbook, plan: Plan, calls: Calls) -> None:
    sheet = SheetWriter(book, "Summary", (22, 90), plan.id)
    sheet.row([f"Calls of plan {plan.id}"], "title")
    for notice in calls.ranked_notices:
        sheet.row(
            ["WARNING" if notice.serious else "Note", notice.text],
            "alarm" if notice.serious else ("label", "prose"),
        )
    named = {
        call: [name for i, name in enumerate(plan.samples.ids) if calls.call(i) == call]
        for call in ("Positive", "Retest")
    }
    sheet.facts(
        "Result",
        [("Summary", calls.summary), *((call, listed(ids, 100) or "none") for call, ids in named.items())],
    )
    if calls.controls:
        sheet.facts(
            "Controls",
            (
                (name, f"{status}: {detail} ({well})")
                for name, _, well, status, detail in control_rows(calls)[1:]
            ),
        )
    if slips := [("Slip", sentence) for sentence in slip_sentences(plan)]:
        sheet.facts("Slips", slips)
    sheet.facts("Source", [*provenance_facts(plan, calls), ("Notice", RESEARCH_USE)])


def _readings(book: Workbook, plan: Plan, calls: Calls) -> None:
    sheet = SheetWriter(book, "Readings", (14, 9, width_for(plan.pool_ids, 12), 16, 28), plan.id)
    sheet.header(["Plate", "Well", "Pool", "Value", "Note"])
    for each in plan.read_rounds:
        assert each.readings is not None
        for position, name, note in well_notes(each, calls):
            value = each.readings.values.get(name)
            shown = each.readings.flagged.get(name) or ("not detected" if value == math.inf else value)
            sheet.row([position.plate, str(position.well), name, shown, note], "marked" if note else "body")
