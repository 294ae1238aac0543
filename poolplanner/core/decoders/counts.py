"""Posterior probabilities for count, signal and yes/no readings.

Belief propagation is overconfident where samples share several pools, as they must in a small layout. So
the smaller the layout, the more is left to the sampler.
"""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.belief import propagate
from poolplanner.core.decoders.likelihood import likelihoods
from poolplanner.core.decoders.sampler import Schedule, Target, sample_posterior
from poolplanner.core.layout import Flags, Floats, Layout

_TINY, _SMALL, _MEDIUM = 32, 128, 600
_EXHAUSTIVE = Schedule((1.0, 0.6, 0.35, 0.15), sweeps=60, warm_up=1, most_rounds=40, most_moves=100_000)
_THOROUGH = Schedule((1.0, 0.6, 0.35), sweeps=10, warm_up=0, most_rounds=80, most_moves=60_000)
_BINARY = Schedule((1.0, 0.6, 0.35), sweeps=10, warm_up=0, most_rounds=40, most_moves=20_000)
_BRIEF = Schedule((1.0, 0.5), sweeps=6, warm_up=0, most_rounds=40, most_moves=8000)

# In simulations, what brief sampling leaves of the overconfidence goes if log-odds are shrunk by this factor.
_SHRINK = 0.88
# The sampler is not cut short if belief propagation ever put a sample that ended up negative above this.
_RIVAL_ABOVE = 0.1
# The sampler's table grows with the cube of the pool size.
_LARGEST_SAMPLED_POOL = 512


def count_posterior(
    layout: Layout, assay: Assay, readings: Floats, prevalence: Floats, rough: bool
) -> Floats:
    """Belief propagation finds the plausible samples, and the sampler weighs them against each other."""
    tables, count = likelihoods(layout, assay, readings), layout.sample_count
    believed, peak = propagate(layout, assay, tables, prevalence)
    if (assay.adds_up and (rough or count > _MEDIUM)) or layout.pool_sizes.max() > _LARGEST_SAMPLED_POOL:
        return believed
    table = np.log(np.maximum(tables.by_positives(tables.full, assay), 1e-300))
    target = Target(tables.rows, table, prevalence, np.ones(1), np.ones(1))
    contested = np.count_nonzero((peak > _RIVAL_ABOVE) & (believed < 0.5), axis=1) > 0

    def sampled(schedule: Schedule, candidates: Flags, weight: float) -> Floats:
        drawn = believed.copy()
        sample_posterior(layout, target, schedule, candidates, drawn, contested)
        return weight * drawn + (1 - weight) * believed

    if count <= _TINY:
        return sampled(_EXHAUSTIVE, np.ones(believed.shape, bool), 1.0)
    if not assay.adds_up:
        return sampled(_BINARY, peak > 3e-3, 0.9)
    if count <= _SMALL:
        return sampled(_THOROUGH, peak > 5e-4, 0.75)
    # Exact sums make the posterior rugged. Where many samples are in doubt, brief sampling settles on one
    # explanation and is sure of it, while belief propagation stays honestly unsure.
    rugged = (believed * (1 - believed)).sum(axis=1, keepdims=True) > 1
    probability = sampled(_BRIEF, (peak > 3e-3) & ~rugged, 0.9)
    positive, negative = probability**_SHRINK, np.maximum(1 - probability, 0) ** _SHRINK
    return np.asarray(positive / (positive + negative))
