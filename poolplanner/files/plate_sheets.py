"""Plates, tube racks and rotors, drawn in a sheet's cells."""

from collections.abc import Mapping

from poolplanner.core.progress import Progress
from poolplanner.files.cells import UPRIGHT_WIDTH, Book, SheetWriter, width_for
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Well

Wells = Mapping[Well, tuple[str, str]]
"""The text and the style of each well that is in use."""

# Past so many digits' widths across, ids wrap so that the print stays legible.
_WIDEST, _WELL_HEIGHT = 154, 13.5


def write_plates(
    book: Book, name: str, form: PlateFormat, plates: Mapping[str, Wells], progress: Progress, key: str = ""
) -> None:
    """No plate is cut by the end of a printed page."""
    texts = [text for wells in plates.values() for text, _ in wells.values()]
    least = width_for(texts, max(6, min(16, 80 // form.columns)))
    width = min(least, max(7.0, _WIDEST / form.columns))
    sheet = book.sheet(name, [4, *[width] * form.columns], landscape=width * form.columns > UPRIGHT_WIDTH)
    for number, (title, wells) in enumerate(plates.items()):
        progress(number / len(plates), "Drawing the plates")
        with sheet.kept_together():
            sheet.row([title], "heading")
            _grid(sheet, form, wells)
            sheet.row([key] if key else [], "note")


def _grid(sheet: SheetWriter, form: PlateFormat, wells: Wells) -> None:
    is_rotor = form.kind == "rotor"
    if not is_rotor:
        sheet.row([None, *range(1, form.columns + 1)], "axis")
    for row, label in enumerate(form.row_labels):
        places = [form.well_at(row, column) for column in range(form.columns)]
        if is_rotor:
            sheet.row([None, *(form.number(place) for place in places if place)], "axis")
        cells = [wells.get(place, (None, "empty")) if place else (None, "note") for place in places]
        texts, styles = zip(*cells, strict=True)
        sheet.row([None if is_rotor else label, *texts], ["axis", *styles], _WELL_HEIGHT)
