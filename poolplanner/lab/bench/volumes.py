"""How much liquid moves, and the limits that this puts on a layout. Volumes are in µL."""

import math
from dataclasses import dataclass

from poolplanner.core.errors import InputError, require_number
from poolplanner.lab.bench.labware import LABWARE, PIPETTES
from poolplanner.lab.bench.plates import plate_format

_ROUND_ALIQUOTS = (10, 5, 3, 2, 1.5, 1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 0.0025)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Volumes:
    """`available_ul` is what each sample has, of which `dead_ul` cannot be reached; None is plenty.

    `capacity_ul` is what a pool well holds.
    """

    aliquot_ul: float = 10.0
    available_ul: float | None = None
    dead_ul: float = 20.0
    capacity_ul: float = 2000.0
    pipette_min_ul: float = 1.0
    pipette_max_ul: float = 20.0

    def __post_init__(self) -> None:
        require_number(self.aliquot_ul, "aliquot_ul", "The aliquot (µL)", 0, open_ends=True)
        require_number(self.dead_ul, "dead_ul", "The dead volume (µL)", 0)
        require_number(self.capacity_ul, "capacity_ul", "The well capacity (µL)", 0, open_ends=True)
        require_number(self.pipette_min_ul, "pipette_min_ul", "The pipette's least volume (µL)", 0)
        require_number(
            self.pipette_max_ul, "pipette_max_ul", "The pipette's largest volume (µL)", self.pipette_min_ul
        )
        if not self.pipette_min_ul <= self.aliquot_ul <= self.pipette_max_ul:
            raise InputError(
                f"An aliquot of {self.aliquot_ul:g} µL is outside the pipette's range of "
                f"{self.pipette_min_ul:g} to {self.pipette_max_ul:g} µL. Change the aliquot or the pipette.",
                field="aliquot_ul",
            )
        if self.largest_pool < 1:
            raise InputError(
                f"One aliquot of {self.aliquot_ul:g} µL overflows a well of {self.capacity_ul:g} µL.",
                field="aliquot_ul",
            )
        if self.available_ul is not None:
            require_number(self.available_ul, "available_ul", "The available sample (µL)", 0)
            if self.most_aliquots == 0:
                raise InputError(f"One aliquot is too much: {self.shortfall(1)}", field="available_ul")

    @classmethod
    def suggested(
        cls, plate: int, max_pool_size: int, aliquot_ul: float | None = None, capacity_ul: float | None = None
    ) -> "Volumes":
        """Volumes for the usual plate of this format, with an aliquot that lets the largest pool fit."""
        labware = next(item for item in LABWARE if item.wells == plate_format(plate).size)
        capacity = labware.capacity_ul if capacity_ul is None else capacity_ul
        if aliquot_ul is None:
            fitting = (volume for volume in _ROUND_ALIQUOTS if volume * max_pool_size <= capacity)
            aliquot_ul = float(next(fitting, _ROUND_ALIQUOTS[-1]))
        pipette = next((p for p in PIPETTES if p.min_ul <= aliquot_ul <= p.max_ul), PIPETTES[0])
        return cls(aliquot_ul, None, labware.dead_ul, capacity, pipette.min_ul, pipette.max_ul)

    @property
    def largest_pool(self) -> int:
        """The most aliquots that fit in a well: the limit on Γ."""
        return math.floor(self.capacity_ul / self.aliquot_ul + _ROUNDING)

    @property
    def most_aliquots(self) -> int | None:
        """The most aliquots that a sample can give: the limit on Δ, if there is one."""
        if self.available_ul is None:
            return None
        return max(0, math.floor((self.available_ul - self.dead_ul) / self.aliquot_ul + _ROUNDING))

    def needed_ul(self, aliquots: int) -> float:
        """What a source well must hold to give so many aliquots."""
        return aliquots * self.aliquot_ul + self.dead_ul

    def overflow(self, aliquots: int) -> str:
        """The arithmetic of a pool that does not fit its well."""
        return (
            f"{aliquots} × {self.aliquot_ul:g} µL = {aliquots * self.aliquot_ul:g} µL, "
            f"but a well holds {self.capacity_ul:g} µL."
        )

    def shortfall(self, aliquots: int) -> str:
        """The arithmetic of a sample that runs dry."""
        return (
            f"{aliquots} × {self.aliquot_ul:g} µL + {self.dead_ul:g} µL dead volume = "
            f"{self.needed_ul(aliquots):g} µL, but a sample has {self.available_ul:g} µL."
        )
