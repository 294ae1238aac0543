"""Binomial bounds and tails."""

from functools import lru_cache

import numpy as np
from scipy.special import bdtrc, betaincinv, gammaln, xlog1py, xlogy

from poolplanner.core.layout import Floats


def lower_bound(successes: int, trials: int, risk: float = 0.05) -> float:
    """The one-sided Clopper-Pearson bound, which the true rate lies below with chance at most `risk`."""
    return float(betaincinv(successes, trials - successes + 1, risk)) if successes else 0.0


def upper_bound(successes: int, trials: int, risk: float = 0.05) -> float:
    return 1 - lower_bound(trials - successes, trials, risk)


@lru_cache(maxsize=64)
def most_likely_seen(trials: int, chance: float, risk: float) -> int:
    """The least count that Binomial(`trials`, `chance`) exceeds with probability at most `risk`."""
    low, high = 0, trials
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if bdtrc(middle, trials, chance) <= risk else (middle + 1, high)
    return low


def binomial_pmf(trials: int, chance: float) -> Floats:
    """P(0), P(1), … P(`trials`)."""
    hits = np.arange(trials + 1)
    ways = gammaln(trials + 1) - gammaln(hits + 1) - gammaln(trials - hits + 1)
    return np.asarray(np.exp(ways + xlogy(hits, chance) + xlog1py(trials - hits, -chance)))
