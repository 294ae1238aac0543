"""The paper's decoder, with scores centred on the observed rate of positive reads."""

import math

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.bound import least_threshold_pools, separation
from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Floats, Indices, Layout

RETEST_MARGIN = 0.1
"""A score this close to the threshold, as a share of the gap between negatives and positives, is retested."""


def decode_threshold(layout: Layout, assay: Assay, counts: Floats) -> Estimate:
    """Call each run of `counts` (runs × pools; nan where a pool has no reading)."""
    read = ~np.isnan(counts) & (layout.pool_sizes > 0)
    pools_read = read.sum(axis=1, keepdims=True)
    least = least_threshold_pools(layout.sample_count, assay)
    if pools_read.min() < least:
        raise InputError(
            f"The threshold decoder needs readings from at least {least} pools to have a valid threshold, but "
            f"there are {pools_read.min()}. Use the Bayesian decoder.",
            field="decoder",
        )
    counts = np.where(read, counts, 0.0)
    sizes = np.where(read, layout.pool_sizes, 0.0)
    observed_rate = counts.sum(axis=1, keepdims=True) / sizes.sum(axis=1, keepdims=True)
    degrees = layout.degrees.astype(np.float64) if read.all() else layout.sample_sums(read)
    excess = np.ascontiguousarray(counts - sizes * observed_rate)
    score = np.empty((len(counts), layout.sample_count))
    _sum_distinct(layout.sample_start, layout.sample_pools, excess, score)
    score += degrees * observed_rate

    alpha = 0.5 - math.log(assay.prevalence) / (2 * separation(layout.sample_count, assay) * pools_read)
    gap = degrees * (assay.sensitivity - assay.false_positive)
    threshold = degrees * assay.false_positive + alpha * gap
    # With most of its pools unread, a sample's score is too noisy for a margin to mean much.
    thin = 2 * degrees <= layout.degrees
    retest = (np.abs(score - threshold) < RETEST_MARGIN * gap) | thin
    return Estimate(score > threshold, retest, score=score, threshold=threshold)


@kernel
def _sum_distinct(sample_start: Indices, sample_pools: Indices, values: Floats, sums: Floats) -> None:
    """Sum each run's `values` over the distinct pools of each sample."""
    for run in range(len(values)):
        for sample in range(len(sample_start) - 1):
            total, previous = 0.0, -1
            for transfer in range(sample_start[sample], sample_start[sample + 1]):
                pool = sample_pools[transfer]
                if pool != previous:
                    total += values[run, pool]
                previous = pool
            sums[run, sample] = total
