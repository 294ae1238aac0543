"""Formats of plates, tube racks and rotors."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.wells import Well, row_name, tube

CHANNELS = 8

Kind = Literal["plate", "rack", "rotor"]


@dataclass(frozen=True)
class PlateFormat:
    """Anything with places for liquid. `rows` and `columns` are the grid that it is drawn in.

    A rotor's tubes are drawn in lines, like text. `gaps` are the cells of the grid that have no place.
    """

    rows: int
    columns: int
    kind: Kind = "plate"
    gaps: tuple[Well, ...] = ()

    @property
    def size(self) -> int:
        return self.rows * self.columns - len(self.gaps)

    @property
    def noun(self) -> str:
        return self.kind

    @property
    def place_noun(self) -> str:
        return "well" if self.kind == "plate" else "tube"

    @property
    def description(self) -> str:
        """As in "96-well plate" or "72-tube rotor"."""
        return f"{self.size}-{self.place_noun} {self.noun}"

    def well_at(self, row: int, column: int) -> Well | None:
        """The place that is drawn in this cell of the grid, if there is one."""
        if not (0 <= row < self.rows and 0 <= column < self.columns) or (row, column) in self.gaps:
            return None
        return tube(row * self.columns + column + 1) if self.kind == "rotor" else Well(row, column)

    def cell(self, well: Well) -> tuple[int, int]:
        """The row and the column of the grid in which `well` is drawn."""
        return divmod(well.column, self.columns) if self.kind == "rotor" else (well.row, well.column)

    @property
    def row_labels(self) -> list[str]:
        if self.kind == "rotor":
            return [f"{first + 1}–{first + self.columns}" for first in range(0, self.size, self.columns)]
        return [row_name(row) for row in range(self.rows)]

    @property
    def column_labels(self) -> list[str]:
        """A rotor's columns have no names."""
        return ["" if self.kind == "rotor" else str(column + 1) for column in range(self.columns)]

    @cached_property
    def _numbers(self) -> dict[Well, int]:
        cells = (self.well_at(row, column) for column in range(self.columns) for row in range(self.rows))
        wells = sorted(filter(None, cells), key=lambda well: (well.column, well.row))
        return {well: number for number, well in enumerate(wells, 1)}

    def holds(self, well: Well) -> bool:
        return well in self._numbers

    def wells(self) -> list[Well]:
        """Every place in the order of filling: down the columns, or round the rotor."""
        return list(self._numbers)

    def number(self, well: Well) -> int:
        """Where `well` comes in the order of filling, from 1."""
        return self._numbers[well]

    def turned(self, well: Well) -> Well:
        """Where `well` ends up after half a turn: a plate that is put in back to front."""
        if self.kind == "rotor":
            return tube((well.column + self.size // 2) % self.size + 1)
        return Well(self.rows - 1 - well.row, self.columns - 1 - well.column)

    @cached_property
    def symmetries(self) -> dict[str, dict[Well, Well]]:
        """For each way to get the whole of it wrong, where what was meant for each place ends up.

        It is "turned", filled "across" instead of down (a rotor: "reversed", the other way round from tube
        1), or filled "one on" or "one back". What falls off one end comes in at the other.
        """
        wells = self.wells()
        orders = {
            "turned": [self.turned(well) for well in wells],
            **({"reversed": wells[:1] + wells[:0:-1]} if self.kind == "rotor" else {"across": sorted(wells)}),
            "one on": wells[1:] + wells[:1],
            "one back": wells[-1:] + wells[:-1],
        }
        return {
            name: dict(zip(wells, order, strict=True))
            for name, order in orders.items()
            if all(map(self.holds, order))
        }

    def require_channels(self, channels: int) -> None:
        """Refuse an 8-channel pipette where the places are not spaced like its tips."""
        if channels > 1 and self.kind != "plate":
            raise InputError(
                f"The tips of an 8-channel pipette do not line up with a {self.description}. Use one channel, "
                f"or plates.",
                field="channels",
            )

    @property
    def channel_pitch(self) -> int:
        """Rows between neighbouring tips of an 8-channel pipette: it skips rows on denser plates."""
        return max(1, self.rows // CHANNELS)

    def channel(self, well: Well) -> int:
        """Which tip of an 8-channel pipette reaches `well`, from 0."""
        return well.row // self.channel_pitch

    def strip_top(self, well: Well) -> Well:
        """The well under the first tip while another is in `well`. It names that strip of eight wells."""
        return Well(well.row % self.channel_pitch, well.column)

    def under_tip(self, top: Well, channel: int) -> Well:
        """The well under this tip, from 0, while the first is in `top`."""
        return Well(top.row + channel * self.channel_pitch, top.column)

    def strips(self) -> list[list[Well]]:
        """The sets of eight wells that one stroke reaches, from the left."""
        self.require_channels(CHANNELS)
        return [
            [self.under_tip(Well(top, column), channel) for channel in range(CHANNELS)]
            for column in range(self.columns)
            for top in range(self.channel_pitch)
        ]


def _by_size(*formats: PlateFormat) -> dict[int, PlateFormat]:
    return {each.size: each for each in formats}


PLATE_FORMATS = _by_size(PlateFormat(8, 12), PlateFormat(16, 24), PlateFormat(32, 48))
RACK_FORMATS = _by_size(
    PlateFormat(2, 3, "rack"),
    PlateFormat(3, 4, "rack", gaps=(Well(2, 2), Well(2, 3))),  # Six narrow tubes, then four wide ones.
    PlateFormat(3, 5, "rack"),
    PlateFormat(4, 6, "rack"),
)
ROTOR_FORMATS = _by_size(
    *(PlateFormat(rows, 12, "rotor") for rows in (3, 4, 6)), PlateFormat(10, 10, "rotor")
)
SOURCE_FORMATS = PLATE_FORMATS | RACK_FORMATS
POOL_FORMATS = PLATE_FORMATS | ROTOR_FORMATS


def source_format(size: int) -> PlateFormat:
    if size not in SOURCE_FORMATS:
        raise InputError(
            f"Samples stand in a plate of 96, 384 or 1536 wells, or a rack of 6, 10, 15 or 24 tubes, not {size}.",
            field="source_plate",
        )
    return SOURCE_FORMATS[size]


def pool_format(size: int) -> PlateFormat:
    if size not in POOL_FORMATS:
        raise InputError(
            f"A plate has 96, 384 or 1536 wells, not {size}. A rotor has 36, 48, 72 or 100 tubes.",
            field="plate",
        )
    return POOL_FORMATS[size]


def plate_format(size: int) -> PlateFormat:
    """The plate, rack or rotor with so many places."""
    return RACK_FORMATS.get(size) or pool_format(size)


def smallest_format(wells: Iterable[Well]) -> PlateFormat:
    """The smallest plate, or for numbered tubes the smallest rotor, that has all these places."""
    distinct = set(wells)
    for candidate in POOL_FORMATS.values():
        if all(map(candidate.holds, distinct)):
            return candidate
    raise InputError(f"No plate or rotor has both {min(distinct)} and {max(distinct)}.")
