"""Finding tables with a row per well anywhere in a sheet."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.sheet import Sheet, column_letters, folded, whole_number
from poolplanner.files.readers.values import is_readable, number
from poolplanner.lab.bench.wells import Well, parse_row, parse_well

WELL_HEADINGS = (
    "wellposition",
    "well",
    "wells",
    "position",
    "pos",
    "wellid",
    "wellname",
    "wellpos",
    "welllocation",
    "location",
    "wellno",
    "wellnumber",
    "poolwell",
    "sourcewell",
)
PLATE_HEADINGS = (
    "plate",
    "poolplate",
    "sourceplate",
    "platename",
    "plateid",
    "platenumber",
    "plateno",
    "platebarcode",
    "rack",
    "rackid",
)
ROW_HEADINGS, COLUMN_HEADINGS = ("row", "wellrow"), ("column", "col", "wellcolumn", "wellcol")
_POOL_HEADINGS = ("pool", "poolid", "poolname")
_TARGET_HEADINGS = (
    "targetname",
    "target",
    "genename",
    "gene",
    "detectorname",
    "detector",
    "assay",
    "fluor",
    "dye",
    "reporter",
    "channel",
    "wavelength",
)
# What a column of each of these names says of a well that the operator left out of the analysis.
_OMIT_HEADINGS = dict.fromkeys(("omit", "omitted", "excluded"), ("true", "yes", "checked")) | {
    "include": ("false", "no")
}
_KEY_HEADINGS = frozenset((*WELL_HEADINGS, *_POOL_HEADINGS, *ROW_HEADINGS))

_OWN_ID = re.compile(r"[PR][1-9]\d*|(NEG|POS|STD\d)-\d+[ab]?")
_MISTYPED_WELL = re.compile(r"[A-Za-z]{1,3}\W?\d{1,4}[A-Za-z]?|\d{1,2}[A-Za-z]")
_folded = lru_cache(maxsize=4096)(folded)

_Key = tuple[Well | int | None, str]


@dataclass(frozen=True)
class Table:
    """`keys` has the well and the pool id of each row of data; `strays` the rows among them that have neither."""

    sheet: Sheet
    header: int
    headings: tuple[str, ...]
    keys: dict[int, _Key]
    key_columns: tuple[int, ...]
    strays: tuple[int, ...]

    def columns_named(self, names: Collection[str]) -> list[int]:
        return columns_named(self.headings, names)

    @property
    def value_columns(self) -> list[int]:
        """The columns that do not say where or what was read."""
        labels = self.columns_named(
            (*_KEY_HEADINGS, *COLUMN_HEADINGS, *PLATE_HEADINGS, *_TARGET_HEADINGS, *_OMIT_HEADINGS)
        )
        return [column for column in range(len(self.headings)) if column not in (*labels, *self.key_columns)]

    def holds_readings(self, column: int) -> bool:
        cells = [cell for row in list(self.keys)[:400] if (cell := self.sheet.cell(row, column)) != ""]
        return bool(cells) and 2 * sum(map(is_readable, cells)) >= len(cells)

    def blocks(self, column: int) -> list[Block]:
        """The column's values, split by target and by plate."""
        self._check_shape(column)
        sheet, omit = self.sheet, self.columns_named(_OMIT_HEADINGS)
        named = [
            c
            for c in self.columns_named(_TARGET_HEADINGS)
            if any(sheet.cell(row, c) != "" for row in self.keys)
        ]
        plates, plate = self.columns_named(PLATE_HEADINGS), ""
        wells_repeat = len(set(self.keys.values())) < len(self.keys)
        groups: dict[tuple[tuple[str, ...], str], list[Entry]] = {}
        for row, (well, pool) in self.keys.items():
            names = ["" if (text := sheet.text(row, c)) in ("-", "None") else text for c in named]
            # A dye stands in for a missing target only where it is needed to tell a well's rows apart.
            targets = tuple(filter(None, names) if wells_repeat else names)
            cell = sheet.cell(row, column)
            plate = (sheet.text(row, plates[0]) or plate) if plates else ""
            if named and cell == "" and all(sheet.cell(row, c) == "" for c in named):
                continue  # A well that the run did not use.
            if any(_folded(sheet.cell(row, c)) in _OMIT_HEADINGS[_folded(self.headings[c])] for c in omit):
                cell = "Omitted"
            groups.setdefault((targets, plate), []).append(Entry(well, pool, cell, row, column))
        return [
            Block(sheet, self.header, entries, self.headings[column], targets, plate, self.headings)
            for (targets, plate), entries in groups.items()
        ]

    def _check_shape(self, column: int) -> None:
        sheet = self.sheet
        for row in self.strays:
            name = sheet.text(row, self.key_columns[0])
            if _MISTYPED_WELL.fullmatch(name) and number(sheet.cell(row, column), "point") is not None:
                raise sheet.error(
                    row, self.key_columns[0], f'expected a well such as B4, found "{name}". Correct it.'
                )
        if sheet.delimiter == "," and column == len(self.headings) - 1:
            for row in self.keys:
                if sheet.text(row, column + 1).isdecimal():
                    found = f"{sheet.text(row, column)},{sheet.text(row, column + 1)}"
                    raise sheet.error(
                        row, column, f'"{found}" is split over two columns. Use a decimal point, or quotes.'
                    )


def columns_named(headings: tuple[str, ...], names: Collection[str]) -> list[int]:
    """The columns with these folded headings, in the order of `names`."""
    plain = [_folded(heading) for heading in headings]
    return [column for name in names for column, heading in enumerate(plain) if heading == name]


def find_tables(sheet: Sheet) -> list[Table]:
    """The tables under a heading such as Well or Pool."""
    headers = [
        row
        for row, cells in enumerate(sheet.rows)
        if any(
            isinstance(cell, str) and 3 <= len(cell) < 20 and _folded(cell) in _KEY_HEADINGS for cell in cells
        )
        and not _is_data(sheet, row)
    ]
    ends = [*headers[1:], len(sheet.rows)][: len(headers)]
    return [
        table for row, end in zip(headers, ends, strict=True) if (table := _headed_table(sheet, row, end))
    ]


def unheaded_table(sheet: Sheet) -> list[Table]:
    """The table around the column with the most well names, whose heading says nothing or is missing."""
    places = [
        (row, column)
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, str) and (parse_well(cell) or _OWN_ID.fullmatch(cell))
    ]
    if not places:
        return []
    distinct = Counter(column for column, _ in {(column, sheet.text(row, column)) for row, column in places})
    key = min(distinct, key=lambda column: (-distinct[column], column))
    rows = [row for row, column in places if column == key]
    by_pool = all(_OWN_ID.fullmatch(sheet.text(row, key)) for row in rows)
    keys: dict[int, _Key] = {
        r: (None, sheet.text(r, key)) if by_pool else (parse_well(sheet.text(r, key)), "") for r in rows
    }
    header = next((row for row in range(rows[0] - 1, -1, -1) if not sheet.is_blank(row)), -1)
    headings = headings_at(sheet, header)
    if len(headings) < 2:
        headings = tuple(
            f"column {column_letters(c)}" for c in range(max(len(sheet.rows[row]) for row in rows))
        )
    strays = tuple(row for row in range(rows[0], rows[-1]) if row not in keys)
    return [
        Table(sheet, header, headings, {row: k for row, k in keys.items() if k != (None, "")}, (key,), strays)
    ]


def headings_at(sheet: Sheet, row: int) -> tuple[str, ...]:
    texts = [sheet.text(row, column) for column in range(len(sheet.rows[row]))] if row >= 0 else []
    while texts and not texts[-1]:
        texts.pop()
    return tuple(texts)


def _is_data(sheet: Sheet, row: int) -> bool:
    """A row that holds the result "pos", or a sample named "Pool", is no header."""
    cells = [cell for cell in sheet.rows[row] if cell != ""]
    if any(_folded(cell).startswith("well") for cell in cells):
        return False
    return any(isinstance(cell, str) and (parse_well(cell) or _OWN_ID.fullmatch(cell)) for cell in cells) or (
        any(_folded(cell) == "pos" for cell in cells[1:])
        and not any(_folded(cell) in ("cp", "name") for cell in cells)
    )


def _headed_table(sheet: Sheet, header: int, end: int) -> Table | None:
    headings = headings_at(sheet, header)
    sample = [row for row in range(header + 1, min(end, header + 60)) if not sheet.is_blank(row)]
    wells, pools = columns_named(headings, WELL_HEADINGS), columns_named(headings, _POOL_HEADINGS)[:1]
    named = [c for c in wells if any(parse_well(sheet.text(row, c)) for row in sample)][:1]
    split = columns_named(headings, ROW_HEADINGS)[:1] + columns_named(headings, COLUMN_HEADINGS)[:1]
    well_columns = named or (split if len(split) == 2 else [] if pools else wells[:1])
    if len(headings) < 2 or not (well_columns or pools):
        return None

    def well_at(row: int) -> Well | int | None:
        if len(well_columns) == 2:
            return split_well(sheet, row, *well_columns)
        if named:
            return parse_well(sheet.text(row, named[0]))
        return whole_number(sheet.cell(row, well_columns[0])) if well_columns else None

    keys: dict[int, _Key] = {}
    strays, gap = [], False
    for row in range(header + 1, end):
        key = well_at(row), sheet.text(row, pools[0]) if pools else ""
        if key != (None, ""):
            keys[row], gap = key, False
        elif sheet.is_blank(row):
            gap = True
        elif gap and keys:
            break
        else:
            strays.append(row)
    return Table(sheet, header, headings, keys, (*well_columns, *pools), tuple(strays)) if keys else None


def split_well(sheet: Sheet, row: int, row_column: int, column_column: int) -> Well | None:
    """The well whose row, as a letter or a number, and column stand in two cells."""
    plate_row = parse_row(sheet.text(row, row_column))
    if plate_row is None:
        plate_row = (whole_number(sheet.cell(row, row_column)) or 0) - 1
    well = Well(plate_row, (whole_number(sheet.cell(row, column_column)) or 0) - 1)
    return well if 0 <= well.row < 32 and 0 <= well.column < 48 else None
