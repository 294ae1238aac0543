"""Finding plate-shaped grids anywhere in a sheet."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from poolplanner.files.readers.blocks import PLATE_NAME, Block, Entry, plate_number
from poolplanner.files.readers.headings import is_dye
from poolplanner.files.readers.sheet import Cell, Sheet, whole_number
from poolplanner.files.readers.titles import grid_title, is_title
from poolplanner.files.readers.values import is_readable
from poolplanner.lab.bench.wells import Well, parse_row

ROWS_FOR_COLUMNS = {12: 8, 24: 16, 48: 32}
_MOST_COLUMNS = max(ROWS_FOR_COLUMNS)
_MOST_READS = 12
# R puts an X or a V before a heading that is a number.
_COLUMN_WORD = re.compile(r"^(?:col(?:umn)?|spalte|[xv])[ _.]?", re.IGNORECASE)
_ROW_LABEL = re.compile(r"(?:row[ _]?|reihe )?([A-Z]{1,2}):?", re.IGNORECASE)
_WAVELENGTHS = re.compile(r"[2-9]\d\d(?:,[2-9]\d\d)?")

_Columns = dict[int, int]
"""The plate's column, from 0, in each of the sheet's."""
_Line = tuple[int, int, str]
"""A row of the sheet, the plate's row that it shows, and the name of its read."""


def find_grids(sheet: Sheet) -> list[Block]:
    """A block for each grid, and for each read where several are interleaved."""
    blocks: list[Block] = []
    title, floor = "", 0
    for row in sheet.filled:
        if row < floor:
            continue
        end = row
        for columns in _numbered_columns(sheet, row):
            for lines in _lettered_lines(sheet, row, columns) or _bare_lines(sheet, row, columns):
                title = grid_title(sheet, row, floor, min(columns)) or title
                blocks.append(grid_block(sheet, row, columns, lines, title))
                end = max(end, lines[-1][0])
        floor = end + 1 if end > row else floor
    return blocks


def find_turned_grids(sheet: Sheet) -> list[Block]:
    """Grids with the letters above and the numbers beside them."""
    blocks: list[Block] = []
    floor = 0
    for header in sheet.filled:
        cells = sheet.rows[header]
        letters = [c for c, cell in enumerate(cells) if cell in ("A", "B", "a", "b")]
        if header < floor or len(letters) != 2 or letters[1] != letters[0] + 1:
            continue
        rows = {c: row for c in range(len(cells)) if (row := parse_row(sheet.text(header, c))) is not None}
        columns: _Columns = {}
        for line in range(header + 1, len(sheet.rows)):
            number = whole_number(sheet.cell(line, min(rows) - 1))
            if number and number <= _MOST_COLUMNS and number - 1 not in columns.values():
                columns[line] = number - 1
            elif not sheet.is_blank(line):
                break
        if not columns or len(set(rows.values())) < len(rows):
            continue
        entries = [
            Entry(Well(row, column), "", sheet.cell(line, c), line, c)
            for c, row in rows.items()
            for line, column in columns.items()
        ]
        block = _named(sheet, header, entries, min(rows), grid_title(sheet, header, floor, min(rows)), "")
        if ROWS_FOR_COLUMNS.get(len(rows)) == len(columns):
            problem = (
                f"this grid has {len(rows)} letters and {len(columns)} numbers, but a plate has them the other way "
                f"round. Put the plate's own row letters and column numbers around it."
            )
            block = replace(block, fault=sheet.error(header, min(rows), problem))
        blocks.append(block)
        floor = max(columns) + 1
    return blocks


def grid_block(sheet: Sheet, header: int, columns: _Columns, lines: list[_Line], title: str) -> Block:
    entries = [
        Entry(Well(plate_row, plate_column), "", sheet.cell(row, column), row, column)
        for row, plate_row, _ in lines
        for column, plate_column in columns.items()
    ]
    return _named(sheet, header, entries, min(columns), title, lines[0][2])


def _named(
    sheet: Sheet, header: int, entries: list[Entry], first_column: int, title: str, read: str
) -> Block:
    corner = sheet.text(header, first_column - 1)
    corner = corner if is_title(corner) else ""
    plate = next((name for name in (corner, title) if plate_number(name) is not None), "")
    targets = [name for name in (read, title) if name and name != plate]
    if is_dye(sheet.name):
        targets.insert(0, sheet.name)
    aliases = tuple(filter(None, (PLATE_NAME.sub("", plate).strip(" ,:-"), sheet.name)))
    return Block(
        sheet, header, entries, "" if corner == plate else corner, tuple(targets), plate, (), aliases
    )


def _numbered_columns(sheet: Sheet, row: int) -> Iterator[_Columns]:
    """Each run of rising column numbers in this row, or a whole plate's from the right."""
    texts = sheet.texts(row) if "12" in sheet.rows[row] or 12 in sheet.rows[row] else ()
    width = len(texts) - 1
    if (
        width in ROWS_FOR_COLUMNS
        and texts[1:] == tuple(map(str, range(width, 0, -1)))
        and parse_row(texts[0]) is None
    ):
        yield {width - column: column for column in reversed(range(width))}
        return
    run: _Columns = {}
    for column, cell in enumerate([*sheet.rows[row], ""]):
        number = _column_label(cell)
        if run and (number is None or not run[column - 1] + 1 < number <= _MOST_COLUMNS):
            before = sheet.text(row, min(run) - 1)
            # Columns that count from 0 would all be read one off.
            if parse_row(_row_label(before)) is None and before != "0":
                yield run
            run = {}
        if number is not None and 1 <= number <= _MOST_COLUMNS:
            run[column] = number - 1


@lru_cache(maxsize=1024)
def _column_label(cell: Cell) -> int | None:
    return whole_number(_COLUMN_WORD.sub("", cell) if isinstance(cell, str) else cell)


def _row_label(text: str) -> str:
    return match[1] if (match := _ROW_LABEL.fullmatch(text)) else text


def _lettered_lines(sheet: Sheet, header: int, columns: _Columns) -> list[list[_Line]]:
    """The lines of each read of a grid with row letters."""
    left, caption = min(columns) - 1, max(columns) + 1
    if parse_row(sheet.text(header + 1, left)) is None and sheet.text(header + 1, left - 1) == "A":
        left, caption = left - 1, left  # The reads are named between the row letters and the values.
    labels: dict[int, str] = {}
    row, last = header + 1, header
    while row < len(sheet.rows) and row - last <= (_MOST_READS if labels else 2):
        if label := _row_label(sheet.text(row, left)):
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

    stride = min((below - above for above, below in pairwise(labels)), default=0)

    def read_name(row: int) -> str:
        text = sheet.text(row, caption)
        return text if not is_readable(text) or (stride > 1 and _WAVELENGTHS.fullmatch(text)) else ""

    while len(labels) == 1 and read_name(last + stride):
        stride += 1
    reads = []
    for offset in range(max(stride, 1)):
        rows = [row + offset for row in labels]
        if offset == 0 or any(sheet.cell(row, column) != "" for row in rows for column in columns):
            name = read_name(rows[0]) if len(set(map(read_name, rows))) == 1 else ""
            reads.append([(row, plate_row, name) for row, plate_row in zip(rows, plate_rows, strict=True)])
    return reads


def _bare_lines(sheet: Sheet, header: int, columns: _Columns) -> list[list[_Line]]:
    """The lines of a whole plate without row letters, or of several such plates below each other."""
    height = ROWS_FOR_COLUMNS.get(len(columns), 0)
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
    # Numbers all the way down the side are a time or a cycle, unless they count the plate's rows.
    side = [sheet.cell(row, min(columns) - 1) for row in filled]
    if "" not in side and list(map(whole_number, side)) != list(range(1, height + 1)):
        return []
    if filled and len(filled) % height == 0:
        plates = [filled[first : first + height] for first in range(0, len(filled), height)]
    else:
        plates = [rows[:height]] if filled else []
    return [[(row, number, "") for number, row in enumerate(plate)] for plate in plates]
