"""The layouts that can be pipetted for one set of samples."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poolplanner.core.designs.classic import dorfman_layout, grid_layout, least_grid_pools
from poolplanner.core.designs.regular import regular_layout
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Flags, Floats, Indices, Layout
from poolplanner.core.limits import MAX_POOLS, MAX_TRANSFERS, require_within
from poolplanner.core.procedure import TOO_RISKY, StrategyName
from poolplanner.core.streams import Stream, generator
from poolplanner.words import counted

FIXED_DEGREES: dict[StrategyName, int] = {"individual": 1, "dorfman": 1, "grid": 2}
"""The pools that a sample goes into, where the strategy says."""


@dataclass(frozen=True, eq=False)
class Family:
    """Sample i is picked up in strip `strips[i]` by channel `channel_of[i]` of a pipette with `channels`.

    Whole strips are assigned to strips of pools, so channel c of pool strip s is pool s × `channels` + c.
    With one channel every sample is a strip of its own. `risks` are the samples' own, and a strip that is too
    risky to pool gets `own_wells` strips of wells to itself, after all the pools. A regular layout takes at
    most `max_strokes`.
    """

    strips: Indices
    channel_of: Indices
    channels: int
    max_pool_size: int
    max_degree: int | None
    seed: int
    strategy: StrategyName = "regular"
    risks: Floats | None = None
    own_wells: int = 1
    max_strokes: int | None = None

    @classmethod
    def single_channel(
        cls, sample_count: int, max_pool_size: int, max_degree: int | None = None, seed: int = 1
    ) -> "Family":
        strips = np.arange(sample_count, dtype=np.int32)
        return cls(strips, np.zeros_like(strips), 1, max_pool_size, max_degree, seed)

    @property
    def sample_count(self) -> int:
        return len(self.strips)

    @cached_property
    def strip_count(self) -> int:
        return int(self.strips.max()) + 1

    @cached_property
    def apart(self) -> Flags:
        """The strips that are kept out of the pools, as long as that leaves others to pool."""
        if self._strip_risks is None or not self.own_wells or self.strategy == "individual":
            return np.zeros(self.strip_count, bool)
        risky = self._strip_risks >= TOO_RISKY
        return risky & ~risky.all()

    @cached_property
    def pooled_count(self) -> int:
        """The strips that are pooled."""
        return self.strip_count - int(self.apart.sum())

    @property
    def own_strips(self) -> int:
        """The strips of wells that are no pools, which is also the strokes that fill them."""
        return (self.strip_count - self.pooled_count) * self.own_wells

    @property
    def useful_pool_size(self) -> int:
        """The largest Γ worth having: a pool of more than half the samples says no more than the other half."""
        return max(1, min(self.max_pool_size, self.pooled_count // 2))

    @property
    def largest_pool_size(self) -> int:
        """Where there are only a few pools, larger ones still pay by showing each positive more than once."""
        return max(1, min(self.max_pool_size, 2 * self.pooled_count // 3))

    def pool_strips(self, pool_count: int) -> int:
        """Of so many wells, the strips that are pools."""
        return pool_count // self.channels - self.own_strips

    def least_pools(self, pool_size: int) -> int:
        """The fewest pools of this size that hold every sample as often as the strategy needs."""
        if self.strategy == "grid":
            return (least_grid_pools(self.pooled_count, pool_size) + self.own_strips) * self.channels
        size = 1 if self.strategy == "individual" else pool_size
        return (math.ceil(self.pooled_count / size) + self.own_strips) * self.channels

    @property
    def most_pools(self) -> int:
        """More than so many could not all be filled. It is 0 if the strokes do not reach every sample."""
        if self._most_pooled_strokes < self.pooled_count:
            return 0
        return min(MAX_POOLS, (self._most_pooled_strokes + self.own_strips) * self.channels)

    def strokes(self, pool_count: int, pool_size: int | None = None) -> int:
        """Those of a regular layout with pools of at most `pool_size`, by default the largest useful ones."""
        pooled, pool_strips = self.pooled_count, self.pool_strips(pool_count)
        size = pool_size or max(self.useful_pool_size, math.ceil(pooled / pool_strips))
        strokes = min(pool_strips * min(size, pooled), self._most_pooled_strokes)
        if self.channels > 1 and self._has_gaps and strokes - strokes % pool_strips >= pooled:
            # Equal sizes leave room for a partly filled strip to make some pools smaller by one.
            strokes -= strokes % pool_strips
        return strokes + self.own_strips

    def dispenses(self, strokes: int) -> Indices:
        """How so many strokes fall on the strips, in no particular order."""
        low, extra = divmod(strokes - self.own_strips, self.pooled_count)
        counts = extra, self.pooled_count - extra, self.strip_count - self.pooled_count
        return np.repeat(np.array([low + 1, low, self.own_wells], np.int32), counts)

    def layout(self, pool_count: int, pool_size: int | None = None) -> Layout:
        """The layout with so many wells. A pool is empty if its channel only ever meets gaps."""
        self._require_feasible(pool_count)
        by_strip = self._pools(pool_count, pool_size)
        if self.own_strips:
            own = [[strip] for strip in np.flatnonzero(self.apart).tolist() for _ in range(self.own_wells)]
            pools = by_strip.renumbered(np.flatnonzero(~self.apart), self.strip_count)
            by_strip = Layout.stacked([pools, Layout.from_pools(self.strip_count, own)])
        if self.channels == 1:
            return by_strip
        samples, places = by_strip.transfers_of(self.strips)
        wells = by_strip.sample_pools[places] * self.channels + self.channel_of[samples]
        return Layout.from_pairs(self.sample_count, pool_count, samples, wells)

    def _pools(self, pool_count: int, pool_size: int | None) -> Layout:
        """Of the pooled strips alone."""
        pooled, pool_strips = self.pooled_count, self.pool_strips(pool_count)
        risks = None if self._strip_risks is None else self._strip_risks[~self.apart]
        if self.strategy == "individual":
            return Layout.individual(pooled)
        if self.strategy == "dorfman":
            return dorfman_layout(
                np.ones(pooled) if risks is None else risks, pool_strips, self.max_pool_size
            )
        if self.strategy == "grid":
            return grid_layout(pooled, pool_strips)
        strokes = self.strokes(pool_count, pool_size) - self.own_strips
        require_within(strokes * self.channels, MAX_TRANSFERS, "transfers", field="pools")
        rng = generator(self.seed, Stream.LAYOUT, pool_strips, strokes)
        return regular_layout(pooled, pool_strips, strokes, rng, risks=risks)

    @cached_property
    def _strip_risks(self) -> Floats | None:
        if self.risks is None or np.ptp(self.risks) == 0:
            return None
        return np.asarray(np.bincount(self.strips, self.risks) / np.bincount(self.strips))

    @property
    def _has_gaps(self) -> bool:
        return self.sample_count < self.strip_count * self.channels

    @property
    def _most_pooled_strokes(self) -> int:
        if self.strategy in FIXED_DEGREES:
            return self.pooled_count * FIXED_DEGREES[self.strategy]
        by_volume = self.pooled_count * (self.max_degree or MAX_POOLS)
        return by_volume if self.max_strokes is None else min(by_volume, self.max_strokes - self.own_strips)

    def _require_feasible(self, pool_count: int) -> None:
        require_within(pool_count, MAX_POOLS, "pools", field="pools")
        least, step, count = self.least_pools(self.max_pool_size), self.channels, self.sample_count
        if pool_count < least:
            size = math.ceil(self.strip_count / max(1, pool_count // step))
            could_be_larger = pool_count % step == 0 and self.strategy in ("regular", "dorfman")
            larger = f", or pools of {size} samples" if could_be_larger else ""
            how = {"grid": " in rows and columns", "individual": " individually"}.get(self.strategy, "")
            raise InputError(
                f"{pool_count} pools of at most {self.max_pool_size} cannot hold {count} samples{how}. "
                f"The nearest feasible plan has {least} pools{larger}.",
                field="pools",
            )
        if pool_count % step:
            raise InputError(
                f"An 8-channel pipette fills pools 8 at a time, so {pool_count} pools cannot be made. The "
                f"nearest feasible plan has {step * round(pool_count / step)} pools.",
                field="pools",
            )
        if pool_count > self.most_pools:
            degree, rest = divmod(self._most_pooled_strokes, self.pooled_count)
            timed = rest or degree != FIXED_DEGREES.get(self.strategy, self.max_degree)
            limit = "in the time given" if timed else f"with {counted(degree, 'aliquot')} each"
            raise InputError(
                f"{count} samples {limit} cannot fill {pool_count} pools. The nearest feasible plan has "
                f"{self.most_pools} pools.",
                field="pools",
            )
