"""Binomial bounds and tails."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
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


def binomial_chances(hits: ArrayLike, trials: ArrayLike, chance: Floats | float) -> Floats:
    """The chance of so many `hits` in so many `trials`, which broadcast. It is 0 for what cannot be."""
    misses = np.subtract(trials, hits)
    possible = np.greater_equal(hits, 0) & (misses >= 0)
    hit, missed = np.where(possible, hits, 0), np.where(possible, misses, 0)
    ways = gammaln(hit + missed + 1) - gammaln(hit + 1) - gammaln(missed + 1)
    return np.where(possible, np.exp(ways + xlogy(hit, chance) + xlog1py(missed, -chance)), 0.0)
