"""The pipetting workbook: a summary, plate maps, lists, and a Results sheet to fill in."""

from itertools import groupby
from pathlib import Path

from poolplanner.core.progress import Progress, part, silent
from poolplanner.files.cells import Book, Value, new_workbook, width_for
from poolplanner.files.plate_sheets import write_plates
from poolplanner.files.readers.own import PLAN_ID_LABEL, RESULTS_SHEET, SAMPLES_SHEET
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps, drawn_ul
from poolplanner.presentation.briefing import round_remarks, round_warnings
from poolplanner.presentation.instructions import control_content, control_volumes, materials, procedure
from poolplanner.presentation.pipetting_list import Line, list_sentence, pipetting_lines, round_ul
from poolplanner.presentation.provenance import identity_facts, round_stamp
from poolplanner.presentation.wording import (
    bench_facts,
    input_facts,
    outcome_facts,
    round_sentence,
    tolerance_sentence,
)

STROKES_SHEET = "Strokes"
# A row can only be so tall, and a cell so long, so a large pool goes on in the next row.
_SAMPLES_PER_ROW = 100


def write_workbook(
    plan: Plan, round: Round, path: Path, paper: str = "a4", progress: Progress = silent
) -> None:
    with new_workbook(path, round_stamp(round), round.identity, paper) as book:
        _summary(book, plan, round)
        _maps(book, round, part(progress, 0, 0.2))
        lines = list(pipetting_lines(round, part(progress, 0.2, 0.4)))
        if round.settings.channels > 1:
            _strokes(book, round, lines)
        _samples(book, round, lines if round.settings.channels == 1 else [], part(progress, 0.4, 0.8))
        if round.layout.pool_sizes.max() > 1:
            _by_pool(book, round, part(progress, 0.8, 1))
        _results(book, round)


def _summary(book: Book, plan: Plan, round: Round) -> None:
    sheet = book.sheet("Summary", (25, 34, 25, 30))
    sheet.title("Retest plate map" if round.is_retest else "Pipetting plate map")
    sheet.fact(PLAN_ID_LABEL, round.id)
    sheet.fact(
        "Round", f"{round.number}, of the run that began as plan {plan.id}" if round.is_retest else "1"
    )
    for fact in identity_facts(round.identity):
        sheet.fact(*fact)
    sheet.fact("Plan", " ".join([round_sentence(plan, round), *round_remarks(plan, round)]))
    for warning in round_warnings(plan, round):
        sheet.fact("Warning", warning, "alarm")
    sheet.facts("Materials", [("☐", item) for item in materials(round)])
    steps = [(f"Step {number}", step) for number, step in enumerate(procedure(round), 1)]
    where = STROKES_SHEET if round.settings.channels > 1 else SAMPLES_SHEET
    sheet.facts(
        "What to do", [*steps, ("Pipetting list", f"It is the {where} sheet. {list_sentence(round)}")]
    )
    controls = [(f"☐ {c.id}, {c.position}", f"{c.name}: {control_content(round, c)}") for c in round.controls]
    sheet.facts("Controls", controls)
    sheet.facts("At the bench", bench_facts(round), paired=True)
    if not round.is_retest:
        sheet.facts("Inputs", input_facts(plan), paired=True)
    if plan.validation is not None and not round.is_retest:
        sheet.facts("Validation", outcome_facts(plan.validation), paired=True)
        sheet.fact("What counts as right", tolerance_sentence(plan.settings.goal))


def _maps(book: Book, round: Round, progress: Progress) -> None:
    sources: dict[str, dict[Well, tuple[str, str]]] = {name: {} for name in round.source_plates}
    for name, (plate, well) in zip(round.samples.ids, round.samples.positions, strict=True):
        sources[plate][well] = name, "well"
    pools: dict[str, dict[Well, tuple[str, str]]] = {name: {} for name in round.pool_plates}
    controls = {control.id for control in round.controls}
    for (plate, well), name in round.well_ids.items():
        pools[plate][well] = name, "control" if name in controls else "well"
    write_plates(book, f"Source {round.source_format.noun}s", round.source_format, sources, progress)
    write_plates(book, f"Pool {round.pool_format.noun}s", round.pool_format, pools, silent)


def _samples(book: Book, round: Round, lines: list[Line], progress: Progress) -> None:
    """It reads back as a sample list. With the `lines` of a single channel it is the pipetting list too."""
    samples, count, drawn = round.samples, len(round.samples), drawn_ul(round)
    columns: dict[str, list[Value]] = {
        "Sample": [*samples.ids],
        "Plate": [position.plate for position in samples.positions],
        "Well": [str(position.well) for position in samples.positions],
    }
    if samples.barcodes:
        columns["Barcode"] = [*samples.barcodes]
    if samples.risks:
        columns["Risk"] = [*samples.risks]
    columns["Needed (µL)"] = [round_ul(drawn[name] + round.settings.volumes.dead_ul) for name in samples.ids]
    if lines:
        own_lines: list[list[Line]] = [[] for _ in range(count)]
        for line in lines:
            own_lines[line.sample].append(line)
        if Steps(round).draw.stepwise:
            columns["Draw (µL)"] = [" | ".join(f"{line.draw_ul:g}" for line in own) for own in own_lines]
        columns["Pipette into"] = [" | ".join(line.into for line in own) for own in own_lines]
    pools = (round.layout.pools_of(sample).tolist() for sample in range(count))
    columns["Goes into"] = [", ".join(round.pool_ids[pool] for pool in own) for own in pools]
    book.table(SAMPLES_SHEET, columns, progress, screen_only=1 if lines else 0)


def _strokes(book: Book, round: Round, lines: list[Line]) -> None:
    columns: dict[str, list[Value]] = {
        "Source plate": [line.plate for line in lines],
        "Source wells": [line.wells for line in lines],
        "Samples": [line.samples for line in lines],
    }
    if Steps(round).draw.stepwise:
        columns["Draw (µL)"] = [line.draw_ul for line in lines]
    book.table(STROKES_SHEET, columns | {"Pipette into": [line.into for line in lines]})


def _by_pool(book: Book, round: Round, progress: Progress) -> None:
    """The ids would fill many pages, so they are for the screen, and the print has their source wells."""
    widths = [width_for(round.well_ids.values(), 7), width_for(round.pool_plates, 7), 5.5, 9, 8.5, 80, 12]
    sheet, samples = book.sheet("By pool", widths), round.samples
    sheet.header(["Pool", "Plate", "Well", "Aliquots", "Volume (µL)", "From", "Contents"])
    styles = ["body"] * 5 + ["list", "long"]
    for pool, (name, position) in enumerate(zip(round.pool_ids, round.pool_positions, strict=True)):
        progress(pool / len(round.pool_ids), "Listing the pools")
        members = round.layout.samples_in(pool).tolist()
        volume = round_ul(len(members) * round.settings.volumes.aliquot_ul)
        start: list[Value] = [name, position.plate, str(position.well), len(members), volume]
        for first in range(0, len(members), _SAMPLES_PER_ROW):
            own = members[first : first + _SAMPLES_PER_ROW]
            plates = groupby((samples.positions[sample] for sample in own), key=lambda place: place.plate)
            wells = "; ".join(f"{plate}: {' '.join(str(place.well) for place in at)}" for plate, at in plates)
            ids = ", ".join(samples.ids[sample] for sample in own)
            sheet.row([*(None if first else cell for cell in start), wells, ids], styles)
    for control in round.controls:
        place, volume = control.position, round_ul(sum(control_volumes(round, control)))
        content = f"{control.name}: {control_content(round, control)}"
        sheet.row([control.id, place.plate, str(place.well), None, volume, content], "marked")
    sheet.print_only(len(widths) - 1)


def _results(book: Book, round: Round) -> None:
    titles = [target or "Value" for target in round.targets]
    widths = [width_for(round.pool_plates, 12), 8, width_for(round.well_ids.values(), 12)]
    sheet = book.sheet(RESULTS_SHEET, [*widths, *(width_for([title], 15) for title in titles)])
    sheet.header(["Plate", "Well", "Pool", *titles])
    styles = ["body", "body", "body", *("entry" for _ in titles)]
    for position, name in round.well_ids.items():
        sheet.row([position.plate, str(position.well), name, *(None for _ in titles)], styles)
    hint = f"Type {round.settings.assay.model.hint}. Leave it empty if the well was not read."
    sheet.add_prompt(len(widths), round_stamp(round), f"{round.identity.name[:80]}\n{hint}".strip())
