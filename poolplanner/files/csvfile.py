"""Writing CSV, which a spreadsheet may open and which cannot tell it that a cell is text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from poolplanner.files.atomic import atomic_write

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "＝", "＋", "－", "＠")

_MONTH = (
    "(?:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch?)?|apr(?:il?)?|ma[iy]|jun[ei]?|jul[iy]?|aug(?:ust)?|sep(?:t|tember)?"
    "|o[ck]t(?:ober)?|nov(?:ember)?|de[cz](?:ember)?|märz?|mrz)"
)
_NUMBER = r"(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?"
_CURRENCY = "[$€£¥]"
_TIME = r"(?:\d+:\d*(?::\d+)?(?:[.,]\d+)?(?: ?[ap]m?)?|\d{1,2} [ap]m?|\d{1,2}[ap]m)"
_DATES = (
    r"\d{1,4} ?[-/] ?\d{1,4}(?: ?[-/] ?\d{1,4})?",
    rf"{_MONTH}[-/. ]*\d{{1,4}}(?:[-/, ]+\d{{2,4}})?",
    rf"\d{{1,4}}[-/. ]*{_MONTH}(?:[-/., ]*\d{{1,4}})?",
    r"\d{1,2}\.\d{1,2}\.\d{2,4}",
)
# What a spreadsheet in some common locale reads as a value, and so shows and saves in a form of its own.
_VALUE = re.compile(
    "|".join(
        (
            rf"\(?(?:{_CURRENCY} ?)?{_NUMBER}(?: ?(?:%|{_CURRENCY}))?\)?-?",
            r"\d+ \d+/\d+",
            r"\d{1,3}(?:[ '’\xa0]\d{3})+",
            _TIME,
            rf"(?:{'|'.join(_DATES)})(?:[ t]{_TIME})?",
            "true|false|wahr|falsch|vrai|faux",
            r"#(?:n/a|name\?|(?:null|div/0|value|ref|num)!)",
        )
    ),
    re.IGNORECASE,
)
# From 12 digits on, a whole number is shown and saved as 1.23457E+11.
_KEPT_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,10}")


def write_csv(path: Path, rows: Iterable[Sequence[object]], encoding: str = "utf-8") -> None:
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding, newline="")
        try:
            csv.writer(text).writerows(rows)
        finally:
            text.detach()


def write_spreadsheet_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """A file that people open: no text in it runs as a formula, and all of it counts for the encoding."""
    cells = [[guarded(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    write_csv(path, cells, encoding_for(cell for row in cells for cell in row if isinstance(cell, str)))


def encoding_for(texts: Iterable[str]) -> str:
    """Excel needs the byte-order mark to read letters beyond ASCII, and some scripts stumble over it."""
    return "utf-8" if all(text.isascii() for text in texts) else "utf-8-sig"


def is_formula(text: str) -> bool:
    """Whether a spreadsheet may run this cell. Some strip spaces first."""
    return text.lstrip(" ").startswith(_FORMULA_STARTS)


def guarded(text: str) -> str:
    """The cell for a file that people open: an apostrophe in front keeps a would-be formula as text."""
    return f"'{text}" if is_formula(text) else text


def spreadsheet_alters(text: str) -> bool:
    if _KEPT_NUMBER.fullmatch(text):
        return False
    return is_formula(text) or text.startswith('"') or _VALUE.fullmatch(text.strip()) is not None


def spreadsheet_warnings(names: Iterable[str]) -> list[str]:
    """The warning for a CSV that holds these ids, barcodes and plate names, if it needs one."""
    altered = next(filter(spreadsheet_alters, names), None)
    if altered is None:
        return []
    return [
        f'A spreadsheet that opens this CSV takes ids such as "{altered}" for numbers, dates or formulas. '
        f"For Excel, export .xlsx."
    ]
