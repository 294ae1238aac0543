"""One round of a run: a layout on real plates."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from poolplanner.core.layout import Layout
from poolplanner.lab.bench.plates import PlateFormat, plate_format
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.controls import Control
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


@dataclass(frozen=True, repr=False)
class Round:
    """`id` is a fingerprint of what goes where."""

    id: str
    settings: Settings
    samples: Samples
    layout: Layout
    pool_ids: list[str]
    pool_positions: tuple[Position, ...]
    controls: tuple[Control, ...]

    @cached_property
    def sample_ids(self) -> list[str]:
        return list(self.samples.ids)

    @cached_property
    def matrix(self) -> "csr_matrix":
        """The layout as planned: scipy sparse, pools × samples."""
        return self.layout.matrix()

    @property
    def pool_format(self) -> PlateFormat:
        return plate_format(self.settings.plate)

    @property
    def source_format(self) -> PlateFormat:
        return plate_format(self.samples.plate or self.settings.plate)

    @cached_property
    def pool_plates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(position.plate for position in self.pool_positions))

    @cached_property
    def source_plates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(position.plate for position in self.samples.positions))

    @cached_property
    def well_ids(self) -> dict[Position, str]:
        """The id of the pool or control in each used well of the pool plates, in the order they are filled."""
        used = dict(zip(self.pool_positions, self.pool_ids, strict=True))
        used.update((control.position, control.id) for control in self.controls)
        rank = {plate: number for number, plate in enumerate(self.pool_plates)}
        order = sorted(used, key=lambda p: (rank[p.plate], p.well.column, p.well.row))
        return {position: used[position] for position in order}
