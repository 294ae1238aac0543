"""The result report: the result on one page, then what is needed to check it."""

import math
from collections.abc import Iterator
from pathlib import Path

from poolplanner.core.progress import Progress, part, silent
from poolplanner.files.pdf.blocks import SMALL, Block, heading, text
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.platemap import Mark, Plate, cell_for, plate_maps
from poolplanner.files.pdf.result import SHOWN_WARNINGS, add_result, add_warnings
from poolplanner.files.pdf.table import FACTS, LONG_FACTS, Look, table
from poolplanner.files.pdf.typeset import LEAST_SIZE, glyph_warnings
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.presentation.findings import NOT_REPORTABLE
from poolplanner.presentation.heat import heat_map, target_titles
from poolplanner.presentation.listings import well_notes
from poolplanner.presentation.provenance import control_rows, identity_facts, provenance_facts, record_rows
from poolplanner.presentation.wording import input_facts, plan_remarks, plan_sentence

# The readings and the negatives give way to keep the report this short. The result and the record never do.
_PAGES, _SAMPLES_PER_PAGE = 4, 200
_DEEPEST = (0.36, 0.62, 0.86)
_KEY = "– is not detected, and ? not read. Darker wells show more target, and those with a heavy border have a note."
_IN_THE_WORKBOOK = "The calls workbook (.xlsx) lists them."


def write_report(
    plan: Plan, calls: Calls, path: Path, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    """Returns what the reader should be told about the print."""
    record, sources = record_rows(plan), provenance_facts(plan, calls)
    panel = (*plan.settings.panel.targets, *calls.analytes)
    unprintable = glyph_warnings(
        (*plan.first.user_text, *vars(plan.identity).values(), *panel, *(row[-1] for row in record))
    )
    alarm = "" if calls.reportable else f"{NOT_REPORTABLE}: the reasons are on page 1"
    pages = Pages("Result report", f"Plan {plan.id}", paper, plan.identity, alarm)
    add_result(pages, plan, calls)
    if pages.count == 1:
        pages.turn()
    if len(calls.notices) > SHOWN_WARNINGS:
        pages.heading("More warnings")
        add_warnings(pages, calls, slice(SHOWN_WARNINGS, None))
    if remarks := (*calls.remarks, *unprintable):
        pages.heading("Remarks")
        for remark in remarks:
            pages.text(remark, bullet="•")
    if calls.controls:
        rows = control_rows(plan, calls)
        pages.heading("Controls")
        pages.table(rows, Look((1, 2)), {number for number, row in enumerate(rows) if row[3] == "FAILED"})
    if len(record) > 1:
        pages.heading("What was done")
        pages.table(record)
    pages.heading("Run and files")
    pages.table([*identity_facts(plan.identity), *sources], LONG_FACTS)
    pages.heading("Plan")
    pages.text(" ".join([plan_sentence(plan), *plan_remarks(plan)]))
    pages.table(input_facts(plan), FACTS)
    last_page = max(_PAGES, math.ceil(len(plan.samples) / _SAMPLES_PER_PAGE))
    for choices in (_readings(plan, calls, pages.width), _negatives(plan, calls, pages.width)):
        progress(0.2, "Laying out the report")
        pages.add_first_fitting(choices, last_page)
    pages.write(path, part(progress, 0.4, 1))
    return unprintable


def _readings(plan: Plan, calls: Calls, width: float) -> Iterator[list[Block]]:
    """A later round has few wells, so it takes a table where that is smaller than its plates."""
    for first_as_plates in (True, False):
        blocks: list[Block] = []
        for round in plan.read_rounds:
            maps, listed = _heat_maps(round, calls, width), _reading_table(round, width)
            blocks.append(
                heading(f"Readings of round {round.number}" if len(plan.rounds) > 1 else "Readings", width)
            )
            as_plates = first_as_plates and not round.is_retest
            blocks += maps if as_plates or sum(each.height for each in maps) < listed.height else [listed]
        yield [*blocks, text(_KEY, width, SMALL), *_notes(plan, calls, width)]
    yield [text(f"There is no room for the readings. {_IN_THE_WORKBOOK}", width)]


def _heat_maps(round: Round, calls: Calls, width: float) -> list[Block]:
    plates: list[Plate] = []
    for target, title in target_titles(round).items():
        heat = heat_map(round, round.readings_by_target[target])
        marks: dict[str, dict[Well, Mark]] = {name: {} for name in round.pool_plates}
        for position, _, note in well_notes(round, calls, target):
            shown, strength = heat[position]
            red, green, blue = (1 - min(1, max(0, strength)) * (1 - share) for share in _DEEPEST)
            marks[position.plate][position.well] = Mark(shown, (red, green, blue), bool(note))
        plates += [(f"{name}: {title}", wells) for name, wells in marks.items()]
    wide = cell_for((mark.text for _, wells in plates for mark in wells.values()), 18)
    return plate_maps(plates, round.pool_format, width, (wide, 10))


def _reading_table(round: Round, width: float) -> Block:
    several, ids = len(round.pool_plates) > 1, list(round.well_ids.values())
    columns = [["Pool", *ids], ["Well", *(str(place if several else place.well) for place in round.well_ids)]]
    if round.layout.pool_sizes.max() == 1:
        alone = dict(zip(round.pool_ids, round.layout.members.tolist(), strict=True))
        columns.append(["Sample", *(round.samples.ids[alone[name]] if name in alone else "" for name in ids)])
    for target, title in target_titles(round).items():
        heat = heat_map(round, round.readings_by_target[target])
        columns.append([target or title, *(shown for shown, _ in heat.values())])
    return table(list(zip(*columns, strict=True)), width, Look(range(1, 7), (7.5,), spacing=1))


def _notes(plan: Plan, calls: Calls, width: float) -> list[Block]:
    wells: dict[str, list[str]] = {}
    for round in plan.read_rounds:
        for position, name, note in well_notes(round, calls):
            if note:
                wells.setdefault(note, []).append(f"{name} ({position})")
    return [text(f"{note.capitalize()}: {', '.join(names)}.", width, SMALL) for note, names in wells.items()]


def _negatives(plan: Plan, calls: Calls, width: float) -> Iterator[list[Block]]:
    """Each tested sample is named somewhere in the report, where that fits."""
    samples = plan.samples
    negatives = [sample for sample in range(len(samples)) if calls.call(sample) == "Negative"]
    if not negatives:
        return
    title = heading(f"Negative samples ({len(negatives):,})", width)
    look = Look(range(1, 13), (7.5, LEAST_SIZE), headed=False, spacing=0)
    if samples.barcodes and samples.barcodes != samples.ids:
        yield [title, table([(samples.ids[s], samples.barcodes[s]) for s in negatives], width, look)]
    yield [title, table([(samples.ids[s],) for s in negatives], width, look)]
    yield [
        text(f"There is no room to name the {len(negatives):,} negative samples. {_IN_THE_WORKBOOK}", width)
    ]
