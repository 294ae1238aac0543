"""Sample and pool ids, kept exactly as they were typed."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import chain

from poolplanner.core.limits import MAX_ID_LENGTH
from poolplanner.files.csvfile import is_formula
from poolplanner.files.readers.sheet import Sheet, Unusable, text_of
from poolplanner.words import listed

# Line breaks, control characters and special spaces are never meant in an id, and no workbook holds some of them.
_INVISIBLE = ("Cc", "Cn", "Zl", "Zp", "Zs")
_LOST = re.compile(
    r"\d(?:[.,]\d+)?E\+(?:1[1-9]|[2-9]\d)|#(?:N/A|NAME\?|(?:NULL|DIV/0|VALUE|REF|NUM)!)|#{3,}", re.IGNORECASE
)
_MONTH = (
    "(?:janv?|ene|gen|f[eé][bv]r?|m[aä]r[sz]?|mrz|a[bpv]r|ma[giy]|jui?n|giu|jui?l|lug|aug|ago|août|sept?|set"
    "|o[cktu]t|nov|d[eéi][cz])"
)
_ALTERED = re.compile(
    rf"\d\d?(?:[-/]|\. ){_MONTH}\.?(?:-\d\d)?|{_MONTH}\.?[-/ ]\d\d|\d[.,]\d+E[-+]\d\d?|\d{{15}}0+"
    r"|\d\d?:\d\d:00(?: [AP]M)?",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"(?:\d\d?([/.])\d\d?\1(?:19|20)?\d\d|(?:19|20)\d\d([-/])\d\d?\2\d\d?)(?: 0?0:00(?::00)?)?"
)
_LEAST_DIGITS = 6


def read_id(sheet: Sheet, row: int, column: int) -> str:
    """The id in this cell, or "" if it is empty."""
    cell = sheet.cell(row, column)
    if isinstance(cell, Unusable):
        raise sheet.error(row, column, f"expected an id, found {cell}.")
    if not isinstance(cell, str) and abs(cell) >= 1e15:
        raise sheet.error(
            row, column, f"the id {cell:g} is stored as a number, which loses digits. Retype it as text."
        )
    text = "".join(" " if unicodedata.category(c) in _INVISIBLE else c for c in text_of(cell))
    if _LOST.fullmatch(text):
        raise sheet.error(
            row,
            column,
            f'"{text}" is what a spreadsheet made of an id, and what was typed is lost. Export the list again '
            f"without opening it in a spreadsheet, or retype the id as text.",
        )
    if len(text) > MAX_ID_LENGTH:
        raise sheet.error(row, column, f"an id has at most {MAX_ID_LENGTH} characters, found {len(text):,}.")
    return unicodedata.normalize("NFC", text).strip(" \u200b")


def unguarded(name: str) -> str:
    """The id that a CSV for people has put an apostrophe before."""
    return name[1:] if name.startswith("'") and is_formula(name[1:]) else name


def altered_notes(file: str, *columns: Sequence[str]) -> list[str]:
    """The warning about ids that look like a spreadsheet's dates and rounded numbers, but may be meant."""
    odd = (name for names in columns for name in names if _ALTERED.fullmatch(name) or _DATE.fullmatch(name))
    altered = [f'"{name}"' for name in chain(odd, *map(_shortened, columns))]
    if not altered:
        return []
    return [
        f"{file}: a spreadsheet may have turned ids into dates or numbers: {listed(altered)}. Check them against "
        f"the tubes."
    ]


def _shortened(names: Sequence[str]) -> list[str]:
    """Among numbers of one length, the few that have lost zeros at the front."""
    numbers = [name for name in names if name.isdecimal()]
    length = max(map(len, numbers), default=0)
    short = [name for name in numbers if len(name) < length]
    zeros_kept = any(name.startswith("0") for name in numbers)
    return short if length >= _LEAST_DIGITS and not zeros_kept and 4 * len(short) <= len(numbers) else []


class Register:
    """Refuses a name that was seen before, pointing at both places."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._seen: dict[str, tuple[Sheet, int, int]] = {}

    def add(self, name: str, sheet: Sheet, row: int, column: int) -> None:
        first = self._seen.setdefault(name, (sheet, row, column))
        if name and first != (sheet, row, column):
            other = ("" if first[0] is sheet else f'sheet "{first[0].name}", ') + first[0].spot(*first[1:])
            raise sheet.error(
                row, column, f'duplicate {self._what} "{name}", which is also in {other}. Change one of them.'
            )
