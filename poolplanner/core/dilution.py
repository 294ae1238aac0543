"""Whether pools dilute weak positives so far that no decoder can keep the promise. Nothing is simulated."""

import math

import numpy as np

from poolplanner.core.assay import Goal
from poolplanner.core.detection import share_lost
from poolplanner.core.layout import Floats
from poolplanner.core.procedure import Procedure

# Positives that barely show are often missed too, so those that do not show at all may only take this share of δ.
_SHARE_OF_RISK = 0.25


def failures_by_dilution(procedure: Procedure, sample_count: int, pool_size: int, degree: int) -> float:
    """The share of runs with a positive that fail through positives which show in none of their pools."""
    lost = share_lost(procedure.assay, pool_size, degree)
    return _failures(float(procedure.priors(sample_count).sum()), lost, procedure.goal) if lost > 0 else 0.0


def undiluted_size(procedure: Procedure, sample_count: int, pool_size: int, degree: int) -> int:
    """The largest pool size, up to `pool_size`, at which dilution leaves room for the promise. It may be 1."""
    fine, too_large = 1, pool_size + 1
    while too_large - fine > 1:
        size = (fine + too_large) // 2
        if (
            failures_by_dilution(procedure, sample_count, size, degree)
            <= _SHARE_OF_RISK * procedure.goal.delta
        ):
            fine = size
        else:
            too_large = size
    return fine


def _failures(expected: float, lost_share: float, goal: Goal) -> float:
    """The positives that are lost and those that are not come in independent Poisson numbers."""
    (lost, lost_chances), (seen, seen_chances) = (
        _poisson(expected * lost_share),
        _poisson(expected * (1 - lost_share)),
    )
    fails = lost[:, None] > 2 * goal.epsilon * (lost[:, None] + seen) + 1e-9
    return min(1.0, float(lost_chances @ fails @ seen_chances) / -math.expm1(-expected))


def _poisson(mean: float) -> tuple[Floats, Floats]:
    """The likely counts, and their chances."""
    mean, reach = max(mean, 1e-300), 6 * math.sqrt(mean) + 6
    counts = np.arange(max(0, int(mean - reach)), int(mean + reach), dtype=np.float64)
    logs = counts * math.log(mean) - mean - np.array([math.lgamma(count + 1) for count in counts])
    return counts, np.exp(logs)
