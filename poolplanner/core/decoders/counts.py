"""Posterior probabilities for count, signal and yes/no readings."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.belief import propagate
from poolplanner.core.decoders.likelihood import likelihoods
from poolplanner.core.decoders.sampler import Schedule, Target, sample_posterior
from poolplanner.core.layout import Floats, Layout

_SUM_SCHEDULE = Schedule((1.0, 0.5), sweeps=6, warm_up=0, most_rounds=40, most_moves=8000)
_BINARY_SCHEDULE = Schedule((1.0, 0.6, 0.35), sweeps=10, warm_up=0, most_rounds=40, most_moves=20_000)
_TINY_SCHEDULE = Schedule((1.0, 0.6, 0.35, 0.15), sweeps=60, warm_up=1, most_rounds=40, most_moves=100_000)
_TINY = 32

# The sampler is given the samples that belief propagation ever put above the first probability. It is not
# cut short if one that ended up negative was ever above the second.
_OPEN_ABOVE, _RIVAL_ABOVE = 3e-3, 0.1
# Belief propagation is calibrated on larger layouts, where few samples share two pools.
_MOST_SAMPLED = 600
# The sampler's table grows with the cube of the pool size.
_LARGEST_SAMPLED_POOL = 512


def count_posterior(
    layout: Layout, assay: Assay, readings: Floats, prevalence: Floats, rough: bool
) -> Floats:
    """Belief propagation finds the plausible samples, and the sampler weighs them against each other."""
    tables = likelihoods(layout, assay, readings)
    probability, peak = propagate(layout, assay, tables, prevalence)
    enough = assay.adds_up and (rough or layout.sample_count > _MOST_SAMPLED)
    if enough or layout.pool_sizes.max() > _LARGEST_SAMPLED_POOL:
        return probability
    table = np.log(np.maximum(tables.by_positives(tables.full, assay), 1e-300))
    target = Target(tables.rows, table, prevalence, np.ones(1), np.ones(1))
    if layout.sample_count <= _TINY:
        everyone = np.ones(probability.shape, bool)
        sample_posterior(layout, target, _TINY_SCHEDULE, everyone, probability)
        return probability
    # Exact sums make the posterior rugged. Where many samples are in doubt the sampler settles on one
    # explanation and is sure of it, while belief propagation stays honestly unsure.
    rugged = ((probability * (1 - probability)).sum(axis=1, keepdims=True) > 1) & assay.adds_up
    contested = np.count_nonzero((peak > _RIVAL_ABOVE) & (probability < 0.5), axis=1) > 0
    drawn, schedule = probability.copy(), _SUM_SCHEDULE if assay.adds_up else _BINARY_SCHEDULE
    sample_posterior(layout, target, schedule, (peak > _OPEN_ABOVE) & ~rugged, drawn, contested)
    return 0.9 * drawn + 0.1 * probability
