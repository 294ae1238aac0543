"""How the pipetting is done, and what that costs in sample, tips and time."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.labware import TIPPED, Pipette
from poolplanner.lab.bench.tips import Draw, Tips, best_draw
from poolplanner.lab.bench.volumes import ROUNDING, Volumes, times_within

# Planning figures for work by hand, by channels: to take a tip, draw and drop it; to find a well and dispense.
SECONDS_PER_DRAW = {1: 5, 8: 8}
SECONDS_PER_DISPENSE = {1: 3, 8: 4}


@dataclass(frozen=True)
class Workload:
    """A stroke is one dispense with all channels. Every channel takes a tip, even over an empty well."""

    transfers: int
    strokes: int
    tips: int
    seconds: int

    @property
    def minutes(self) -> int:
        return math.ceil(self.seconds / 60)


@dataclass(frozen=True)
class Technique:
    """Where a method takes a `degree`, it is the most pools that any one sample goes into."""

    volumes: Volumes
    tips: Tips
    channels: int
    equipment: Equipment

    def check(self) -> None:
        """Refuse an aliquot that cannot be pipetted at all.

        One that is dispensed from a larger draw may be below the pipette's range, which draws a warning, as
        long as that draw fits.
        """
        volumes = self.volumes
        pipette, aliquot = self._own_pipette, volumes.aliquot_ul
        stepwise = self.tips == "per-sample" and aliquot + pipette.min_ul <= pipette.max_ul
        if not (stepwise or pipette.covers(aliquot)):
            raise InputError(
                f"An aliquot of {volumes.aliquot_ul:g} µL is outside the pipette's range of "
                f"{pipette.range}. Change the aliquot or the pipette.",
                field="aliquot_ul",
            )
        if volumes.most_aliquots == 0:
            raise InputError(f"One aliquot is too much: {volumes.shortfall(1)}", field="available_ul")

    @property
    def _own_pipette(self) -> Pipette:
        return Pipette("pipette", self.volumes.pipette_min_ul, self.volumes.pipette_max_ul)

    def draw(self, degree: int) -> Draw:
        """How tips are filled, with the user's pipette or else the one that suits the whole draw."""
        volumes, wanted = self.volumes, degree if self.tips == "per-sample" else 1
        if self.equipment.heads and not volumes.own_pipette:
            return best_draw([head.pipette for head in self.equipment.heads], volumes.aliquot_ul, wanted)
        if volumes.own_pipette or wanted <= 1:
            return Draw.of(self._own_pipette, volumes.aliquot_ul, wanted)
        return best_draw(TIPPED, volumes.aliquot_ul, wanted)

    def needed_ul(self, aliquots: int, degree: int | None = None) -> float:
        """What a source well must hold to give so many aliquots."""
        return self.volumes.needed_ul(aliquots) + self.wasted_ul(aliquots, degree)

    def wasted_ul(self, aliquots: int, degree: int | None = None) -> float:
        """What is thrown away in the tips of a sample that gives so many aliquots."""
        draw = self.draw(degree or aliquots)
        return draw.tips(aliquots) * draw.excess_ul

    @property
    def sample_ul(self) -> float | None:
        """What a sample has at most, by the user's word or by its labware. None is plenty."""
        source = self.equipment.source
        limits = (self.volumes.available_ul, source.capacity_ul if source else None)
        return min((limit for limit in limits if limit is not None), default=None)

    @cached_property
    def most_aliquots(self) -> int | None:
        """The most pools that a sample can go into: the limit on Δ, if there is one."""
        if (available := self.sample_ul) is None:
            return None
        degree = times_within(available - self.volumes.dead_ul, self.volumes.aliquot_ul)
        enough, too_many = 0, degree + 1
        while too_many - enough > 1:
            middle = (enough + too_many) // 2
            if self.needed_ul(middle) <= available + ROUNDING:
                enough = middle
            else:
                too_many = middle
        return enough

    def shortfall(self, aliquots: int) -> str:
        """The arithmetic of a sample that runs dry."""
        needed = self.volumes.sum_text(aliquots, self.wasted_ul(aliquots))
        if self.sample_ul == self.volumes.available_ul:
            return f"{needed}, but a sample has {self.sample_ul:g} µL."
        return f"{needed}, but {self.equipment.source} holds {self.sample_ul:g} µL."

    def workload(
        self, dispenses: ArrayLike, transfers: int | None = None, draw: Draw | None = None
    ) -> Workload:
        """For so many `dispenses` from each sample, or with eight channels from each strip of samples."""
        counts = np.asarray(dispenses, np.int64)
        per_tip = (draw or self.draw(int(counts.max(initial=1)))).aliquots
        strokes, draws = int(counts.sum()), int(np.ceil(counts / per_tip).sum())
        return Workload(
            transfers=strokes * self.channels if transfers is None else transfers,
            strokes=strokes,
            tips=draws * self.channels,
            seconds=draws * SECONDS_PER_DRAW[self.channels] + strokes * SECONDS_PER_DISPENSE[self.channels],
        )
