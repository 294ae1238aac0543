"""What each pool and control reads, after all the imports and edits of its round."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from poolplanner.core.assay import Readout
from poolplanner.core.layout import Floats
from poolplanner.core.readouts.table import MODELS
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.entries import Edit, Import, Reading, Remap

if TYPE_CHECKING:
    from poolplanner.lab.run.round import Round

EXCLUDED = "excluded"


@dataclass(frozen=True)
class ReadingScale:
    """How to take the readings, where that differs from what the plan assumed. See `Assay` for the fields."""

    ct_cutoff: float | None = None
    signal_blank: float | None = None
    signal_unit: float | None = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Readings:
    """One target's readings, by pool or control id.

    A well that the instrument could not read, or that the technician left out, is in `flagged`. A well in
    neither that nor `values` has no reading.
    `supplied_by` has the entry that each reading or flag comes from. `by_well` has the values of the spare
    wells too.
    """

    values: dict[str, float]
    flagged: dict[str, str] = field(default_factory=dict)
    replicates: dict[str, tuple[float, ...]] = field(default_factory=dict)
    supplied_by: dict[str, Import | Edit] = field(default_factory=dict, compare=False)
    by_well: dict[Position, float] = field(default_factory=dict, compare=False)

    def of(self, ids: Iterable[str]) -> Floats:
        """A value per id, nan where there is none."""
        return np.array([self.values.get(name, math.nan) for name in ids], np.float64)

    def at(self, positions: Iterable[Position]) -> Floats:
        """A value per well, nan where there is none."""
        return np.array([self.by_well.get(position, math.nan) for position in positions], np.float64)

    def text(self, well_id: str, readout: Readout) -> str:
        """One well's reading, for people."""
        return self.flagged.get(well_id) or MODELS[readout].text(self.values.get(well_id, math.nan))


def current_readings(round: "Round", target: str) -> Readings:
    """Each entry updates the wells that it covers. An edit stands until a file reads that well otherwise, so
    importing a file again does not take a correction back. A mix-up moves all that came before it."""
    imported: dict[Position, tuple[Reading, Import]] = {}
    edits: dict[Position, Edit] = {}
    for entry in round.entries:
        if entry.undone:
            continue
        if isinstance(entry, Remap):
            imported, edits = entry.mixup.put_back(round, imported), entry.mixup.put_back(round, edits)
        elif isinstance(entry, Edit):
            if target in entry.targets:
                edits[round.positions[entry.well_id]] = entry
        else:
            for position, reading in entry.readings.get(target, {}).items():
                before = imported[position][0] if position in imported else None
                # A well can be known to be spoilt before it is read.
                if position in edits and before != reading and (before or edits[position].value is not None):
                    del edits[position]
                imported[position] = reading, entry
    everywhere: dict[Position, tuple[Reading, Import | Edit]] = {**imported}
    for position, edit in edits.items():
        everywhere[position] = Reading(edit.value, EXCLUDED if edit.value is None else ""), edit
    current = {
        name: everywhere[position] for position, name in round.well_ids.items() if position in everywhere
    }
    return Readings(
        {name: reading.value for name, (reading, _) in current.items() if reading.value is not None},
        {name: reading.flag for name, (reading, _) in current.items() if reading.value is None},
        {name: reading.replicates for name, (reading, _) in current.items() if reading.replicates},
        {name: entry for name, (_, entry) in current.items()},
        {
            position: reading.value
            for position, (reading, _) in everywhere.items()
            if reading.value is not None
        },
    )
