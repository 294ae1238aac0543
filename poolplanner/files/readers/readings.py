"""From a block's cells to a reading per well."""

import math
import re
from dataclasses import dataclass, field
from typing import cast

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import NON_DETECT, CellScale
from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.sheet import Cell, Sheet, Unusable, text_of, whole_number
from poolplanner.files.readers.values import Decimal, decimal_mark, doubtful_marks, number, word_kind
from poolplanner.lab.bench.wells import Well

# The numbers that instruments write for a well that did not amplify.
_NO_CT = (0, -1, -99, -999, 99, 99.9, 99.99, 999, 9999)
_PAST_THE_LAST_CYCLE = re.compile(r"(>=?|≥) *[3-9]\d([.,]\d*)?|[3-9]\d *\+")


@dataclass(frozen=True)
class Reading:
    """`value` is inf for a non-detect, and nan for a well with a `flag`.

    A pool that was read in several wells has each one's value in `replicates`, and no `well`.
    """

    well: Well | None
    pool: str
    value: float
    flag: str
    entry: Entry = field(repr=False)
    sheet: Sheet = field(repr=False)
    replicates: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return str(self.well) if self.well is not None else self.pool

    @property
    def sample(self) -> str:
        """What the file calls the well's content."""
        return self.entry.sample

    def error(self, problem: str) -> InputError:
        return self.sheet.error(self.entry.row, self.entry.column, problem)


def scale_of(block: Block, expected: CellScale | None) -> CellScale | None:
    """The plan's scale or, with no plan, what the block shows of its own."""
    if expected is not None:
        return expected
    if block.holds_cts:
        return "ct"
    kinds = {word_kind(entry.cell) for entry in block.filled.values() if isinstance(entry.cell, str)}
    return "binary" if kinds & {"yes", "no"} else None


def meaning(cell: Cell, scale: CellScale | None, decimal: Decimal) -> tuple[float, str] | None:
    """A cell's value and flag; nan with no flag if it says that there is none; None if it makes no sense."""
    value, text = number(cell, decimal), text_of(cell)
    if value is not None:
        return (NON_DETECT if scale == "ct" and value in _NO_CT else value), ""
    kind = word_kind(text)
    if scale == "ct" and (
        kind in ("no", "undetected", "unavailable", "dash") or _PAST_THE_LAST_CYCLE.fullmatch(text)
    ):
        return NON_DETECT, ""
    if scale == "binary" and kind in ("yes", "no", "undetected", "dash"):
        return float(kind == "yes"), ""
    if scale is None and kind in ("undetected", "unavailable"):
        return NON_DETECT, ""
    if kind in ("flag", "unavailable"):
        return math.nan, text
    return (math.nan, "") if kind == "dash" else None


def read_entry(
    sheet: Sheet, entry: Entry, well: Well | None, scale: CellScale | None, decimal: Decimal
) -> Reading:
    if found := meaning(entry.cell, scale, decimal):
        return Reading(well, entry.pool, *found, entry, sheet)
    name = f"well {well}" if well is not None else f"pool {entry.pool}"
    wanted = "positive or negative (or 1 or 0)" if scale == "binary" else "a number"
    text = entry.cell if isinstance(entry.cell, Unusable) else f'"{text_of(entry.cell)}". Correct it'
    raise sheet.error(
        entry.row, entry.column, f"expected {wanted} for {name}, found {text}, or {way_out(scale)}"
    )


def way_out(scale: CellScale | None) -> str:
    """What to do with a cell that cannot be corrected. An empty Ct may pass for a non-detect."""
    action = 'write "excluded" there' if scale == "ct" else "clear the cell"
    return f"{action} to decode without that well."


def decimal_of(block: Block, selection: Selection, is_ct: bool) -> Decimal:
    """How to read 1,234 and 1.234: by the rest of the column, else by the rest of the sheet, else by asking."""
    if selection.decimal is not None:
        return cast(Decimal, selection.decimal)
    cells = [entry.cell for entry in block.entries]
    doubtful = doubtful_marks(cells)
    if is_ct or not doubtful:
        return "either"
    if (mark := decimal_mark(cells)) != "unknown":
        return mark
    sheet = block.sheet
    mark = decimal_mark(cell for row in sheet.rows for cell in row)
    # A program that groups thousands writes the smaller numbers bare; one that writes three decimals does not.
    bare = any((whole_number(cell) or 0) >= 100 for cell in cells)
    if "," not in doubtful and not (bare and (mark == "comma" or sheet.delimiter == ";")):
        return "point"
    if len(doubtful) == 1 and "," in doubtful:
        if bare and mark != "comma" and sheet.delimiter != ";":
            return "point"
        if not bare and mark == "comma":
            return "comma"
    example = doubtful.get(",") or doubtful["."]
    choices = {mark: f"{example} is {number(example, mark):g}" for mark in ("point", "comma")}
    raise AmbiguousError(
        f'{sheet}: is the decimal mark a point or a comma in "{example}"?', "decimal", choices, choices
    )
