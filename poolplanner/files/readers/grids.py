"""Finding plate-shaped grids anywhere in a sheet."""

import re
from collections.abc import Iterator
from itertools import pairwise

from poolplanner.files.readers.blocks import Block, Entry, plate_number
from poolplanner.files.readers.sheet import Sheet, folded, whole_number
from poolplanner.files.readers.values import is_readable
from poolplanner.lab.bench.plates import PLATE_FORMATS
from poolplanner.lab.bench.wells import Well, parse_row

_ROWS_FOR_COLUMNS = {plate.columns: plate.rows for plate in PLATE_FORMATS.values()}
_MOST_COLUMNS = max(_ROWS_FOR_COLUMNS)
_MOST_READS = 12
_NOT_A_TITLE = re.compile(r"(actual)?temperature|(start|end)?time|date")

_Columns = dict[int, int]
"""The plate's column, from 0, in each of the sheet's."""
_Line = tuple[int, int, str]
"""A row of the sheet, the plate's row that it shows, and the name of its read."""


def find_grids(sheet: Sheet) -> list[Block]:
    """A block for each grid, and for each read where several are interleaved."""
    blocks: list[Block] = []
    title, row, floor = "", 0, 0
    while row < len(sheet.rows):
        end = row
        for columns in _numbered_columns(sheet, row):
            for lines in _lettered_lines(sheet, row, columns) or _bare_lines(sheet, row, columns):
                title = _title(sheet, row, floor, min(columns)) or title
                blocks.append(_block(sheet, row, columns, lines, title))
                end = max(end, lines[-1][0])
        floor = end + 1 if end > row else floor
        row = end + 1
    return blocks


def whole_sheet_grid(sheet: Sheet) -> list[Block]:
    """A sheet that is one plate's values with no column numbers, as copied from the middle of a spreadsheet."""
    filled = [row for row in range(len(sheet.rows)) if not sheet.is_blank(row)]
    if not filled or filled[-1] >= max(_ROWS_FOR_COLUMNS.values()):
        return []
    lettered = len(filled) > 1 and [parse_row(sheet.text(row, 0)) for row in filled] == list(
        range(len(filled))
    )
    width = max(len(sheet.rows[row]) for row in filled) - lettered
    if _ROWS_FOR_COLUMNS.get(width) != len(filled):
        return []
    lines = [(row, number, "") for number, row in enumerate(filled)]
    return [_block(sheet, -1, {column + lettered: column for column in range(width)}, lines, "")]


def _block(sheet: Sheet, header: int, columns: _Columns, lines: list[_Line], title: str) -> Block:
    entries = [
        Entry(Well(plate_row, plate_column), "", sheet.cell(row, column), row, column)
        for row, plate_row, _ in lines
        for column, plate_column in columns.items()
    ]
    corner = sheet.text(header, min(columns) - 1)
    corner = "" if _NOT_A_TITLE.match(folded(corner)) or not folded(corner) else corner
    plate = next((name for name in (corner, title) if plate_number(name) is not None), "")
    targets = tuple(name for name in (lines[0][2], title if title != plate else "") if name)
    return Block(sheet, header, entries, "" if corner == plate else corner, targets, plate)


def _numbered_columns(sheet: Sheet, row: int) -> Iterator[_Columns]:
    """Each run of rising column numbers in this row."""
    run: _Columns = {}
    for column, cell in enumerate([*sheet.rows[row], ""]):
        short = cell != "" and (not isinstance(cell, str) or (len(cell) < 6 and cell[0].isdigit()))
        number = whole_number(cell) if short else None
        if run and (number is None or not run[column - 1] + 1 < number <= _MOST_COLUMNS):
            if parse_row(sheet.text(row, min(run) - 1)) is None:
                yield run
            run = {}
        if number is not None and 1 <= number <= _MOST_COLUMNS:
            run[column] = number - 1


def _lettered_lines(sheet: Sheet, header: int, columns: _Columns) -> list[list[_Line]]:
    """The lines of each read of a grid with row letters."""
    left, caption = min(columns) - 1, max(columns) + 1
    if parse_row(sheet.text(header + 1, left)) is None and sheet.text(header + 1, left - 1) == "A":
        left, caption = left - 1, left  # The reads are named between the row letters and the values.
    labels: dict[int, str] = {}
    row, last = header + 1, header
    while row < len(sheet.rows) and row - last <= (_MOST_READS if labels else 2):
        if label := sheet.text(row, left):
            if parse_row(label) is None or label in labels.values():
                break
            labels[row], last = label, row
        elif [whole_number(sheet.cell(row, column)) for column in columns] == [
            c + 1 for c in columns.values()
        ]:
            break
        row += 1
    names = list(labels.values())
    if not labels or (len(columns) < 3 and names[:2] != ["A", "B"]):
        return []
    # After Z, some readers go on with a to f.
    wide = max(columns.values()) >= 24 and any(name.isupper() for name in names)
    plate_rows = [26 + ord(n) - 97 if wide and n in "abcdef" else parse_row(n) or 0 for n in names]
    if len(set(plate_rows)) < len(plate_rows):
        return []

    def read_name(row: int) -> str:
        return "" if is_readable(sheet.cell(row, caption)) else sheet.text(row, caption)

    stride = min((below - above for above, below in pairwise(labels)), default=0)
    while len(labels) == 1 and read_name(last + stride):
        stride += 1
    reads = []
    for offset in range(max(stride, 1)):
        rows = [row + offset for row in labels]
        if offset == 0 or any(sheet.cell(row, column) != "" for row in rows for column in columns):
            same = len(set(map(read_name, rows))) == 1
            reads.append(
                [
                    (row, plate_row, read_name(row) * same)
                    for row, plate_row in zip(rows, plate_rows, strict=True)
                ]
            )
    return reads


def _bare_lines(sheet: Sheet, header: int, columns: _Columns) -> list[list[_Line]]:
    """The lines of a whole plate without row letters, or of several such plates below each other."""
    height = _ROWS_FOR_COLUMNS.get(len(columns), 0)
    if not height or list(columns.values()) != list(range(len(columns))):
        return []
    rows = []
    for row in range(header + 1, len(sheet.rows)):
        if columns in _numbered_columns(sheet, row) or (
            0 not in columns and not is_readable(sheet.cell(row, 0))
        ):
            break
        rows.append(row)
    filled = [row for row in rows if not sheet.is_blank(row)]
    if filled and len(filled) % height == 0:
        plates = [filled[first : first + height] for first in range(0, len(filled), height)]
    else:
        plates = [rows[:height]] if filled else []
    return [[(row, number, "") for number, row in enumerate(plate)] for plate in plates]


def _title(sheet: Sheet, header: int, floor: int, first_column: int) -> str:
    """What the lines between `floor` and the grid call it."""
    above = [row for row in range(header - 1, max(floor - 1, header - 20), -1) if not sheet.is_blank(row)]
    if above and sheet.text(above[0], first_column - 1) and first_column > 2:
        return sheet.text(above[0], first_column - 1)  # Grids side by side have a title each.
    lines = [
        [text for column in range(len(sheet.rows[row])) if (text := sheet.text(row, column))] for row in above
    ]
    if lines and not _NOT_A_TITLE.match(folded(lines[0][0])):
        return " ".join(lines[0][: 2 if lines[0][0].endswith(":") or folded(lines[0][0]) == "plate" else 1])
    for line in lines:
        if folded(line[0]) in ("name", "label") and len(line) > 1:
            return line[1]
        if line[0].startswith("Label:"):
            return line[0].removeprefix("Label:").strip()
    return ""
