"""From the readings of a panel's targets to one reading a well for each analyte."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.panel import target_key
from poolplanner.lab.run.readings import Readings
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.scaling import Lines, internal_control_shown, lines_of, scaled

CONTROL_FAILED = "internal control failed"


def analyte_names(round: Round) -> tuple[str, ...]:
    """A run that names no analytes has one, with an empty name."""
    return tuple(analyte.name for analyte in round.settings.panel.analytes) or (ONLY_TARGET,)


def targets_of(round: Round, analyte: str) -> tuple[str, ...]:
    """The keys of `readings_by_target` that can find this analyte. With no name, those of any analyte."""
    analytes = [each for each in round.settings.panel.analytes if analyte in (ONLY_TARGET, each.name)]
    keys = {target_key(target) for each in analytes for target in each.targets} or {ONLY_TARGET}
    return tuple(target for target in round.targets if target_key(target) in keys)


def target_lines(round: Round, first: dict[str, Lines] | None = None) -> dict[str, Lines]:
    """The calibration of each target that can find an analyte. `first` is that of the first round."""
    return {
        target: lines_of(round, target, first[target] if first else {})
        for target in targets_of(round, ONLY_TARGET)
    }


class Multiplex:
    """A round's `wells`, by default its pools, on the decoder's scale. `lines` calibrate each target."""

    def __init__(
        self, round: Round, lines: dict[str, Lines], wells: Sequence[Position] | None = None
    ) -> None:
        self._round, self._wells = round, round.pool_positions if wells is None else wells
        assay = round.reading_assay
        self._values = {t: scaled(round, t, self._wells, lines[t]) for t in targets_of(round, ONLY_TARGET)}
        self._shown = {t: assay.model.shows_target(assay, values) for t, values in self._values.items()}
        self.internal_control: Flags | None = None
        """The wells that show it, if the panel has one."""
        if (name := round.settings.panel.internal_control) is not None:
            key = next(t for t in round.targets if target_key(t) == target_key(name))
            self.internal_control = internal_control_shown(round, key, self._wells)
        self.failed = self._failed()
        """The pools that were read, but show neither the internal control nor any target."""

    def _failed(self) -> Flags:
        round = self._round
        if self.internal_control is None:
            return np.zeros(len(self._wells), bool)
        read = ~np.isnan([round.readings_by_target[target].at(self._wells) for target in round.targets])
        shown = np.any([self.internal_control, *self._shown.values()], axis=0)
        pools = set(round.pool_positions)
        return np.asarray(read.any(axis=0) & ~shown & [well in pools for well in self._wells])

    def speaking(self, analyte: str) -> list[str]:
        """For each well, the target that stands for the analyte: the strongest, if any shows.

        If none shows, one that has no reading, since a sample may be positive for that one alone.
        """
        targets = targets_of(self._round, analyte)
        values = np.array([self._values[target] for target in targets])
        strength = -values if self._round.reading_assay.model.has_non_detects else values
        shown = np.any([self._shown[target] for target in targets], axis=0)
        ranks = np.where(np.isnan(values), np.where(shown, -math.inf, math.inf), strength)
        return [targets[best] for best in ranks.argmax(axis=0)]

    def values(self, analyte: str) -> Floats:
        """A reading for each well, or nan, whatever its internal control shows."""
        return np.array([self._values[target][well] for well, target in enumerate(self.speaking(analyte))])

    def replicates(self, analyte: str) -> NDArray[np.integer] | None:
        """The wells behind each reading, or None if each has one."""
        by_target = self._round.readings_by_target
        if not any(readings.replicates for readings in by_target.values()):
            return None
        wells = zip(map(self._round.well_ids.__getitem__, self._wells), self.speaking(analyte), strict=True)
        return np.array([len(by_target[target].replicates.get(name, ())) or 1 for name, target in wells])


def analyte_readings(round: Round, analyte: str = ONLY_TARGET) -> Readings:
    """What each pool and control reads for an analyte, in the instrument's own numbers."""
    if len(round.targets) == 1:
        return round.readings_by_target[round.targets[0]]
    wells, multiplex = round.well_ids.values(), Multiplex(round, target_lines(round), list(round.well_ids))
    readings = Readings({})
    for name, target, failed in zip(wells, multiplex.speaking(analyte), multiplex.failed, strict=True):
        own = round.readings_by_target[target]
        if name in own.supplied_by:
            readings.supplied_by[name] = own.supplied_by[name]
        if failed or name in own.flagged:
            readings.flagged[name] = own.flagged.get(name, CONTROL_FAILED)
        elif name in own.values:
            readings.values[name] = own.values[name]
            if name in own.replicates:
                readings.replicates[name] = own.replicates[name]
    return readings
