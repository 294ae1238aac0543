"""Pools that were read in several wells, as against a well that is given twice by mistake."""

import math
from collections import Counter
from dataclasses import replace
from statistics import fmean

from poolplanner.core.readouts.model import NON_DETECT, CellScale
from poolplanner.files.readers.blocks import Entry, Key
from poolplanner.files.readers.readings import Reading
from poolplanner.files.readers.sheet import text_of

_DISAGREE = "Replicates disagree"
_CONTROLS = ("NEG-", "POS-", "STD")


def holds_replicates(entries: list[Entry]) -> bool:
    """Whether the file numbers replicates, or gives every pool equally often. Controls may differ."""
    if any(entry.replicate for entry in entries):
        return True
    wells = {(entry.pool, entry.well or (entry.row, entry.column)) for entry in entries if entry.pool}
    repeats = Counter(pool for pool, _ in wells if not pool.upper().startswith(_CONTROLS))
    return len(repeats) > 1 and len(set(repeats.values())) == 1 and max(repeats.values()) > 1


def one_each(readings: list[Reading], replicated: bool, scale: CellScale | None) -> list[Reading]:
    """One reading for each well or pool. Two for the same well are refused, unless they agree."""
    seen: dict[object, Reading] = {}
    groups: dict[Key, list[Reading]] = {}
    numbered = any(reading.entry.replicate for reading in readings)
    for reading in readings:
        entry = reading.entry
        place = (entry.well or (entry.key if numbered else (entry.row, entry.column)), entry.replicate)
        first = seen.setdefault(place if replicated else entry.key, reading)
        if first is reading:
            groups.setdefault(entry.key, []).append(reading)
        elif (first.pool, first.flag) != (reading.pool, reading.flag) or (
            not first.flag and first.value != reading.value
        ):
            raise reading.error(_given_twice(first, reading))
    return [_combined(group, scale) if replicated else group[0] for group in groups.values()]


def _given_twice(first: Reading, second: Reading) -> str:
    other = first.sheet.spot(first.entry.row, first.entry.column)
    name = second.name if first.well == second.well else second.pool
    problem = (
        f'{name} reads "{text_of(second.entry.cell)}" here but "{text_of(first.entry.cell)}" in {other}.'
    )
    advice = "Keep one row for each well, or add a Plate or Target column that tells them apart."
    if second.pool:
        advice += " For replicates, give every pool equally often, each time in another well."
    return f"{problem} {advice}"


def _combined(group: list[Reading], scale: CellScale | None) -> Reading:
    read = [reading for reading in group if not reading.flag]
    first = (read or group)[0]
    well = None if first.pool else first.well
    if not read:
        return replace(first, well=well)
    values = tuple(reading.value for reading in read)
    if scale in ("count", "binary"):
        value, votes = Counter(values).most_common(1)[0]
        if 2 * votes <= len(values):
            return replace(first, well=well, value=math.nan, flag=_DISAGREE, replicates=values)
    else:
        # Near the limit of detection some wells get no copy, which does not undo those that did.
        detected = [value for value in values if value != NON_DETECT]
        value = fmean(detected) if detected else NON_DETECT
    return replace(first, well=well, value=value, replicates=values)
