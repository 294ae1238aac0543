"""A layout that the user brings."""

from dataclasses import dataclass

from poolplanner.core.layout import Layout
from poolplanner.lab.run.samples import Samples


@dataclass(frozen=True)
class Design:
    samples: Samples
    pool_ids: tuple[str, ...]
    layout: Layout

    @property
    def largest_pool(self) -> int:
        return int(self.layout.pool_sizes.max())
