"""The report's first page: the whole result, in the roomiest form that fits on it."""

from collections.abc import Iterator
from itertools import groupby

from poolplanner.files.pdf.blocks import BODY, SMALL, Block, Signatures, boxed, text
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.platemap import Mark, plate_maps
from poolplanner.files.pdf.table import Look, table
from poolplanner.files.pdf.typeset import PALE_AMBER, PALE_GREY, PALE_RED, RED, WHITE, Style
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.detection import detection_sentence
from poolplanner.presentation.findings import (
    Found,
    finding_rows,
    findings,
    rate_sentences,
    result_rows,
    source_calls,
    targets_read,
    verdict_sentence,
)
from poolplanner.presentation.provenance import controls_sentence, decision_sentences
from poolplanner.words import counted

SHOWN_WARNINGS = 4
"""So many stand on the first page. The others follow it."""

_MARKS = {
    "Positive": Mark("✚", RED, True),
    "Retest": Mark("R", PALE_AMBER),
    "Negative": Mark("", PALE_GREY),
}
# No page holds a row each for more findings than this.
_MOST_IN_ROWS = 350
_LARGE_WELL, _SMALL_WELL = (18, 11), (9, 9)
_SUMMARY, _VERDICT = Style(13, bold=True), Style(9.5, bold=True)


def add_result(pages: Pages, plan: Plan, calls: Calls) -> None:
    width, found = pages.width, findings(plan, calls)
    pages.text(f"{calls.summary}.", _SUMMARY)
    pages.add(boxed(verdict_sentence(calls), width, _VERDICT, WHITE if calls.reportable else PALE_RED))
    add_warnings(pages, calls, slice(SHOWN_WARNINGS))
    if (more := len(calls.notices) - SHOWN_WARNINGS) > 0:
        pages.text(f"See {counted(more, 'more warning')} after the result.", Style(BODY.size, bold=True))
    if calls.analytes:
        pages.table(result_rows(plan, calls), Look(bold=(0,)))
    for sentence in (*_basis(plan, calls), *decision_sentences(plan)):
        pages.text(sentence)
    if found:
        _add_found(pages, plan, calls, found)
    pages.add(Signatures(("Operator", "Reviewed by"), width))


def _add_found(pages: Pages, plan: Plan, calls: Calls, found: list[Found]) -> None:
    """Where list and plates cannot share the page, the list has it."""
    width = pages.width
    pages.heading("Positives and retests")
    lists = list(_lists(plan, calls, found, width))
    large, small = (_maps(plan, calls, width, well) for well in (_LARGE_WELL, _SMALL_WELL))
    forms = [[*lists[0], *large], *([*listed, *small] for listed in lists)]
    if not pages.add_first_fitting(forms, 1):
        if not pages.add_first_fitting(lists, 1):
            pages.add(*lists[-1])
        pages.add(*small)


def add_warnings(pages: Pages, calls: Calls, which: slice) -> None:
    for notice in calls.ranked_notices[which]:
        label, style = (
            ("Not reportable", Style(BODY.size, True, RED)) if notice.serious else ("Warning", BODY)
        )
        pages.text(f"{label}: {notice.text}", style, "✖" if notice.serious else "⚠")


def _basis(plan: Plan, calls: Calls) -> list[str]:
    rounds = f"{counted(len(plan.read_rounds), 'round')} of readings"
    targets = f" for {', '.join(names)}" if (names := targets_read(plan)) else ""
    waiting = [
        f"Round {round.number} has no readings yet." for round in plan.rounds if not round.has_readings
    ]
    tested = [f"{counted(len(plan.samples), 'sample')}, called from {rounds}{targets}.", *waiting]
    weakest = detection_sentence(plan.reading_assay, plan.layout)
    lines = [*tested, controls_sentence(calls)], rate_sentences(plan, calls), [weakest or ""]
    return [line for line in (" ".join(parts).strip() for parts in lines) if line]


def _lists(plan: Plan, calls: Calls, found: list[Found], width: float) -> Iterator[list[Block]]:
    """From the most telling to the most compact."""
    if len(found) <= _MOST_IN_ROWS:
        rows = finding_rows(plan, calls, found)
        yield [table(rows, width, Look(sizes=(9, 8), bold=(0, 1)))]
        yield [table(rows, width, Look((1, 2), (8, 7.5), spacing=1))]
        brief = (
            finding_rows(plan, calls, list(own), brief=True) for _, own in groupby(found, lambda f: f.call)
        )
        yield [table(rows, width, Look(range(1, 6), (8, 7.5), spacing=1)) for rows in brief]
    yield _ids(plan, found, width)


def _ids(plan: Plan, found: list[Found], width: float) -> list[Block]:
    groups: dict[str, list[str]] = {}
    for each in found:
        label = f"{each.call} for {each.analyte}" if each.analyte else each.call
        groups.setdefault(label, []).append(plan.samples.ids[each.sample])
    style = Style(8, narrow=True)
    return [text(f"{label} ({len(ids):,}): {', '.join(ids)}", width, style) for label, ids in groups.items()]


def _maps(plan: Plan, calls: Calls, width: float, well: tuple[float, float]) -> list[Block]:
    plates = source_calls(plan, calls)
    marked = [
        (name, {place: _MARKS[call] for place, (_, call) in wells.items()})
        for name, wells in plates.items()
        if any(call != "Negative" for _, call in wells.values())
    ]
    form, key = plan.first.source_format, "✚ is positive, R is to retest, and grey is negative."
    if others := len(plates) - len(marked):
        key += f" All samples on the other {counted(others, f'source {form.noun}').removeprefix('1 ')} are negative."
    return [*plate_maps(marked, form, width, well), text(key, width, SMALL)]
