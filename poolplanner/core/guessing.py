"""About how many pools a plan will need, without simulating anything."""

import math

from poolplanner.core.layout import Floats

# Pools a sample goes into in typical validated plans, by their rounds.
_DEGREES = {1: 3.8, 2: 2.0}
_POOLS_PER_BIT = {1: 0.75, 2: 0.4}


def likely_pools(priors: Floats, pool_size: int, rounds: int = 1) -> float:
    """The first round's pools: enough to name the positives of a busy run, and to hold each sample often enough."""
    expected = float(priors.sum())
    bits = sum(prior * math.log2(math.e / prior) for prior in priors.tolist()) / expected
    busy = max(expected + 2 * math.sqrt(expected), 2)
    return max(_POOLS_PER_BIT[rounds] * busy * bits, _DEGREES[rounds] * len(priors) / pool_size)
