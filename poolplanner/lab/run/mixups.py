"""Accidents that put a plate's readings in other wells than planned."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from poolplanner.lab.bench.wells import Position

if TYPE_CHECKING:
    from poolplanner.lab.run.round import Round


@dataclass(frozen=True)
class Mixup:
    """An accident of this `kind` to these `plates` of round number `round`."""

    kind: str
    round: int
    plates: tuple[str, ...]

    @property
    def description(self) -> str:
        return f"{', '.join(self.plates)} turned by 180°"

    def read_at(self, round: "Round") -> dict[Position, Position]:
        """For each planned well that the accident moved, where its reading is found."""
        return {
            position: position._replace(well=round.pool_format.turned(position.well))
            for position in round.well_ids
            if position.plate in self.plates
        }
