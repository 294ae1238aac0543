"""The chance of which wells are lit, under the plan and under each mix-up, as logarithms.

Pools, controls and spare wells are each taken by themselves. Arguments have an entry for each of the wells.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.calls import planned_rate
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.round import Round

CONTROL_FAILS = 0.02
_SPARE_LIT, _SPARE_IN_USE = 0.015, 0.05
# Files often lack some wells, so that counts only a little against an account.
_UNREAD, _MOST_UNREAD = 0.7, 3.0
_RATE_FACTORS = 1.5 ** np.arange(-4, 9)


class Accounts:
    """The plan, then each mix-up. `pools` and `controls` say where among the wells each account finds those."""

    def __init__(self, round: Round, wells: Sequence[Position], mixups: Sequence[Mixup]) -> None:
        self._round = round
        number: dict[Position | None, int] = {position: place for place, position in enumerate(wells)}
        number[None] = len(wells)
        found = np.tile(np.arange(len(wells)), (len(mixups) + 1, 1))
        for row, mixup in zip(found[1:], mixups, strict=True):
            moved = mixup.read_at(round)
            row[[number[position] for position in moved]] = [number[position] for position in moved.values()]
        self.pools = found[:, [number[position] for position in round.pool_positions]]
        self.controls = found[:, [number[control.position] for control in round.controls]]

    def pool_values(self, values: Floats) -> Floats:
        return np.asarray(np.append(values, math.nan)[self.pools])

    def pool_flags(self, flags: Flags) -> Flags:
        return _at(flags, self.pools)

    def of_controls(self, lit: Flags, read: Flags) -> Floats:
        wrong = _at(lit, self.controls) != [control.level > 0 for control in self._round.controls]
        return _either(wrong, _at(read, self.controls), CONTROL_FAILS)

    def of_presence(self, read: Flags) -> Floats:
        unread = ~_at(read, np.hstack((self.pools, self.controls)))
        return np.asarray(
            -np.minimum(_UNREAD * (unread.sum(axis=1) - unread.sum(axis=1).min()), _MOST_UNREAD)
        )

    def of_lit_wells(self, lit: Flags, read: Flags) -> Floats:
        """Pools are lit as by any positive rate that is at all near the planned."""
        assay, sizes = self._round.reading_assay, self._round.layout.pool_sizes
        rates = np.minimum(planned_rate(self._round) * _RATE_FACTORS + assay.false_positive, 0.9)
        chances = np.minimum(1 - (1 - _SPARE_LIT / 2) * (1 - rates[:, None]) ** sizes, 0.999)
        pools = _at(lit, self.pools), _at(read, self.pools)
        by_rate = [_either(*pools, chance) for chance in chances]
        return np.asarray(np.logaddexp.reduce(by_rate) + self._of_spare_wells(lit, read))

    def of_internal_control(self, shown: Flags, read: Flags) -> Floats:
        """Pools show it, but for some share that inhibitors spoil. Controls may or may not."""
        lit, seen = (_at(flags, self.pools).sum(axis=1) for flags in (shown & read, read))
        either = _at(read, self.controls).sum(axis=1) * math.log(0.5)
        return np.asarray(
            betaln(lit + 8, seen - lit + 0.5) + either + self._of_spare_wells(shown & read, read)
        )

    def _of_spare_wells(self, lit: Flags, read: Flags) -> Floats:
        """They are empty, unless the lab uses them for something else."""
        used = np.hstack((self.pools, self.controls))
        on, count = (flags.sum() - _at(flags, used).sum(axis=1) for flags in (lit, read))
        empty = on * math.log(_SPARE_LIT) + (count - on) * math.log1p(-_SPARE_LIT)
        return np.asarray(np.logaddexp(empty, math.log(_SPARE_IN_USE) + betaln(on + 1, count - on + 1)))


def _at(flags: Flags, places: NDArray[np.integer]) -> Flags:
    """The place after the last is that of a lost well."""
    return np.asarray(np.append(flags, False)[places])


def _either(happens: Flags, read: Flags, chance: float | Floats) -> Floats:
    """By account, the logarithm of the chance that something happens in just these of the wells that were read."""
    return np.asarray((np.where(happens, np.log(chance), np.log1p(-np.asarray(chance))) * read).sum(axis=1))
