"""The chance of which wells are lit, as a logarithm, under the plan and under each mix-up.

Pools, controls and spare wells are each taken by themselves, with no regard to what the pools share.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.analytes import Multiplex, analyte_names
from poolplanner.lab.run.calls import planned_rate
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.scaling import Lines

CONTROL_FAILS = 0.02
_SPARE_LIT, _SPARE_IN_USE = 0.015, 0.05
# What it costs an account that a well has no reading, and that the file follows the plan instead.
_UNREAD, _AS_PLANNED = 1.0, 2.0
_RATE_FACTORS = 1.5 ** np.arange(-4, 9)


class Accounts:
    """Arrays have an entry for the plan, then one for each mix-up.

    `controls` is the controls' part of the `scores`. `foreign_score` is that of another run's plates, which
    have their pools in the planned wells and their controls in any others. Of the `pools_read`, the
    `pools_sound` did not fail their internal control.
    """

    def __init__(self, round: Round, mixups: Sequence[Mixup], lines: dict[str, Lines]) -> None:
        self._round, assay = round, round.reading_assay
        wells = [Position(plate, well) for plate in round.pool_plates for well in round.pool_format.wells()]
        self._pools, self._controls = _places(round, wells, mixups)
        plates = Multiplex(round, lines, wells)
        self._values = {name: plates.values(name) for name in analyte_names(round)}
        every = np.array([*self._values.values()])
        lit, read = assay.model.shows_target(assay, every), ~np.isnan(every)
        any_read = read.any(axis=0)
        self.pools_read = _at(any_read, self._pools).sum(axis=1)
        shared = self._of_presence(any_read)
        self._sound = np.ones(len(wells), bool)
        if plates.internal_control is not None:
            self._sound = plates.internal_control | lit.any(axis=0)
            shared += self._of_internal_control(plates.internal_control, any_read)
        self.pools_sound = _at(self._sound & any_read, self._pools).sum(axis=1)
        analytes = list(zip(lit, read, strict=True))
        shared += sum(self._of_pools(*each) for each in analytes)
        self.controls: Floats = np.sum([self._of_controls(*each) for each in analytes], axis=0)
        self.scores: Floats = shared + self.controls + sum(self._of_spare_wells(*each) for each in analytes)
        self.foreign_score = float(shared[0] + sum(self._of_other_controls(*each) for each in analytes))

    def pool_values(self, analyte: str) -> Floats:
        """Accounts × pools of readings."""
        values = np.where(self._sound, self._values[analyte], math.nan)
        return np.asarray(np.append(values, math.nan)[self._pools])

    def _of_presence(self, read: Flags) -> Floats:
        """A file has the wells that were filled, or those that were planned, and perhaps others too."""
        unread = (~_at(read, np.hstack((self._pools, self._controls)))).sum(axis=1)
        lacking = _UNREAD * (unread - unread.min())
        return np.asarray(-np.minimum(lacking, lacking[0] + _AS_PLANNED))

    def _of_internal_control(self, shown: Flags, read: Flags) -> Floats:
        """Pools show it, but for some share that inhibitors spoil. Controls may or may not."""
        lit, seen = (_at(flags, self._pools).sum(axis=1) for flags in (shown & read, read))
        either = _at(read, self._controls).sum(axis=1) * math.log(0.5)
        return np.asarray(
            betaln(lit + 8, seen - lit + 0.5) + either + self._of_spare_wells(shown & read, read)
        )

    def _of_pools(self, lit: Flags, read: Flags) -> Floats:
        """They are lit as by any positive rate that is at all near the planned."""
        assay, sizes = self._round.reading_assay, self._round.layout.pool_sizes
        rates = np.minimum(planned_rate(self._round) * _RATE_FACTORS + assay.false_positive, 0.9)
        chances = np.minimum(1 - (1 - _SPARE_LIT / 2) * (1 - rates[:, None]) ** sizes, 0.999)
        pools = _at(lit, self._pools), _at(read, self._pools)
        return np.asarray(np.logaddexp.reduce([_either(*pools, chance) for chance in chances]))

    def _of_controls(self, lit: Flags, read: Flags) -> Floats:
        wrong = _at(lit, self._controls) != [control.level > 0 for control in self._round.controls]
        return _either(wrong, _at(read, self._controls), CONTROL_FAILS)

    def _of_spare_wells(self, lit: Flags, read: Flags) -> Floats:
        """They are empty, unless the lab uses them for something else."""
        used = np.hstack((self._pools, self._controls))
        on, count = (flags.sum() - _at(flags, used).sum(axis=1) for flags in (lit, read))
        empty = on * math.log(_SPARE_LIT) + (count - on) * math.log1p(-_SPARE_LIT)
        return np.asarray(np.logaddexp(empty, math.log(_SPARE_IN_USE) + betaln(on + 1, count - on + 1)))

    def _of_other_controls(self, lit: Flags, read: Flags) -> float:
        """Any set of the other wells is lit as likely as the next, if it is about as large as it should be."""
        on, count = (int(flags.sum() - _at(flags, self._pools[0]).sum()) for flags in (lit, read))
        wanted = min(sum(control.level > 0 for control in self._round.controls), count)
        sets = -math.log(count + 1) - float(betaln(on + 1, count - on + 1))
        return -sets + min(abs(on - wanted), 2) * math.log(0.1)


def _places(round: Round, wells: Sequence[Position], mixups: Sequence[Mixup]) -> list[NDArray[np.intp]]:
    """Where among the `wells` each account finds the pools, and the controls. A lost one is after the last."""
    number: dict[Position | None, int] = {position: place for place, position in enumerate(wells)}
    number[None] = len(wells)
    found = np.tile(np.arange(len(wells)), (len(mixups) + 1, 1))
    for row, mixup in zip(found[1:], mixups, strict=True):
        moved = mixup.read_at(round)
        row[[number[position] for position in moved]] = [number[position] for position in moved.values()]
    used = round.pool_positions, [control.position for control in round.controls]
    return [found[:, [number[position] for position in positions]] for positions in used]


def _at(flags: Flags, places: NDArray[np.intp]) -> Flags:
    return np.asarray(np.append(flags, False)[places])


def _either(happens: Flags, read: Flags, chance: float | Floats) -> Floats:
    """By account, the chance that something happens in just these of the wells that were read."""
    return np.asarray((np.where(happens, np.log(chance), np.log1p(-np.asarray(chance))) * read).sum(axis=1))
