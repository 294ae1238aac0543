"""Plate formats."""

from collections.abc import Iterable
from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.wells import Well

CHANNELS = 8


@dataclass(frozen=True)
class PlateFormat:
    rows: int
    columns: int

    @property
    def size(self) -> int:
        return self.rows * self.columns

    def holds(self, well: Well) -> bool:
        return well.row < self.rows and well.column < self.columns

    def wells(self) -> list[Well]:
        """Every well, down the columns: the order in which plates are filled."""
        return [Well(row, column) for column in range(self.columns) for row in range(self.rows)]

    def turned(self, well: Well) -> Well:
        """Where `well` ends up when the plate is put in back to front."""
        return Well(self.rows - 1 - well.row, self.columns - 1 - well.column)

    @property
    def channel_pitch(self) -> int:
        """Rows between neighbouring tips of an 8-channel pipette: it skips rows on denser plates."""
        return self.rows // CHANNELS

    def channel(self, well: Well) -> int:
        """Which tip of an 8-channel pipette reaches `well`, from 0."""
        return well.row // self.channel_pitch

    def strip_top(self, well: Well) -> Well:
        """The well under the first tip while another is in `well`. It names that strip of eight wells."""
        return Well(well.row % self.channel_pitch, well.column)

    def strips(self) -> list[list[Well]]:
        """The sets of eight wells that one stroke reaches, from the left."""
        pitch = self.channel_pitch
        return [
            [Well(row, column) for row in range(top, self.rows, pitch)]
            for column in range(self.columns)
            for top in range(pitch)
        ]


PLATE_FORMATS = {96: PlateFormat(8, 12), 384: PlateFormat(16, 24), 1536: PlateFormat(32, 48)}


def plate_format(size: int) -> PlateFormat:
    if size not in PLATE_FORMATS:
        raise InputError(f"A plate has 96, 384 or 1536 wells, not {size}.", field="plate")
    return PLATE_FORMATS[size]


def smallest_format(wells: Iterable[Well]) -> PlateFormat:
    """The smallest plate that has all these wells."""
    distinct = set(wells)
    return next(plate for plate in PLATE_FORMATS.values() if all(map(plate.holds, distinct)))
