"""When a tip is changed, and how much it draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from poolplanner.lab.bench.labware import Pipette
from poolplanner.lab.bench.volumes import times_within

Tips = Literal["per-transfer", "per-sample"]
TIPS: tuple[Tips, ...] = get_args(Tips)


@dataclass(frozen=True)
class Draw:
    """How a pipette is filled: each new tip takes up to `aliquots` aliquots, and never returns for more."""

    pipette: Pipette
    aliquot_ul: float
    aliquots: int

    @classmethod
    def of(cls, pipette: Pipette, aliquot_ul: float, wanted: int) -> "Draw":
        """As many of the `wanted` aliquots as the pipette holds beside its excess."""
        room = times_within(pipette.max_ul - pipette.min_ul, aliquot_ul)
        return cls(pipette, aliquot_ul, max(1, min(wanted, room)))

    @property
    def stepwise(self) -> bool:
        """Whether a dispense is part of a larger draw, as it must be where a lone aliquot is too little to draw."""
        return self.aliquots > 1 or self.below_range

    @property
    def excess_ul(self) -> float:
        """What is drawn on top, so that the last dispense is as true as the first. It goes with the tip."""
        return self.pipette.min_ul if self.stepwise else 0.0

    @property
    def below_range(self) -> bool:
        return self.aliquot_ul < self.pipette.min_ul

    def volume_ul(self, aliquots: int) -> float:
        """What a tip draws for so many dispenses."""
        return round(aliquots * self.aliquot_ul + self.excess_ul, 9)

    def tips(self, pools: int) -> int:
        """The tips that a sample in so many pools takes."""
        return math.ceil(pools / self.aliquots)


def best_draw(pipettes: Sequence[Pipette], aliquot_ul: float, wanted: int) -> Draw:
    """With the first pipette that holds the most of the `wanted` aliquots, and is truest to one of them."""
    draws = [Draw.of(pipette, aliquot_ul, wanted) for pipette in pipettes]
    return min(
        draws,
        key=lambda d: (d.pipette.max_ul < aliquot_ul, -d.aliquots, max(d.pipette.min_ul, aliquot_ul)),
    )
