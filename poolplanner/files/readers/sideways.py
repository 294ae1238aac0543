"""Finding tables on their side: a column per well, and a line for each read or field."""

from collections.abc import Iterator
from dataclasses import replace

from poolplanner.files.readers import headings as words
from poolplanner.files.readers.exclusions import is_exclusion
from poolplanner.files.readers.sheet import Sheet, folded, text_of
from poolplanner.files.readers.tables import Place, Table
from poolplanner.files.readers.values import are_readings
from poolplanner.files.readers.well_names import is_own_id, well_named

_LEAST_WELLS = 4
_FIELDS = frozenset((*words.SAMPLE, *words.TARGET, *words.PLATE, *words.POOL))


def find_sideways(sheet: Sheet) -> Iterator[tuple[list[int], Table]]:
    """Each such table turned upright, and the rows of the sheet that it takes."""
    done = -1
    for header in sheet.filled:
        if header <= done or not (places := _places(sheet, header)):
            continue
        rows = [header, *_fields_above(sheet, header, min(places)), *_lines_below(sheet, header, places)]
        labels = [_label(sheet, header, row, min(places)) for row in rows]
        if not any(are_readings(sheet.cell(row, column) for column in places) for row in rows[1:]):
            continue
        if pools := [row for row, label in zip(rows, labels, strict=True) if folded(label) in words.POOL]:
            places = {c: place._replace(pool=sheet.text(pools[0], c)) for c, place in places.items()}
        done = max(rows)
        # Cells past the last line are not of this table, so nothing in it is split over two columns.
        yield rows, Table(replace(sheet.turned(rows), delimiter=""), -1, tuple(labels), places, (0,))


def _places(sheet: Sheet, row: int) -> dict[int, Place]:
    """What each column is of, if this is a line of wells or pools."""
    cells = sheet.rows[row]
    wells = {column: well for column, cell in enumerate(cells) if (well := well_named(cell))}
    if len(set(wells.values())) < 2:
        return {}
    label = folded(sheet.cell(row, min(wells) - 1))
    if label in words.POOL and all(is_own_id(cells[column]) for column in wells):
        if any(_names_wells(sheet, other) for other in range(row + 1, row + 4)):
            return {}
        return {c: Place(None, text_of(cells[c])) for c in range(min(wells), len(cells)) if cells[c] != ""}
    # Pools (P1), samples (S1) and targets (N1) are named like wells too, but of the lower rows.
    below = well_named(sheet.cell(row + 1, min(wells) - 1))
    if label in words.WELL:
        across = below is None or min(wells.values()).row <= 1 < below.row
        numbered = len(wells) < 2 * _LEAST_WELLS and sheet.text(row + 1, min(wells) - 1).isdecimal()
        across = across and min(wells.values()).row < 8 and not numbered
    else:
        of_readings = words.kind_of(sheet.text(row + 1, min(wells) - 1)) in ("ct", "plain")
        across = (of_readings or len(set(wells.values())) >= _LEAST_WELLS) and min(wells.values()).row <= 1
    return {column: Place(well) for column, well in wells.items()} if across else {}


def _names_wells(sheet: Sheet, row: int) -> bool:
    return row < len(sheet.rows) and any(folded(text) in words.WELL for text in sheet.texts(row)[:2])


def _is_field(label: str) -> bool:
    return not label.endswith(":") and (folded(label) in _FIELDS or is_exclusion(label))


def _fields_above(sheet: Sheet, header: int, first: int) -> Iterator[int]:
    for row in range(header - 1, -1, -1):
        label = sheet.cell(row, first - 1)
        if not _is_field(text_of(label)) or not sheet.text(row, first + 1):
            return
        yield row


def _lines_below(sheet: Sheet, header: int, places: dict[int, Place]) -> Iterator[int]:
    first, gap = min(places), False
    for row in range(header + 1, len(sheet.rows)):
        cells, label = [sheet.cell(row, column) for column in places], folded(sheet.cell(row, first - 1))
        if sheet.is_blank(row):
            gap = True
        elif sheet.text(row, 0).endswith(":") and cells.count("") >= len(cells) - 1:
            return
        elif _is_field(sheet.text(row, first - 1)) and any(cell != "" for cell in cells):
            if label == folded(sheet.cell(header, first - 1)) or (gap and row > header + 2):
                return
            yield row
        elif are_readings(cells) or words.kind_of(sheet.text(row, first - 1)) == "ct":
            yield row
        elif gap or 2 * cells.count("") > len(cells) or _places(sheet, row):
            return


def _label(sheet: Sheet, header: int, row: int, first: int) -> str:
    """What a line is called. A temperature beside the readings does not name them."""
    if row == header:
        return "Well"
    named = [c for c in range(first) if not folded(sheet.cell(header, c)).startswith("temp")]
    return next((text for column in named if (text := sheet.text(row, column))), "Value")
