"""Calls against the truth. `calls` has `positive`, `retest` and `probability`, shaped like `amounts`."""

from typing import NamedTuple

import numpy as np


class Firm(NamedTuple):
    """The firm calls of one kind that were wrong, and how many their probabilities predict."""

    wrong: int
    predicted: float

    @property
    def allowed(self):
        return 2 * self.predicted + 8


def firm_errors(amounts, calls):
    """For the firm Positive calls, and for the firm Negative ones."""
    positive, negative = calls.positive & ~calls.retest, ~calls.positive & ~calls.retest
    return (
        Firm(int((amounts[positive] == 0).sum()), float((1 - calls.probability[positive]).sum())),
        Firm(int((amounts[negative] > 0).sum()), float(calls.probability[negative].sum())),
    )


def successes(amounts, calls, epsilon=0.1):
    """By run: whether the best estimate has at most 2ε wrong calls for each positive."""
    truth = amounts > 0
    return np.sum(calls.positive != truth, axis=-1) <= 2 * epsilon * truth.sum(axis=-1) + 1e-9


def silently_wrong(amounts, calls):
    """By run: whether a firm call is wrong."""
    return np.any((calls.positive != (amounts > 0)) & ~calls.retest, axis=-1)


def missed_share(amounts, calls):
    """The share of positives that are neither called nor marked for retest."""
    return float(np.mean(~(calls.positive | calls.retest)[amounts > 0]))
