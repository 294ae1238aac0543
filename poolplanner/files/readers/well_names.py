"""The many ways to write a well."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from poolplanner.files.readers.sheet import Cell, Sheet, whole_number
from poolplanner.lab.bench.wells import Well, parse_row, parse_well

_NAME = r"([A-Za-z]{1,2}) ?[-–,;:._/]? ?(\d{1,3})"
_ALONE = re.compile(rf"""[<(\[{{'"]? ?{_NAME} ?[>)\]}}'":]?""")
_AMONG_OTHERS = re.compile(rf"(?<![^\W_]){_NAME}(?![^\W_])")
_COLUMN_FIRST = re.compile(r"(\d{1,2}) ?[-,:]? ?([A-Za-z])")
_BY_NUMBERS = re.compile(r"r(\d{1,2})[ _-]?c(\d{1,2})", re.IGNORECASE)
_IN_WORDS = re.compile(r"row ?([A-Z]{1,2})\W*col(?:umn)?\W*(\d{1,2})", re.IGNORECASE)
_AFTER_A_NUMBER = re.compile(r"(.*\d)([A-P]\d\d?)")
_NUMBERED = re.compile(r"(?:tube|well|pos(?:ition)?)?[ .#]*(?=\d)", re.IGNORECASE)
_SERIAL_OR_WORD = re.compile(r"^\d+ ?\(|\bwell\W*$", re.IGNORECASE)
_OWN_ID = re.compile(r"[PR][1-9]\d*|R\d+[-.]P?\d+|(NEG|POS|STD\d)-\d+[a-z]?")
_MOST_ROWS, _MOST_COLUMNS = 32, 48


class Located(NamedTuple):
    """`before` is what stood before the well in its cell: a plate or a serial number."""

    well: Well
    before: str = ""


@lru_cache(maxsize=8192)
def well_named(cell: Cell) -> Well | None:
    """A cell that is a well and nothing more: A1, A01, <A1>, A,1 or A-1."""
    match = _ALONE.fullmatch(unicodedata.normalize("NFKC", cell)) if isinstance(cell, str) else None
    return parse_well(match[1] + match[2]) if match else None


def well_within(cell: Cell) -> Located | None:
    """The well in a cell under a heading that promises one: also 1A, r1c1, "Plate 2:A1" or "13 (B1)"."""
    if not isinstance(cell, str) or len(cell) > 100:
        return None
    if well := well_named(cell):
        return Located(well)
    if match := _COLUMN_FIRST.fullmatch(cell):
        well = parse_well(match[2] + match[1])
    elif match := _BY_NUMBERS.fullmatch(cell):
        well = _on_a_plate(int(match[1]) - 1, int(match[2]) - 1)
    elif match := _IN_WORDS.fullmatch(cell):
        well = parse_well(match[1] + match[2])
    if match:
        return Located(well) if well else None
    found = [(m, well) for m in _AMONG_OTHERS.finditer(cell) if (well := parse_well(m[1] + m[2]))]
    if not found and (match := _AFTER_A_NUMBER.fullmatch(cell)) and (well := parse_well(match[2])):
        return Located(well, match[1])
    # P2_A1 is on plate 2, and "A1: S2" holds sample 2. "A1, A2" is no one well.
    if len(found) == 2:
        found = [(m, well) for m, well in found if m[1] not in ("P", "p", "R", "S")] or found
    if len(found) != 1:
        return None
    match, well = found[0]
    return Located(well, _SERIAL_OR_WORD.sub("", cell[: match.start()]).strip(" _-:.,;/([<"))


def place_number(cell: Cell) -> int | None:
    """The 7 of "7", "#7" or "Tube 7"."""
    word = _NUMBERED.match(cell) if isinstance(cell, str) else None
    return whole_number(word.string[word.end() :] if word else cell)


def split_well(sheet: Sheet, row: int, row_column: int, column_column: int) -> Well | None:
    """The well whose row and column stand in two cells. Either may hold the letter."""
    first, second = sheet.text(row, row_column), sheet.text(row, column_column)
    if parse_row(second) is not None:
        first, second = second, first
    plate_row = parse_row(first)
    if plate_row is None:
        plate_row = (whole_number(first) or 0) - 1
    return _on_a_plate(plate_row, (whole_number(second) or 0) - 1)


def plates_before(located: Sequence[tuple[object, str]]) -> bool:
    """Whether what stands before these wells names their plates. A serial number is another for each."""
    names = {before for _, before in located}
    return 2 * len(names) <= len(set(located)) or all(name.casefold().startswith("plate") for name in names)


def is_own_id(cell: Cell) -> bool:
    """Whether this is a pool's or a control's id as PoolPlanner makes them."""
    return isinstance(cell, str) and _OWN_ID.fullmatch(cell) is not None


def _on_a_plate(row: int, column: int) -> Well | None:
    return Well(row, column) if 0 <= row < _MOST_ROWS and 0 <= column < _MOST_COLUMNS else None
