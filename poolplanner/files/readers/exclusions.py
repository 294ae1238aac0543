"""What a table's labels say against a row: that it was excluded, that it failed, or that its well is unused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from poolplanner.files.readers.headings import columns_named, words_of
from poolplanner.files.readers.sheet import Cell, folded, text_of, vocabulary
from poolplanner.files.readers.tables import Table
from poolplanner.files.readers.values import number

_EXCLUDING = re.compile(
    r"omit(?:ted)?|omis|omitido|omitir|excl(?:u[a-zí]*)?|esclus[oa]|ignored?|mask(?:ed)?|disabled|inactive|"
    "skip(?:ped)?"
    r"|reject(?:ed)?|discard(?:ed)?|outlier|filtered|invalid|ausgeschlossen|ausschlie[sß]+en|ausschluss|"
    r"исключ\w+|排除|忽略"
)
_INCLUDING = re.compile(
    r"includ\w*|(?:well|is)included?|used?|inuse|active|enabled|selected|valid|analy[sz]ed?|einschlie[sß]+en"
)
_STATUS = vocabulary(
    "status, well status, call, result, ct comment, cq status, flag, flags, well type, sample type, type, "
    "task, content"
)
_VERDICT = vocabulary("amp status, call")
_COMMENT = vocabulary("comment, comments, note, notes, well note, remark, remarks, kommentar, bemerkung")

_TRUE = frozenset(
    (*vocabulary("true, yes, y, t, x, checked, on, wahr, ja, vrai, oui, sí, истина, 是"), *"☑☒✓✔✗✘×*+")
)
_FALSE = frozenset(
    (*vocabulary("false, no, n, f, unchecked, off, falsch, nein, faux, non, falso, ложь, 否"), "☐")
)
_NOTHING = vocabulary(", none, n/a, NaN, ok, include, included, not excluded, not omitted")
_LEFT_OUT = re.compile(r"(?:well|user|manually)?(?:omit|exclud|masked|ignored|disabled|ausgeschlossen)")
_FAILED = re.compile(r"^(?:pdc)?(?:invalid|fail|error)|uncertain|multict")
_NEGATIVE = re.compile(r"noamp|(?:pdc)?negative")
_UNUSED = vocabulary("empty, not in use, unused")


@dataclass(frozen=True)
class Exclusions:
    """`columns` say which rows are `left_out`, and hold no readings. The rest are rows of the sheet."""

    columns: tuple[int, ...]
    left_out: set[int]
    failed: set[int]
    unused: set[int]
    negative: set[int]


def exclusions_of(table: Table, labels: Sequence[str]) -> Exclusions:
    """`labels` are the headings that may be taken at their word."""

    def cells(column: int) -> dict[int, Cell]:
        return {row: table.sheet.cell(row, column) for row in table.places}

    def saying(columns: list[int], pattern: re.Pattern[str]) -> set[int]:
        return {row for c in columns for row, cell in cells(c).items() if pattern.match(folded(cell))}

    columns, left_out = [], set()
    for column, heading in enumerate(labels):
        if is_exclusion(heading) and all(number(c, "either") in (None, 0, 1) for c in cells(column).values()):
            columns.append(column)
            left_out |= _not_included(cells(column)) if _includes(heading) else _excluded(cells(column))
    statuses = columns_named(labels, _STATUS)
    left_out |= saying([*statuses, *columns_named(labels, _COMMENT), *columns], _LEFT_OUT)
    said = [(row, folded(cell)) for column in statuses for row, cell in cells(column).items()]
    unused = {row for row, word in said if word in _UNUSED}
    failed = {row for row, word in said if _FAILED.search(word)}
    negative = saying(columns_named(labels, _VERDICT), _NEGATIVE)
    if len(unused) == len(table.places):
        unused = set()  # Where nobody set up the plate, every well is called empty.
    return Exclusions(tuple(columns), left_out, failed, unused, negative)


def is_exclusion(heading: str) -> bool:
    """Whether a column under this heading says which wells count, one way round or the other."""
    return _includes(heading) or any(map(_EXCLUDING.fullmatch, words_of(heading)))


def _includes(heading: str) -> bool:
    return _INCLUDING.fullmatch(folded(heading)) is not None


def _truth(cell: Cell) -> bool | None:
    if (value := number(cell, "either")) is not None:
        return bool(value)
    word = folded(cell) or text_of(cell)
    return True if word in _TRUE else False if word in _FALSE else None


def _excluded(cells: dict[int, Cell]) -> set[int]:
    """Any other word is the reason for it."""
    return {
        row
        for row, cell in cells.items()
        if _truth(cell) or (_truth(cell) is None and folded(cell) not in _NOTHING)
    }


def _not_included(cells: dict[int, Cell]) -> set[int]:
    """In a column of ticks alone, an empty cell is a no."""
    truths = {row: _truth(cell) for row, cell in cells.items()}
    ticks = True in truths.values() and False not in truths.values()
    return {
        row
        for row, truth in truths.items()
        if truth is False or (ticks and not folded(cells[row]) and not truth)
    }
