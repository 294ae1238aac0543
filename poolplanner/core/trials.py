"""How many simulated runs a validation takes. Each budget is a number of runs, never a time."""

import math

from poolplanner.core.assay import Goal
from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_TRIALS
from poolplanner.core.procedure import Procedure

LEAST_TRIALS = 2000

RISK_SHARES = (0.03, 0.01, 0.005, 0.0025, 0.00125, 0.00125)
"""The 5% risk of a wrong bound, as it is spent on successive attempts at validation."""

# With fewer failures allowed than this, the bound lies so far below the rate that good layouts fail.
_LEAST_FAILURES = 60


def least_trials(goal: Goal) -> int:
    """The runs that can tell whether a given layout keeps the promise."""
    return max(LEAST_TRIALS, math.ceil(_LEAST_FAILURES / goal.delta))


def validation_trials(sample_count: int, procedure: Procedure) -> int:
    """For a search. More runs tighten the bound and so save pools; cheap runs are worth more of them."""
    delta = procedure.goal.delta
    failures = min(max(200 * (1000 / sample_count) ** 0.3, 100), 200)
    if procedure.rounds == 2:
        failures = 100
    elif not procedure.assay.adds_up:
        failures = min(failures, 125)
    elif procedure.decoder == "threshold":
        failures *= 3
    if delta < 0.05:
        failures = max(_LEAST_FAILURES, failures * math.sqrt(delta / 0.05))
    trials = max(LEAST_TRIALS, math.ceil(failures / delta / 500) * 500)
    if trials > MAX_TRIALS:
        raise InputError(
            f"Validating a risk δ of {delta:g} takes {trials:,} simulated runs, more than the limit of "
            f"{MAX_TRIALS:,}. Accept a larger δ.",
            field="delta",
        )
    return trials
