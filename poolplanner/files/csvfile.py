"""Writing CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from poolplanner.files.atomic import atomic_write

# What a spreadsheet takes for a formula, a number written otherwise than it would, or a date.
_ALTERED = re.compile(r'["=+@].*|-(?![\d.]+$).+|0\d+|\d+[eE]\d+|\d{12,}|\d{1,4}[-/]\d{1,2}([-/]\d{1,4})?')


def write_csv(path: Path, rows: Iterable[Sequence[object]], encoding: str = "utf-8") -> None:
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, encoding, newline="")
        try:
            csv.writer(text).writerows(rows)
        finally:
            text.detach()


def spreadsheet_alters(text: str) -> bool:
    return _ALTERED.fullmatch(text) is not None


def spreadsheet_warnings(names: Iterable[str]) -> list[str]:
    """CSV holds ids exactly as they are, and cannot tell a spreadsheet that they are text."""
    altered = next(filter(spreadsheet_alters, names), None)
    if altered is None:
        return []
    return [
        f'A spreadsheet that opens this CSV takes ids such as "{altered}" for numbers, dates or formulas. '
        f"For Excel, export .xlsx."
    ]
