"""A well reads the number of its aliquots that read as positive."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.equal import aliquot_departures, equal_likelihood, wrong_well
from poolplanner.core.readouts.likelihood import WRONG_WELL, Departure, Likelihood, Measured
from poolplanner.core.readouts.model import Contents, ReadoutModel

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay


class Count(ReadoutModel):
    name = cell_scale = "count"
    title = "Count"
    hint = "the number of positives that the well shows"

    def adds_up(self, assay: "Assay") -> bool:
        return True

    def fault(self, value: float, aliquots: int | None = None) -> str | None:
        if not math.isfinite(value):
            return super().fault(value, aliquots)
        if value < 0 or value != round(value):
            return f"a count is a whole number from 0 up, found {value:g}"
        if aliquots is not None and value > aliquots:
            return f"the count {value:g} is above the pool size of {aliquots}"
        return None

    def heat(self, assay: "Assay", value: float, low: float, high: float) -> tuple[str, float]:
        return super().heat(assay, value, 0.0, high)

    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        return wells.load + wells.stray

    def likelihood(self, assay: "Assay", wells: Measured) -> Likelihood:
        counts = np.rint(wells.readings.clip(0, wells.sizes + 1)).astype(np.int64)

        def by_reads(chosen: NDArray[np.intp], reads: NDArray[np.int64]) -> tuple[Floats, Floats]:
            return (1 - WRONG_WELL) * (counts[chosen, None] == reads), wrong_well(counts[chosen] * 1.0)

        return equal_likelihood(assay, wells, counts, int(counts.max(initial=0)), by_reads)

    def departures(self, assay: "Assay", pool_size: float) -> list[Departure]:
        return aliquot_departures(assay, pool_size)
