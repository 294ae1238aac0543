"""A well reads the PCR cycle at which its copies of the target show, or a non-detect if it has none."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from poolplanner.core.layout import Flags, Floats
from poolplanner.core.readouts.copies import LEAST_NOISE, copies_at, ct_likelihood, ct_of
from poolplanner.core.readouts.likelihood import Departure, Likelihood, Measured
from poolplanner.core.readouts.model import NON_DETECT, Contents, ReadoutModel

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

# From here on the copies' own scatter is under a thousandth of a cycle.
_COUNTLESS = 1e7


class Ct(ReadoutModel):
    name = cell_scale = "ct"
    title = "qPCR Ct"
    hint = 'the Ct, or "Undetermined" if the well did not amplify'
    inputs = (
        *("ct_low", "ct_high", "ct_history", "ct_noise", "ct_cutoff", "ct_limit", "efficiency"),
        *("dropout", "contamination"),
    )
    # Such assays fail by whole wells, which `dropout` covers, more than by single aliquots.
    default_sensitivity = 1.0
    has_non_detects = True

    def fault(self, value: float, aliquots: int | None = None) -> str | None:
        if math.isnan(value) or value == NON_DETECT or 0 <= value <= 100:
            return None
        return f"a Ct is from 0 to 100, found {value:g}"

    def number_text(self, value: float) -> str:
        return f"{value:.2f}"

    def heat(self, assay: "Assay", value: float, low: float, high: float) -> tuple[str, float]:
        if not assay.detects(value):
            return ("–" if math.isinf(value) else f"{value:.1f}"), 0.0
        return f"{value:.1f}", 0.3 + 0.7 * (assay.ct_cutoff - value) / max(assay.ct_cutoff - low, 1)

    def cleaned(self, assay: "Assay", values: Floats) -> Floats:
        """Some instruments write 0 or their last cycle for a non-detect."""
        return np.where((values == 0) | (values >= assay.ct_cutoff), NON_DETECT, values)

    def shows_target(self, assay: "Assay", readings: Floats) -> Flags:
        return np.asarray((readings > 0) & (readings < assay.ct_cutoff))

    def ct_shift(self, assay: "Assay", dilution: float) -> float:
        return math.log(dilution) / math.log1p(assay.efficiency)

    def draw_loads(self, assay: "Assay", count: int, rng: np.random.Generator) -> Floats:
        """A load is the mean number of copies in a well of that sample alone."""
        if assay.ct_history:
            return copies_at(assay, rng.choice(assay.ct_history, count))
        return copies_at(assay, rng.uniform(assay.ct_low, assay.ct_high, count))

    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        copies = self.spoilt_load(assay, wells, rng) / np.maximum(wells.size, 1)
        few = (copies > 0) & (copies < _COUNTLESS)
        copies[few] = rng.poisson(copies[few])
        cts, lit = np.full(copies.shape, NON_DETECT), copies > 0
        cts[lit] = rng.normal(ct_of(assay, copies[lit]), assay.ct_noise)
        return np.where(cts < assay.ct_cutoff, cts, NON_DETECT)

    def likelihood(self, assay: "Assay", wells: Measured) -> Likelihood:
        return ct_likelihood(assay, wells)

    def departures(self, assay: "Assay", pool_size: float) -> list[Departure]:
        noises = (min(times * max(assay.ct_noise, LEAST_NOISE), 5) for times in (2.5, 5))
        noisier = tuple(partial(ct_likelihood, replace(assay, ct_noise=noise)) for noise in noises)
        return [*self.well_departures(assay), Departure("ct_noise", noisier)]

    def own_cts(self, assay: "Assay", loads: Floats) -> Floats:
        return ct_of(assay, loads)
