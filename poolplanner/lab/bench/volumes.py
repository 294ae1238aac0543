"""How much liquid moves, and the limits that this puts on a layout. Volumes are in µL."""

import math
from dataclasses import dataclass

from poolplanner.core.errors import InputError, require_number
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.labware import usual_labware, usual_pipette

_ROUND_ALIQUOTS = (10, 5, 3, 2, 1.5, 1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 0.0025)
# A suggested aliquot lets a full well of the named source labware go into so many pools.
_ROOM_FOR_POOLS = 8
ROUNDING = 1e-9


def times_within(total_ul: float, each_ul: float) -> int:
    return max(0, math.floor(total_ul / each_ul + ROUNDING))


@dataclass(frozen=True)
class Volumes:
    """`available_ul` is what each sample has, of which `dead_ul` cannot be reached; None is plenty.

    `capacity_ul` is what a pool well holds. `pipette_pinned` marks a pipette that the user gave although it
    is the usual one for the aliquot; any other is theirs anyway.
    """

    aliquot_ul: float = 10.0
    available_ul: float | None = None
    dead_ul: float = 20.0
    capacity_ul: float = 2000.0
    pipette_min_ul: float = 1.0
    pipette_max_ul: float = 20.0
    pipette_pinned: bool = False

    def __post_init__(self) -> None:
        require_number(self.aliquot_ul, "aliquot_ul", "The aliquot (µL)", 0, open_ends=True)
        require_number(self.dead_ul, "dead_ul", "The dead volume (µL)", 0)
        require_number(self.capacity_ul, "capacity_ul", "The well capacity (µL)", 0, open_ends=True)
        require_number(self.pipette_min_ul, "pipette_min_ul", "The pipette's least volume (µL)", 0)
        require_number(
            self.pipette_max_ul, "pipette_max_ul", "The pipette's largest volume (µL)", self.pipette_min_ul
        )
        if self.largest_pool < 1:
            raise InputError(
                f"One aliquot of {self.aliquot_ul:g} µL overflows a well of {self.capacity_ul:g} µL.",
                field="aliquot_ul",
            )
        if self.available_ul is not None:
            require_number(self.available_ul, "available_ul", "The available sample (µL)", 0)

    @classmethod
    def suggested(
        cls,
        plate: int,
        max_pool_size: int,
        equipment: Equipment,
        aliquot_ul: float | None = None,
        capacity_ul: float | None = None,
    ) -> "Volumes":
        """Volumes for the named labware or the usual plate, with an aliquot that lets the largest pool fit."""
        usual, source = usual_labware(plate), equipment.source
        capacity = float((equipment.pools or usual).capacity_ul) if capacity_ul is None else capacity_ul
        if aliquot_ul is None:
            spare = source.capacity_ul - source.dead_ul if source else math.inf
            most = min(capacity / max_pool_size, spare / _ROOM_FOR_POOLS) + ROUNDING
            aliquot_ul = float(next((v for v in _ROUND_ALIQUOTS if v <= most), _ROUND_ALIQUOTS[-1]))
        pipette = usual_pipette(aliquot_ul)
        return cls(aliquot_ul, None, (source or usual).dead_ul, capacity, pipette.min_ul, pipette.max_ul)

    @property
    def own_pipette(self) -> bool:
        """Whether the user chose the pipette, so that no other may take its place."""
        usual = usual_pipette(self.aliquot_ul)
        return self.pipette_pinned or (self.pipette_min_ul, self.pipette_max_ul) != (
            usual.min_ul,
            usual.max_ul,
        )

    @property
    def largest_pool(self) -> int:
        """The most aliquots that fit in a well: the limit on Γ."""
        return times_within(self.capacity_ul, self.aliquot_ul)

    @property
    def most_aliquots(self) -> int | None:
        """The most aliquots that a sample has in it, however they are drawn, if there is a limit."""
        if self.available_ul is None:
            return None
        return times_within(self.available_ul - self.dead_ul, self.aliquot_ul)

    def needed_ul(self, aliquots: int) -> float:
        """What a source well must hold to give so many aliquots, apart from what is left in tips."""
        return aliquots * self.aliquot_ul + self.dead_ul

    def overflow(self, aliquots: int) -> str:
        """The arithmetic of a pool that does not fit its well."""
        return (
            f"{aliquots} × {self.aliquot_ul:g} µL = {aliquots * self.aliquot_ul:g} µL, "
            f"but a well holds {self.capacity_ul:g} µL."
        )

    def sum_text(self, aliquots: int, excess_ul: float = 0.0) -> str:
        """The arithmetic of what a source well must hold."""
        excess = f" + {excess_ul:g} µL left in tips" if excess_ul else ""
        return (
            f"{aliquots} × {self.aliquot_ul:g} µL{excess} + {self.dead_ul:g} µL dead volume = "
            f"{self.needed_ul(aliquots) + excess_ul:g} µL"
        )

    def shortfall(self, aliquots: int) -> str:
        """The arithmetic of a sample that runs dry."""
        return f"{self.sum_text(aliquots)}, but a sample has {self.available_ul:g} µL."
