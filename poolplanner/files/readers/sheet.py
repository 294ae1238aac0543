"""Any file as rows of cells, and the names of its places."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from poolplanner.core.errors import InputError

Cell = str | float


class Unusable(str):
    """A cell whose content is lost. Its text says what was found there and what to do."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows may differ in length, and text is trimmed. `name` is empty for a text file, which has a `delimiter`.

    `guessed_encoding` is set where the file did not say how its letters are stored.
    """

    file: str
    name: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    guessed_encoding: str = ""

    def __str__(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file

    def cell(self, row: int, column: int) -> Cell:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.cell(row, column))

    def is_blank(self, row: int) -> bool:
        return all(cell == "" for cell in self.rows[row])

    def spot(self, row: int, column: int) -> str:
        return (
            f"cell {column_letters(column)}{row + 1}" if self.name else f"line {row + 1}, column {column + 1}"
        )

    def error(self, row: int, column: int, problem: str) -> InputError:
        return InputError(f"{self}, {self.spot(row, column)}: {problem}")


def text_of(cell: Cell) -> str:
    """A cell as it was typed: spreadsheets hand over 12 as 12.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def whole_number(cell: Cell) -> int | None:
    match = re.fullmatch(r"([0-9]{1,9})(?:[.,]0{1,2})?", text_of(cell))
    return int(match[1]) if match else None


def folded(cell: Cell) -> str:
    """A heading without case, spaces and punctuation. QuantStudio writes Ct with a Cyrillic т."""
    plain = unicodedata.normalize("NFKC", text_of(cell)).casefold().replace("т", "t").replace("μ", "")
    return "".join(letter for letter in plain if letter.isalnum())


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def pick_sheets(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    """The sheet with this name, or all of them. A text file has only one, whatever is asked for."""
    if name is None or not sheets[0].name:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
        return chosen[:1]
    names = ", ".join(f'"{sheet.name}"' for sheet in sheets)
    raise InputError(f'{sheets[0].file} has no sheet "{name}". Its sheets are {names}.')
