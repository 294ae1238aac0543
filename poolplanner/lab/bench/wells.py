"""Places on a plate."""

import re
from typing import NamedTuple

_WELL_NAME = re.compile(r"([A-Za-z]{1,2})[\s:]*0*([1-9][0-9]?):?")
_MOST_ROWS, _MOST_COLUMNS = 32, 48

ROTOR_ROW = -1


def row_name(row: int) -> str:
    """A to Z, then AA, AB and so on."""
    return ("" if row < 26 else chr(64 + row // 26)) + chr(65 + row % 26)


def parse_row(name: str) -> int | None:
    """The row that `name` stands for, or None if no plate has such a row."""
    return _ROWS.get(name.strip().upper())


_ROWS = {row_name(row): row for row in range(_MOST_ROWS)}


class Well(NamedTuple):
    """A row and a column, both counted from 0. Prints as A1, or for a rotor's `tube` as its number."""

    row: int
    column: int

    def __str__(self) -> str:
        return f"{'' if self.row == ROTOR_ROW else row_name(self.row)}{self.column + 1}"

    @property
    def label(self) -> str:
        """As it stands after a plate's name, which often ends in a number itself."""
        return f"#{self}" if self.row == ROTOR_ROW else str(self)


def tube(number: int) -> Well:
    """The place in a rotor with this number, from 1."""
    return Well(ROTOR_ROW, number - 1)


def parse_well(name: str) -> Well | None:
    """The well written as A1, A01, A:1, A01: or " a1", or None if no plate has such a well."""
    match = _WELL_NAME.fullmatch(name.strip())
    if match is None:
        return None
    row, column = parse_row(match[1]), int(match[2]) - 1
    return None if row is None or column >= _MOST_COLUMNS else Well(row, column)


def parse_place(name: str) -> Well | None:
    """A well, or a rotor's tube written as 7 or #7."""
    number = re.fullmatch("#?0*([1-9][0-9]{0,2})", name.strip())
    return tube(int(number[1])) if number else parse_well(name)


class Position(NamedTuple):
    """A well on a named plate. Prints as Pools 1 B4, or for a rotor's tube as Pools 1 #4."""

    plate: str
    well: Well

    def __str__(self) -> str:
        return f"{self.plate} {self.well.label}"
