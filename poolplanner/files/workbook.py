"""The pipetting workbook: a summary, plate maps, lists, and a Results sheet to fill in."""

from collections.abc import Mapping
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from poolplanner.core.limits import require_within
from poolplanner.core.progress import Progress, silent
from poolplanner.files.cells import MOST_ROWS, SheetWriter, new_workbook, width_for
from poolplanner.files.readers.document import PLAN_ID_LABEL
from poolplanner.files.readers.own import RESULTS_SHEET
from poolplanner.files.readers.sample_list import SAMPLES_SHEET
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position, Well, row_name
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.instructions import VALUE_HINTS, procedure
from poolplanner.presentation.wording import (
    bench_facts,
    input_facts,
    outcome_facts,
    round_sentence,
    tolerance_sentence,
)

# A row can only be so tall, so a long list of ids goes on in the next.
_LETTERS_PER_ROW = 1200


def write_workbook(whole: Plan, plan: Round, path: Path, progress: Progress = silent) -> None:
    steps = Steps(plan)
    require_within(len(steps), MOST_ROWS - 1, "pipetting steps in one Excel sheet")
    with new_workbook(path) as book:
        _summary(book, whole, plan)
        samples = dict(zip(plan.samples.positions, plan.samples.ids, strict=True))
        _maps(book, plan, "Source plates", plan.source_format, samples, progress)
        _maps(book, plan, "Pool plates", plan.pool_format, plan.well_ids, progress)
        _samples(book, plan)
        _by_sample(book, plan, steps, progress)
        _by_pool(book, plan)
        _results(book, plan)


def _summary(book: Workbook, whole: Plan, plan: Round) -> None:
    sheet = SheetWriter(book, "Summary", (34, 80), plan.id)
    sheet.row(["Retest plate map" if plan.is_retest else "Pipetting plate map"], "title")
    sheet.row([PLAN_ID_LABEL, plan.id], ("label", "prose"))
    sheet.row(["Plan", round_sentence(whole, plan)], ("label", "prose"))
    for warning in [] if plan.is_retest else plan_warnings(whole):
        sheet.row(["Warning", warning], "alarm")
    sheet.facts("What to do", ((f"Step {number}", step) for number, step in enumerate(procedure(plan), 1)))
    sheet.facts("At the bench", bench_facts(plan))
    if not plan.is_retest:
        sheet.facts("Inputs", input_facts(whole))
    if whole.validation is not None and not plan.is_retest:
        sheet.facts(
            "Validation",
            [("Success", tolerance_sentence(plan.settings.goal)), *outcome_facts(whole.validation)],
        )


def _maps(
    book: Workbook,
    plan: Round,
    name: str,
    plate: PlateFormat,
    labels: Mapping[Position, str],
    progress: Progress,
) -> None:
    width = width_for(labels.values(), 9, 16)
    sheet = SheetWriter(book, name, [4] + [width] * plate.columns, plan.id, landscape=True)
    controls = {control.position for control in plan.controls if labels is plan.well_ids}
    for number, plate_name in enumerate(dict.fromkeys(position.plate for position in labels)):
        progress(0.0, "Drawing the plates")
        if number:
            sheet.row([])
            sheet.page_break()
        sheet.row([plate_name], "heading")
        sheet.row([None, *range(1, plate.columns + 1)], "axis")
        for row in range(plate.rows):
            places = [Position(plate_name, Well(row, column)) for column in range(plate.columns)]
            styles = ["control" if p in controls else "well" if p in labels else "empty" for p in places]
            sheet.row([row_name(row), *map(labels.get, places)], ["axis", *styles], 30)


def _samples(book: Workbook, plan: Round) -> None:
    samples, volumes = plan.samples, plan.settings.volumes
    barcodes = [width_for(samples.barcodes)] * bool(samples.barcodes)
    sheet = SheetWriter(
        book,
        SAMPLES_SHEET,
        [width_for(samples.ids), width_for(plan.source_plates), 7, *barcodes, 13, 50],
        plan.id,
    )
    sheet.header(["Sample", "Plate", "Well", *["Barcode"] * len(barcodes), "Needed (µL)", "Goes into"])
    for sample, (name, position) in enumerate(zip(samples.ids, samples.positions, strict=True)):
        pools = [plan.pool_ids[pool] for pool in plan.layout.pools_of(sample).tolist()]
        needed = round(volumes.needed_ul(len(pools)), 6)
        sheet.row(
            [
                name,
                position.plate,
                str(position.well),
                *samples.barcodes[sample : sample + 1],
                needed,
                ", ".join(pools),
            ]
        )


def _by_sample(book: Workbook, plan: Round, steps: Steps, progress: Progress) -> None:
    strokes, ids = plan.settings.channels > 1, plan.samples.ids
    widths = [
        8,
        min(width_for(ids) * (2.4 if strokes else 1), 40),
        width_for(plan.source_plates, 13),
        15,
        14,
        11,
        15,
        13,
        7,
    ]
    sheet = SheetWriter(book, "By sample", widths, plan.id)
    named = (
        ("Stroke", "Samples", "Source wells", "Pools", "Pool wells")
        if strokes
        else ("Step", "Sample", "Source well", "Pool", "Pool well")
    )
    sheet.header([*named[:2], "Source plate", *named[2:4], "Pool plate", named[4], "Volume (µL)", "Done"])
    for number, step in enumerate(steps, 1):
        if number % 500 == 0:
            progress(number / len(steps), "Writing the pipetting list")
        source = [steps.samples_text(step), step.source.plate, steps.source_wells(step)]
        destination = [steps.pools_text(step), step.destination.plate, steps.destination_wells(step)]
        sheet.row([number, *source, *destination, plan.settings.volumes.aliquot_ul, "☐"])


def _by_pool(book: Workbook, plan: Round) -> None:
    sheet = SheetWriter(
        book, "By pool", [width_for(plan.well_ids.values()), 11, 7, 10, 13, 100], plan.id, landscape=True
    )
    sheet.header(["Pool", "Plate", "Well", "Aliquots", "Volume (µL)", "Contents"])
    for pool, (name, position) in enumerate(zip(plan.pool_ids, plan.pool_positions, strict=True)):
        ids = [plan.samples.ids[sample] for sample in plan.layout.samples_in(pool).tolist()]
        volume = round(len(ids) * plan.settings.volumes.aliquot_ul, 6)
        per_row = _LETTERS_PER_ROW // (max(map(len, ids)) + 2)
        for first in range(0, len(ids), per_row):
            start = [None] * 5 if first else [name, position.plate, str(position.well), len(ids), volume]
            sheet.row([*start, ", ".join(ids[first : first + per_row])])
    for control in plan.controls:
        place = control.position
        sheet.row(
            [control.id, place.plate, str(place.well), None, None, f"{control.name}: {control.content}"],
            "marked",
        )


def _results(book: Workbook, plan: Round) -> None:
    sheet = SheetWriter(book, RESULTS_SHEET, [14, 9, width_for(plan.well_ids.values(), 12), 18], plan.id)
    sheet.header(["Plate", "Well", "Pool", "Value"])
    for position, name in plan.well_ids.items():
        sheet.row([position.plate, str(position.well), name, None], ("body", "body", "body", "entry"))
    prompt = f"Type {VALUE_HINTS[plan.settings.assay.readout]}. Leave it empty if the well was not read."
    hint = DataValidation(
        promptTitle="Value", prompt=prompt, showInputMessage=True, sqref=f"D2:D{sheet.rows}"
    )
    sheet.sheet.data_validations.append(hint)
