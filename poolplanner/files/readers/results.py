"""The general reader: from any table or grid to a reading per well."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple, cast

from poolplanner.core.assay import Readout
from poolplanner.core.errors import InputError
from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.sheet import Unusable, text_of, whole_number
from poolplanner.files.readers.values import (
    Decimal,
    decimal_mark,
    doubtful_marks,
    names_ct,
    number,
    word_kind,
)
from poolplanner.lab.bench.plates import PLATE_FORMATS, PlateFormat
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.readings import NON_DETECT
from poolplanner.words import counted

# The numbers that instruments write for a well that did not amplify.
_NO_CT = (0, -1, 999)


class Reading(NamedTuple):
    """`value` is inf for a non-detect, and nan for a well with a `flag`."""

    well: Well | None
    pool: str
    value: float
    flag: str
    entry: Entry

    @property
    def name(self) -> str:
        return str(self.well) if self.well is not None else self.pool


@dataclass(frozen=True)
class PlateResults:
    """The wells of a block that have a reading or a flag."""

    block: Block
    readings: list[Reading]
    notes: list[str]

    def error(self, reading: Reading, problem: str) -> InputError:
        return self.block.sheet.error(reading.entry.row, reading.entry.column, problem)


def read_block(
    block: Block, selection: Selection, readout: Readout | None, plate: PlateFormat | None
) -> PlateResults:
    """`readout` and `plate` are those of the plan, where there is one."""
    headed_ct = names_ct(block.column) or (not block.headings and names_ct(block.target))
    kinds = {word_kind(e.cell) for e in block.entries if isinstance(e.cell, str) and e.cell}
    scale = readout or ("ct" if headed_ct else "binary" if kinds & {"yes", "no"} else None)
    decimal = _decimal(block, selection, scale == "ct")
    plate = plate or _numbered_plate(block)
    # An instrument leaves the Cq of a well without target empty. In a sheet that people fill in, and in a
    # grid, an empty cell is a well that was not read.
    blank_is_non_detect = scale == "ct" and headed_ct and bool(block.headings)
    readings: dict[object, Reading] = {}
    blanks = 0
    for entry in block.entries:
        if entry.cell == "" and not blank_is_non_detect:
            continue
        blanks += entry.cell == ""
        well = _well(block, entry, selection, plate)
        reading = Reading(well, entry.pool, *_value(block, entry, well, scale, decimal), entry)
        if math.isnan(reading.value) and not reading.flag:
            continue
        first = readings.setdefault(entry.pool or well, reading)
        if first.flag != reading.flag or (not reading.flag and first.value != reading.value):
            other = block.sheet.spot(first.entry.row, first.entry.column)
            raise block.sheet.error(
                entry.row,
                entry.column,
                f'{reading.name} reads "{text_of(entry.cell)}" here but "{text_of(first.entry.cell)}" in {other}. '
                f"Keep one row for each well, or add a Plate or Target column that tells them apart.",
            )
    notes = (
        [f"{block.sheet}: {counted(blanks, f'empty {block.column} cell')} taken as not detected."]
        if blanks
        else []
    )
    return PlateResults(block, list(readings.values()), notes)


def _value(
    block: Block, entry: Entry, well: Well | None, scale: Readout | None, decimal: Decimal
) -> tuple[float, str]:
    """The value and the flag."""
    value, text = number(entry.cell, decimal), text_of(entry.cell)
    if value is not None:
        return (NON_DETECT if scale == "ct" and value in _NO_CT else value), ""
    kind = word_kind(text)
    if scale == "ct" and (
        kind in ("no", "undetected", "unavailable", "dash") or re.fullmatch(r">=? *[3-9]\d([.,]\d*)?", text)
    ):
        return NON_DETECT, ""
    if scale == "binary" and kind in ("yes", "no", "undetected", "dash"):
        return float(kind == "yes"), ""
    if scale is None and kind in ("undetected", "unavailable"):
        return NON_DETECT, ""
    if kind in ("flag", "unavailable"):
        return math.nan, text
    if kind == "dash":
        return math.nan, ""
    name = f"well {well}" if well is not None else f"pool {entry.pool}"
    wanted = "positive or negative (or 1 or 0)" if scale == "binary" else "a number"
    found = text if isinstance(entry.cell, Unusable) else f'"{text}". Correct it'
    problem = f"expected {wanted} for {name}, found {found}, or clear the cell to decode without that well."
    raise block.sheet.error(entry.row, entry.column, problem)


def _decimal(block: Block, selection: Selection, is_ct: bool) -> Decimal:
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


def _numbered_plate(block: Block) -> PlateFormat:
    highest = max((entry.well for entry in block.entries if isinstance(entry.well, int)), default=0)
    return next((plate for plate in PLATE_FORMATS.values() if plate.size >= highest), PLATE_FORMATS[1536])


def _well(block: Block, entry: Entry, selection: Selection, plate: PlateFormat) -> Well | None:
    if not isinstance(entry.well, int):
        return entry.well
    if not 1 <= entry.well <= plate.size:
        raise block.sheet.error(
            entry.row, entry.column, f"wells run from 1 to {plate.size}, found well {entry.well}."
        )
    if selection.well_order is None:
        choices = {"row": "along the rows: well 2 is A2", "column": "down the columns: well 2 is B1"}
        raise AmbiguousError(
            f"{block.sheet} gives wells by number alone. How do they count?", "well_order", choices, choices
        )
    if selection.well_order == "row":
        return Well(*divmod(entry.well - 1, plate.columns))
    return Well(*reversed(divmod(entry.well - 1, plate.rows)))
