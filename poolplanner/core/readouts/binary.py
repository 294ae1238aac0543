"""A well reads whether it holds any target."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.equal import equal_likelihood
from poolplanner.core.readouts.likelihood import WRONG_WELL, Departure, Likelihood, Measured
from poolplanner.core.readouts.model import Contents, ReadoutModel

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay


class Binary(ReadoutModel):
    name = cell_scale = "binary"
    title = "Yes/no"
    hint = '"pos" or "neg" (or 1 or 0)'
    inputs = ("dropout", "contamination")
    # Such assays fail by whole wells, which `dropout` covers, more than by single aliquots.
    default_sensitivity = 1.0
    is_yes_or_no = True
    tells_amount = False

    def fault(self, value: float, aliquots: int | None = None) -> str | None:
        if math.isnan(value) or value in (0, 1):
            return None
        return f"a yes/no reading is 1 or 0, found {value:g}"

    def number_text(self, value: float) -> str:
        return "positive" if value else "negative"

    def heat(self, assay: "Assay", value: float, low: float, high: float) -> tuple[str, float]:
        return ("+", 1.0) if value else ("–", 0.0)

    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        return (self.spoilt_load(assay, wells, rng) > 0).astype(np.float64)

    def likelihood(self, assay: "Assay", wells: Measured) -> Likelihood:
        yes = wells.readings >= 0.5

        def by_reads(chosen: NDArray[np.intp], reads: NDArray[np.int64]) -> tuple[Floats, Floats]:
            lit = (1 - assay.dropout) * np.array([[assay.contamination], [1.0]])
            empty, full = (1 - WRONG_WELL) * np.where(yes[chosen], lit, 1 - lit) + WRONG_WELL / 2
            return (empty - full)[:, None], full

        return equal_likelihood(assay, wells, yes.astype(np.int64), 0, by_reads)

    def departures(self, assay: "Assay", pool_size: float) -> list[Departure]:
        return self.well_departures(assay)
