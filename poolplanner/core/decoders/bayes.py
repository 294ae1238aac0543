"""The Bayesian decoder: a probability for every sample, and the calls that follow from it."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.efforts import CARE
from poolplanner.core.decoders.estimate import Effort, Estimate, Later
from poolplanner.core.decoders.priors import fitted_posterior, priors_of
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Floats, Layout

RETEST_BETWEEN = (0.02, 0.95)
"""Probabilities in this range are retested. It is lopsided because a missed positive is the worse error."""

_WORTH_A_LOAD = 0.001


def decode_bayes(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    effort: Effort = "plate",
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
    later: Later | None = None,
) -> Estimate:
    """Call each run of `readings` (runs × pools; nan where a pool has no reading)."""
    wells = Wells.of(layout, readings, replicates, later)
    found = fitted_posterior(wells, assay, priors_of(layout, assay, risks), CARE[effort])[0]
    probability, load = found.probability, found.load
    low, high = RETEST_BETWEEN
    positive, retest = probability > 0.5, (probability > low) & (probability < high)
    if np.isnan(readings).any() or layout.degrees.min() == 0:
        retest |= ~wells.seen()
    if load is None:
        return Estimate(positive, retest, probability)
    load[probability < _WORTH_A_LOAD] = np.nan
    return Estimate(positive, retest, probability, assay.model.own_cts(assay, load), load=load)
