"""About how many pools a plan will need, without simulating anything."""

import math

import numpy as np

from poolplanner.core.layout import Floats

TYPICAL_DEGREES = {1: 4.0, 2: 3.0}
"""The pools that a sample goes into in most validated plans, by their rounds."""

_POOLS_PER_BIT = {1: 0.75, 2: 0.5}


def likely_pools(priors: Floats, pool_size: int, rounds: int = 1) -> float:
    """The first round's pools: enough to name the positives of a busy run, and to hold each sample often enough."""
    expected = float(priors.sum())
    bits = float(priors @ np.log2(math.e / priors)) / expected
    busy = max(expected + 2 * math.sqrt(expected), 2)
    return max(_POOLS_PER_BIT[rounds] * busy * bits, TYPICAL_DEGREES[rounds] * len(priors) / pool_size)
