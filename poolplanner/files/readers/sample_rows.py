"""Where a sample list's samples stand in its sheet: under headings, in a rack scan without any, or in grids."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from poolplanner.files.readers import headings as words
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.grids import ROWS_FOR_COLUMNS, find_grids
from poolplanner.files.readers.headings import columns_named
from poolplanner.files.readers.ids import read_id
from poolplanner.files.readers.placeholders import placeholder
from poolplanner.files.readers.risks import risk_column
from poolplanner.files.readers.sheet import Sheet, folded, vocabulary
from poolplanner.files.readers.well_names import plates_before, split_well, well_named, well_within
from poolplanner.lab.bench.wells import Position, Well

FIRST_PLATE = "Source 1"
HEADER_WITHIN = 60
_PREAMBLE_LINES = 12

_IDS = (
    *(
        f"{noun}{suffix}"
        for noun in ("sample", "specimen")
        for suffix in ("id", "ids", "", "s", "name", "names", "no", "number", "code")
    ),
    *vocabulary(
        "id, ids, identifier, accession, accession number, lab id, patient id, subject id, name, patient, subject, "
        "tube id, tube"
    ),
)
_BARCODES = vocabulary(
    "barcode, barcodes, sample barcode, tube barcode, tube code, tube BC, 2D barcode, 2D code, vial barcode, "
    "vial id, barcode id, scan result"
)
_STATUSES = vocabulary("status, scan status, read status, tube status, result")
_FOOTER = re.compile(
    r"totals?\W*(?:$|\d|samples?|tubes?|count|number)|(?:end of|generated|exported|printed)\b", re.IGNORECASE
)


class Found(NamedTuple):
    """The cell of an id. A column that the list does not have is -1."""

    sheet: Sheet
    row: int
    column: int
    position: Position | None = None
    barcode_column: int = -1
    risk_column: int = -1
    status_column: int = -1


def header_of(sheet: Sheet, chosen: str | None) -> int | None:
    """The row of headings. Where a line of the preamble names a sample too, the one with the most known ones."""
    known = (*_IDS, *_BARCODES, *words.WELL, *words.PLATE)
    scores = {}
    for row in range(min(len(sheet.rows), HEADER_WITHIN)):
        headings = sheet.texts(row)
        columns = _id_columns(headings, chosen)
        if (
            columns
            and not _is_preamble(sheet, row, columns[0])
            and headings[1:3] not in (("1", "2"), ("A", "B"))
        ):
            scores[row] = len(columns_named(headings, known))
    header = max(scores, key=lambda row: scores[row], default=None)
    return None if header is None or _is_title(sheet, header) else header


def upright(sheet: Sheet) -> Sheet:
    """The sheet, turned if its first column holds nothing but headings, and an id's among them."""
    rows = [row for row in sheet.filled[:HEADER_WITHIN] if len(sheet.texts(row)) > 2]
    labels = [sheet.text(row, 0) for row in rows]
    known = (*_IDS, *_BARCODES, *words.WELL, *words.PLATE, "risk")
    across = [text for row in rows for text in sheet.texts(row)[1:]]
    turned = (
        len(rows) > 1 and len(columns_named(labels, known)) == len(rows) and _id_columns(tuple(labels), None)
    )
    return replace(sheet.turned(rows), delimiter="") if turned and not columns_named(across, known) else sheet


def id_column(sheet: Sheet, header: int, chosen: str | None) -> int:
    columns = _id_columns(sheet.texts(header), chosen)
    return next((column for column in columns if not _tube_positions(sheet, header, column)), columns[0])


def listed_rows(sheet: Sheet, header: int, chosen: str | None, default_plate: str) -> Iterator[Found]:
    headings, column = sheet.texts(header), id_column(sheet, header, chosen)
    barcode, status = (next(iter(columns_named(headings, names)), -1) for names in (_BARCODES, _STATUSES))
    risk = risk_column(headings)
    rows = filled_rows(sheet, header + 1, (column, barcode, status))
    rows = [
        row for row in rows if sheet.text(row, column) != headings[column] or sheet.texts(row) != headings
    ]
    positions = _positions(sheet, header, rows, column, default_plate or FIRST_PLATE)
    for row in rows:
        if sheet.delimiter and len(sheet.texts(row)) > len(headings) == column + 1:
            raise sheet.error(
                row,
                column,
                f'this line has more cells than the header. Put an id with "{sheet.delimiter}" in quotes.',
            )
        yield Found(sheet, row, column, positions.get(row), barcode, -1 if risk is None else risk, status)


def filled_rows(sheet: Sheet, first: int, columns: tuple[int, ...]) -> list[int]:
    rows = [row for row in range(first, len(sheet.rows)) if any(sheet.cell(row, c) != "" for c in columns)]
    while rows and _FOOTER.match(sheet.text(rows[-1], 0)):
        rows.pop()
    return rows


def grid_cells(grids: list[Block]) -> Iterator[Found]:
    by_sheet = len({grid.sheet for grid in grids}) == len(grids) > 1
    names = [
        grid.plate or (grid.sheet.name if by_sheet else grid.target if len(grids) > 1 else "")
        for grid in grids
    ]
    if not all(names) or len(set(names)) < len(names):
        names = [f"Source {number}" for number in range(1, len(grids) + 1)]
    for name, grid in zip(names, grids, strict=True):
        if grid.fault is not None:
            raise grid.fault
        cells = {
            entry.well: entry for entry in grid.entries if isinstance(entry.well, Well) and entry.cell != ""
        }
        for well in sorted(cells, key=lambda well: (well.column, well.row)):
            yield Found(
                grid.sheet, cells[well].row, cells[well].column, Position(" ".join(name.split()), well)
            )


def bare_plate(sheet: Sheet) -> list[Found]:
    """A plate's shape of ids with no labels around it. A table of that size repeats itself."""
    rows = [row for row in range(len(sheet.rows)) if not sheet.is_blank(row)]
    width = max(len(sheet.texts(row)) for row in rows)
    if ROWS_FOR_COLUMNS.get(width) != len(rows):
        return []
    found = [
        Found(sheet, row, column, Position(FIRST_PLATE, Well(place, column)))
        for column in range(width)
        for place, row in enumerate(rows)
        if sheet.text(row, column)
    ]
    names = [name for item in found if placeholder(name := sheet.text(item.row, item.column)) is None]
    return found if len(set(names)) == len(names) and all(re.search(r"\d", name) for name in names) else []


def _id_columns(headings: tuple[str, ...], chosen: str | None) -> list[int]:
    return columns_named(headings, (*_IDS, *_BARCODES) if chosen is None else [folded(chosen)])


def _is_title(sheet: Sheet, header: int) -> bool:
    """Whether most of what follows is a plate of ids, whose row letters would be taken for them."""
    near = replace(sheet, rows=sheet.rows[: header + HEADER_WITHIN])
    in_grids = {
        row for grid in find_grids(near) for row in (grid.row, *(entry.row for entry in grid.entries))
    }
    below = [row for row in near.filled if row > header]
    return 2 * len(in_grids.intersection(below)) > len(below)


def _is_preamble(sheet: Sheet, row: int, column: int) -> bool:
    """Whether "ID" labels the value beside it, above a scan whose wells would be taken for the ids."""
    texts = sheet.texts(row)
    if texts[column].endswith(":"):
        return True
    below = [well_named(sheet.cell(other, column)) for other in range(row + 1, row + _PREAMBLE_LINES)]
    if len(texts) != 2 or column != 0 or Well(0, 0) not in below:
        return False
    first = row + 1 + below.index(Well(0, 0))
    in_order = well_named(sheet.cell(first + 1, column)) in (Well(0, 1), Well(1, 0))
    return in_order and (
        any(map(str.isdigit, texts[1])) or (first > row + 1 and not any(below[: first - row - 1]))
    )


def _tube_positions(sheet: Sheet, header: int, column: int) -> bool:
    """Some scanners head the place in the rack "Tube"."""
    return folded(sheet.cell(header, column)) == "tube" and well_named(
        sheet.cell(header + 1, column)
    ) == Well(0, 0)


def _positions(sheet: Sheet, header: int, rows: list[int], ids: int, plate: str) -> dict[int, Position]:
    """Each row's source well, or nothing if the list gives none."""
    headings = sheet.texts(header)
    wells = columns_named(headings, (*words.WELL, *words.WELL_OR_SAMPLE))
    wells += [c for c in range(len(headings)) if c != ids and _tube_positions(sheet, header, c)]
    wells = [c for c in wells if any(sheet.text(row, c) for row in rows)]
    promised = [c for c in wells if "well" in folded(headings[c])]
    # "Location" may as well be a ward or a freezer, so there the well must stand alone.
    wells = [
        c
        for c in wells
        if any((well_within if c in promised else well_named)(sheet.cell(row, c)) for row in rows[:50])
    ] or promised
    split = columns_named(headings, words.ROW)[:1] + columns_named(headings, words.COLUMN)[:1]
    columns = split if len(split) == 2 else wells[:1]
    plates = columns_named(headings, words.PLATE)
    located: dict[int, tuple[Well, str]] = {}
    for row in rows if columns else ():
        name = sheet.text(row, ids)
        if len(columns) == 2 and (well := split_well(sheet, row, *columns)):
            located[row] = well, ""
        elif len(columns) == 1 and (found := well_within(sheet.cell(row, columns[0]))):
            located[row] = found
        elif name and placeholder(name) is None:
            text = f'"{sheet.text(row, columns[0])}"' if sheet.text(row, columns[0]) else "nothing"
            raise sheet.error(
                row, columns[0], f'expected a well such as B4 for sample "{name}", found {text}.'
            )
    named_before = plates_before(list(located.values()))
    positions = {}
    for row, (well, before) in located.items():
        plate = (read_id(sheet, row, plates[0]) if plates else before if named_before else "") or plate
        positions[row] = Position(plate, well)
    return positions
