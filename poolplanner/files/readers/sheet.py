"""Any file as rows of cells, and the names of its places."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from poolplanner.core.errors import InputError

Cell = str | float


class Unusable(str):
    """A cell whose content is lost. Its text says what was found there and what to do."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows may differ in length, and text is trimmed. `name` is empty for a text file, which has a `delimiter`.

    `guessed_encoding` is set where the file did not say how its letters are stored. `places` names a row and
    column where the file does not have them as the sheet does. A large sheet of `unread_curves` has no rows.
    """

    file: str
    name: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    guessed_encoding: str = ""
    places: Callable[[int, int], str] | None = None
    unread_curves: bool = False

    def __str__(self) -> str:
        return f'{self.file}, sheet "{self.name}"' if self.name else self.file

    def cell(self, row: int, column: int) -> Cell:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else ""

    def text(self, row: int, column: int) -> str:
        return text_of(self.cell(row, column))

    @cached_property
    def filled(self) -> list[int]:
        """The rows that are not blank."""
        return [row for row, cells in enumerate(self.rows) if cells and cells.count("") < len(cells)]

    def is_blank(self, row: int) -> bool:
        return self.rows[row].count("") == len(self.rows[row])

    def texts(self, row: int) -> tuple[str, ...]:
        """A row as far as it is filled."""
        texts = [text_of(cell) for cell in self.rows[row]] if 0 <= row < len(self.rows) else []
        while texts and not texts[-1]:
            texts.pop()
        return tuple(texts)

    def without(self, rows: Collection[int]) -> "Sheet":
        """The sheet with these rows emptied."""
        if not rows:
            return self
        kept: list[Sequence[Cell]] = [()] * len(self.rows)
        for row in self.filled:
            if row not in rows:
                kept[row] = self.rows[row]
        return replace(self, rows=kept)

    def turned(self, rows: Sequence[int]) -> "Sheet":
        """These rows as columns. Errors still name the place in the file."""
        width = max(len(self.rows[row]) for row in rows)
        return replace(
            self,
            rows=[[self.cell(row, column) for row in rows] for column in range(width)],
            places=lambda row, column: self.spot(rows[column], row),
        )

    def spot(self, row: int, column: int) -> str:
        if self.places is not None:
            return self.places(row, column)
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


@lru_cache(maxsize=16384)
def folded(cell: Cell) -> str:
    """A heading without case, spaces and punctuation. QuantStudio writes Ct with a Cyrillic т, and # is a word."""
    plain = unicodedata.normalize("NFKC", text_of(cell)).casefold().replace("т", "t").replace("μ", "")
    return "nr" if plain == "#" else "".join(letter for letter in plain if letter.isalnum())


def vocabulary(words: str) -> tuple[str, ...]:
    """Words and phrases between commas, folded."""
    return tuple(map(folded, words.split(",")))


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_label(column: int) -> str:
    """What a column without a heading goes by."""
    return f"column {column_letters(column)}"


def pick_sheets(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    """The sheet with this name, or all of them. A text file has only one, whatever is asked for."""
    if name is None or not sheets[0].name:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
        return chosen[:1]
    names = ", ".join(f'"{sheet.name}"' for sheet in sheets)
    raise InputError(f'{sheets[0].file} has no sheet "{name}". Its sheets are {names}.')
