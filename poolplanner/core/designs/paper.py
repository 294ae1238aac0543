"""The five random designs that the paper compares. They are simulated, never pipetted."""

import numpy as np

from poolplanner.core.designs.kinds import DesignKind
from poolplanner.core.designs.regular import even_degrees, regular_layout
from poolplanner.core.layout import Layout


def random_design(
    kind: DesignKind, sample_count: int, pool_count: int, pool_size: int, rng: np.random.Generator
) -> Layout:
    """A layout of this kind with `pool_size` samples to a pool (on average, for Bernoulli)."""
    transfer_count = pool_count * pool_size
    if kind == "doubly-regular":
        return regular_layout(sample_count, pool_count, transfer_count, rng, spread=False)
    sizes = np.full(pool_count, pool_size)
    if kind == "bernoulli":
        sizes = rng.binomial(sample_count, pool_size / sample_count, pool_count)
    if kind == "doubly-regular-multi":
        degrees = even_degrees(sample_count, transfer_count, rng)
        samples = rng.permutation(np.repeat(np.arange(sample_count), degrees))
    elif kind == "one-sided-multi":
        samples = rng.integers(0, sample_count, transfer_count)
    else:
        samples = np.concatenate([rng.choice(sample_count, size, replace=False) for size in sizes])
    return Layout.from_pairs(sample_count, pool_count, samples, np.repeat(np.arange(pool_count), sizes))
