"""The layouts that can be pipetted for one set of samples."""

import math
from dataclasses import dataclass

import numpy as np

from poolplanner.core.designs.regular import regular_layout
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Indices, Layout
from poolplanner.core.limits import MAX_POOLS, MAX_TRANSFERS, require_within
from poolplanner.core.streams import Stream, generator


@dataclass(frozen=True, eq=False)
class Family:
    """Sample i is picked up in strip `strips[i]` by channel `channel_of[i]` of a pipette with `channels`.

    Whole strips are assigned to strips of pools, so channel c of pool strip s is pool s × `channels` + c.
    With one channel every sample is a strip of its own.
    """

    strips: Indices
    channel_of: Indices
    channels: int
    max_pool_size: int
    max_degree: int | None
    seed: int

    @classmethod
    def single_channel(
        cls, sample_count: int, max_pool_size: int, max_degree: int | None = None, seed: int = 1
    ) -> "Family":
        strips = np.arange(sample_count, dtype=np.int32)
        return cls(strips, np.zeros_like(strips), 1, max_pool_size, max_degree, seed)

    @property
    def sample_count(self) -> int:
        return len(self.strips)

    @property
    def strip_count(self) -> int:
        return int(self.strips.max()) + 1

    @property
    def useful_pool_size(self) -> int:
        """The largest Γ worth having: a pool of more than half the samples says no more than the other half."""
        return max(1, min(self.max_pool_size, self.strip_count // 2))

    def least_pools(self, pool_size: int) -> int:
        """The fewest pools of this size that hold every sample once."""
        return math.ceil(self.strip_count / pool_size) * self.channels

    def layout(self, pool_count: int, pool_size: int | None = None) -> Layout:
        """The layout with pools of at most `pool_size`, by default the largest useful ones.

        A pool is empty if its channel only ever meets gaps.
        """
        self._require_feasible(pool_count)
        strip_count, pool_strips = self.strip_count, pool_count // self.channels
        size = pool_size or max(self.useful_pool_size, math.ceil(strip_count / pool_strips))
        strokes = min(pool_strips * size, strip_count * (self.max_degree or pool_strips))
        if self.channels > 1 and strokes - strokes % pool_strips >= strip_count:
            # Equal sizes leave room for a partly filled strip to make some pools smaller by one.
            strokes -= strokes % pool_strips
        require_within(strokes * self.channels, MAX_TRANSFERS, "transfers", field="pools")
        rng = generator(self.seed, Stream.LAYOUT, pool_strips, strokes)
        by_strip = regular_layout(strip_count, pool_strips, strokes, rng)
        if self.channels == 1:
            return by_strip
        samples, places = by_strip.transfers_of(self.strips)
        pools = by_strip.sample_pools[places] * self.channels + self.channel_of[samples]
        return Layout.from_pairs(self.sample_count, pool_count, samples, pools)

    def _require_feasible(self, pool_count: int) -> None:
        require_within(pool_count, MAX_POOLS, "pools", field="pools")
        least, step = self.least_pools(self.max_pool_size), self.channels
        if pool_count < least:
            size = math.ceil(self.strip_count / max(1, pool_count // step))
            larger = f", or pools of {size} samples" if pool_count % step == 0 else ""
            raise InputError(
                f"{pool_count} pools of at most {self.max_pool_size} cannot hold {self.sample_count} samples. "
                f"The nearest feasible plan has {least} pools{larger}.",
                field="pools",
            )
        if pool_count % step:
            raise InputError(
                f"An 8-channel pipette fills pools 8 at a time, so {pool_count} pools cannot be made. The "
                f"nearest feasible plan has {step * round(pool_count / step)} pools.",
                field="pools",
            )
        if self.max_degree is not None and pool_count > (most := self.strip_count * self.max_degree * step):
            raise InputError(
                f"{self.sample_count} samples with {self.max_degree} aliquots each cannot fill {pool_count} "
                f"pools. The nearest feasible plan has {most} pools.",
                field="pools",
            )
