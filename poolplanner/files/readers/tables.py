"""Finding tables with a row per well anywhere in a sheet."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

from poolplanner.files.readers import headings as words
from poolplanner.files.readers.headings import columns_named, kind_of
from poolplanner.files.readers.sheet import Cell, Sheet, column_label, folded
from poolplanner.files.readers.well_names import (
    is_own_id,
    place_number,
    plates_before,
    split_well,
    well_named,
    well_within,
)
from poolplanner.lab.bench.wells import Well

FOOTER = re.compile(r"(total|average|mean|sum|end of|generated|exported|printed)\b", re.IGNORECASE)

KEY_HEADINGS = frozenset((*words.WELL, *words.WELL_OR_SAMPLE, *words.POOL, *words.ROW, *words.TUBE))
# These are also results, so they head a column only beside other headings.
_ALSO_WORDS = frozenset(("pos", *words.TUBE))
_NAMES_THE_RUN = re.compile(r".*(?::|name|title|experiment|protocol)", re.IGNORECASE)
_PAGE = re.compile(r"page \d+(?: ?(?:of|/) ?\d+)?", re.IGNORECASE)
_A_POOL = re.compile(r"pool[ _#-]*\d+", re.IGNORECASE)
_ROWS_SAMPLED = 60


class Place(NamedTuple):
    """What a row is of. `plate` is set where it is written with the well."""

    well: Well | int | None
    pool: str = ""
    plate: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """`places` has each row of data; `strays` are the rows among them that name no well or pool.

    A table that stands beside another has "" for that one's `headings`. `tubes` says that it is numbered by
    a heading such as "No.".
    """

    sheet: Sheet
    header: int
    headings: tuple[str, ...]
    places: dict[int, Place]
    key_columns: tuple[int, ...]
    strays: tuple[int, ...] = ()
    tubes: bool = False


def find_headers(sheet: Sheet) -> dict[int, int]:
    """Each row with a heading such as Well or Pool, and the row at which its table ends at the latest."""
    texts = {
        c for c in set(chain.from_iterable(sheet.rows)) if isinstance(c, str) and (c[:1] > "9" or c == "#")
    }
    keys = {text for text in texts if len(text) < 24 and folded(text) in KEY_HEADINGS}
    rows = [row for row, cells in enumerate(sheet.rows) if not keys.isdisjoint(cells)]
    return dict(pairwise([*(row for row in rows if _is_header(sheet, row)), len(sheet.rows)]))


def headed_tables(sheet: Sheet, header: int, end: int) -> list[Table]:
    tables = (_table(sheet, header, end, headings) for headings in _side_by_side(sheet.texts(header)))
    return [table for table in tables if table is not None]


def unheaded_table(sheet: Sheet) -> list[Table]:
    """The table around the column with the most well names, whose heading says nothing or is missing."""
    found = [
        (row, column) for row in sheet.filled for column, cell in enumerate(sheet.rows[row]) if _is_key(cell)
    ]
    if not found:
        return []
    distinct = Counter(column for column, _ in {(column, sheet.text(row, column)) for row, column in found})
    key = min(distinct, key=lambda column: (-distinct[column], column))
    names = {row: sheet.text(row, key) for row, column in found if column == key}
    if all(map(_names_a_pool, names.values())):
        places = {row: Place(None, name) for row, name in names.items()}
    else:
        places = {row: Place(well) for row, name in names.items() if (well := well_named(name))}
    header = next((row for row in range(min(names) - 1, -1, -1) if not sheet.is_blank(row)), -1)
    headings = sheet.texts(header)
    if len(headings) < 2 or headings[0].endswith(":"):
        headings = tuple(column_label(c) for c in range(max(len(sheet.rows[r]) for r in names)))
    strays = tuple(row for row in range(min(names), max(names)) if row not in names)
    return [Table(sheet, header, headings, places, (key,), strays)]


def _is_key(cell: Cell) -> bool:
    return well_named(cell) is not None or _names_a_pool(cell)


def _names_a_pool(cell: Cell) -> bool:
    return is_own_id(cell) or (isinstance(cell, str) and _A_POOL.fullmatch(cell) is not None)


def _is_header(sheet: Sheet, row: int) -> bool:
    """A row that holds the result "pos", or a sample named "Pool", is none: it is like its neighbours."""
    texts = sheet.texts(row)
    keys = {folded(text) for text in texts} & KEY_HEADINGS
    if any(key.startswith("well") for key in keys):
        return True
    if len(texts) == 2 and _NAMES_THE_RUN.fullmatch(texts[0]) and folded(texts[1]) in words.POOL:
        return False
    if keys <= _ALSO_WORDS and folded(texts[0]) != "pos":
        below = [sheet.text(other, 0) for other in range(row + 1, row + 9) if texts[1:3] == ("1", "2")]
        return any(kind_of(text) == "ct" or folded(text) in words.SAMPLE for text in (*texts, *below)) or (
            folded(texts[0]).startswith("tube") or _numbers_readings(sheet, row)
        )
    return not any(
        _is_key(text) and _is_key(sheet.cell(other, column))
        for column, text in enumerate(texts)
        for other in (row - 1, row + 1)
    )


def _numbers_readings(sheet: Sheet, row: int) -> bool:
    """Whether a number stands under the row's "No.", and another heading promises readings."""
    texts = sheet.texts(row)
    return any(kind_of(text) in ("plain", "measured") for text in texts) and any(
        place_number(sheet.cell(row + 1, column)) for column in columns_named(texts, words.TUBE)
    )


def _side_by_side(headings: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """A long list is often folded into Well, Ct, Well, Ct."""
    plain = list(map(folded, headings))
    key = next((name for name in plain if name in KEY_HEADINGS), None)
    columns = [column for column, name in enumerate(plain) if name == key]
    if len(columns) < 2 or columns[1] == columns[0] + 1:
        yield headings
        return
    lead = columns[0] - next(column for column, name in enumerate(plain) if name)
    for start, stop in pairwise([*(column - lead for column in columns), len(headings)]):
        yield ("",) * start + headings[start:stop]


def _table(sheet: Sheet, header: int, end: int, headings: tuple[str, ...]) -> Table | None:
    pools = columns_named(headings, words.POOL)[:1]
    rows = [row for row in range(header + 1, end) if not sheet.is_blank(row)]
    rows = [row for row in rows if not _PAGE.fullmatch(sheet.text(row, 0))]
    columns, place_at = _wells(sheet, headings, rows[:_ROWS_SAMPLED], by_pool=bool(pools))
    if len(headings) < 2 or not (columns or pools):
        return None
    places: dict[int, Place] = {}
    strays, last = [], header
    parts = columns_named(headings, (*words.TARGET, "replicate"))
    for row in rows:
        place, pool = place_at(row), sheet.text(row, pools[0]) if pools else ""
        if place.well is not None or (pool and not FOOTER.match(pool)):
            places[row] = place._replace(pool=pool)
        elif row - 1 in places and _goes_on(sheet, row, (*columns, *pools), parts):
            places[row] = places[row - 1]
        elif places and row > last + 1:
            break
        else:
            strays.append(row)
        last = row
    if not plates_before([(place.well, place.plate) for place in places.values()]):
        places = {row: place._replace(plate="") for row, place in places.items()}
    tubes = len(columns) == 1 and (
        folded(headings[columns[0]]) in words.TUBE
        or any(folded(sheet.cell(row, columns[0])).startswith("tube") for row in (header, *places))
    )
    return (
        Table(sheet, header, headings, places, (*columns, *pools), tuple(strays), tubes) if places else None
    )


def _goes_on(sheet: Sheet, row: int, keys: tuple[int, ...], parts: list[int]) -> bool:
    """Whether the row is another target or replicate of the well above, whose cell is merged with its own."""
    return any(sheet.text(row, c) for c in parts) and not any(sheet.text(row, c) for c in keys)


def _wells(
    sheet: Sheet, headings: tuple[str, ...], rows: list[int], *, by_pool: bool
) -> tuple[list[int], Callable[[int], Place]]:
    """The columns that say which well a row is of, and how to read them. `rows` are the first few."""

    def named(row: int, column: int) -> Place:
        found = well_within(sheet.cell(row, column))
        return Place(found.well, "", found.before) if found else Place(None)

    wells = columns_named(headings, words.WELL)
    split = columns_named(headings, words.ROW)[:1] + columns_named(headings, words.COLUMN)[:1]
    doubtful = columns_named(headings, words.WELL_OR_SAMPLE)
    # "Well Name" may hold the pool P1, which is not the well P1.
    sure = [c for c in doubtful if any((w := well_named(sheet.cell(row, c))) and w.row < 8 for row in rows)]
    for column in [*wells, *sure]:
        if any(named(row, column).well for row in rows):
            return [column], lambda row: named(row, column)  # noqa: B023
    if len(split) == 2:
        return split, lambda row: Place(split_well(sheet, row, *split))
    # A column of well names under any heading says more than a serial number.
    others = [c for c in range(len(headings)) if c not in columns_named(headings, words.SAMPLE)]
    unnamed = any(well_named(sheet.cell(row, c)) == Well(0, 0) for row in rows[:3] for c in others)
    numbered = [*wells, *doubtful, *([] if unnamed else columns_named(headings, words.TUBE))]
    if by_pool or not numbered:
        return [], lambda row: Place(None)
    return numbered[:1], lambda row: Place(place_number(sheet.cell(row, numbered[0])))
