"""The Bayesian decoder: a probability for every sample, and the calls that follow from it."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.counts import count_posterior
from poolplanner.core.decoders.ct import ct_posterior
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.statistics import most_likely_seen

RETEST_BETWEEN = (0.02, 0.95)
"""Probabilities in this range are retested. It is lopsided because a missed positive is the worse error."""

_SURPRISE = 1e-3
_MOST_REFITS = 3


def most_expected_positives(sample_count: int, assay: Assay) -> int:
    """More positives than this mean that the planned prevalence is wrong."""
    return max(1, most_likely_seen(sample_count, assay.prevalence, _SURPRISE))


def decode_bayes(layout: Layout, assay: Assay, readings: Floats, *, rough: bool = False) -> Estimate:
    """Call each run of `readings` (runs × pools; nan where a pool has no reading).

    `rough` leaves out the sampler where that costs little success. It is for searching, never for calls.
    """
    prevalence = np.full(len(readings), assay.prevalence)
    probability, own_ct = _posterior(layout, assay, readings, prevalence, rough)
    # A prior that the readings contradict would explain positives away as bad wells: fit it to the run.
    crowded = probability.sum(axis=1) > most_expected_positives(layout.sample_count, assay) + 0.5
    for _ in range(_MOST_REFITS):
        if not crowded.any():
            break
        prevalence[crowded] = np.minimum(probability[crowded].mean(axis=1), max(0.5, assay.prevalence))
        probability[crowded], refitted_ct = _posterior(
            layout, assay, readings[crowded], prevalence[crowded], rough
        )
        if own_ct is not None:
            own_ct[crowded] = refitted_ct
        crowded &= probability.mean(axis=1) > 1.1 * prevalence

    read = ~np.isnan(readings)
    _equalise_twins(layout, read, probability)
    low, high = RETEST_BETWEEN
    positive, retest = probability > 0.5, (probability > low) & (probability < high) | layout.unseen(read)
    if own_ct is not None:
        own_ct[~(positive | retest)] = np.nan
    return Estimate(positive, retest, probability, own_ct)


def _posterior(
    layout: Layout, assay: Assay, readings: Floats, prevalence: Floats, rough: bool
) -> tuple[Floats, Floats | None]:
    if assay.readout == "ct":
        return ct_posterior(layout, assay, readings, prevalence)
    return count_posterior(layout, assay, readings, prevalence, rough), None


def _equalise_twins(layout: Layout, read: Flags, probability: Floats) -> None:
    """Samples in the very same pools have the same probability, whatever chance made of it."""
    if read.all() and layout.twin_groups().max() + 1 == layout.sample_count:
        return
    for run_read, run in zip(read, probability, strict=True):
        groups = layout.twin_groups(run_read)
        run[:] = (np.bincount(groups, run) / np.bincount(groups))[groups]
