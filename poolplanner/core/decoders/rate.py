"""The positive rate that a run shows, whatever rate was planned.

With every sample's log-odds raised by t, the slope in t of the readings' log-likelihood is the number of
positives that the decoder expects less the number that the prior does. A few decodes give that slope, and
its integral gives the likelihood. The prior on the rate is Jeffreys's.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.efforts import WEIGHING
from poolplanner.core.decoders.posterior import posterior
from poolplanner.core.decoders.priors import priors_of, raised
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Floats, Layout

_POINTS, _MOST_DECODES = 600, 12
# The range is wide enough once the density at its ends is this far below its peak, in logarithms.
_TAIL = 6.0
_LEAST_EXPECTED, _HIGHEST_RATE = 1e-5, 0.999


@dataclass(frozen=True)
class Rate:
    """The share of positives among samples like the run's, with a 95% interval."""

    estimate: float
    lower: float
    upper: float


def positive_rate(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
) -> Rate:
    """From one run's `readings`, a value per pool."""
    wells, priors = Wells.of(layout, readings[None], replicates), priors_of(layout, assay, risks)
    seen = wells.seen()[0]
    count = int(seen.sum())
    if count == 0:
        return Rate(float(priors.mean()), 0.0, 1.0)
    likelihood, planned = assay.model.likelihood(assay, wells), _logit(float(priors[seen].mean()))
    # A few hundred quantiles stand for any number of risks.
    typical = np.quantile(priors[seen], (np.arange(min(count, 400)) + 0.5) / min(count, 400))
    lowest, highest = _logit(_LEAST_EXPECTED / count) - planned, _logit(_HIGHEST_RATE) - planned
    found: dict[float, float] = {}

    def decode_at(shift: float) -> float:
        shift = min(max(shift, lowest), highest)
        chances = posterior(wells, likelihood, raised(priors, math.exp(shift)), WEIGHING).probability[0]
        found[shift] = max(float(chances[seen].sum()), 1e-12)
        return found[shift]

    positives = min(decode_at(0.0), count - 0.5)
    centre, reach = _logit((positives + 0.5) / (count + 1)) - planned, 4 / math.sqrt(positives + 0.5)
    if abs(centre) > min(reach / 4, 0.5):
        decode_at(centre)
    decode_at(centre - reach)
    decode_at(centre + min(reach, 2.5))
    while True:
        shifts, rates, logs = _density(found, typical, count)
        open_below = logs[0] > -_TAIL and shifts[0] > lowest
        open_above = logs[-1] > -_TAIL and shifts[-1] < highest
        if not (open_below or open_above) or len(found) >= _MOST_DECODES:
            break
        span = shifts[-1] - shifts[0]
        decode_at(shifts[0] - span / 2 if open_below else shifts[-1] + min(span / 2, 1.5))
    below = np.cumsum(np.exp(logs))
    lower, upper = np.interp((0.025, 0.975), below / below[-1], rates).tolist()
    likeliest = int(np.argmax(logs - _log_jeffreys(rates)))
    # Readings that are best explained without any positive cannot rule out that there are none.
    estimate = float(rates[likeliest]) if likeliest else 0.0
    return Rate(estimate, min(lower, estimate), max(upper, estimate))


def _density(found: dict[float, float], priors: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Shifts of the log-odds over the range that was decoded, their rates, and the log-density of each."""
    decoded = sorted(found)
    shifts = np.linspace(decoded[0], decoded[-1], _POINTS)
    odds = np.exp(shifts)[:, None] * (priors / (1 - priors))
    rates = (odds / (1 + odds)).mean(axis=1)
    shares = np.clip(np.array([found[shift] for shift in decoded]) / count, 1e-15, 1 - 1e-9)
    shown = 1 / (1 + np.exp(-np.interp(shifts, decoded, np.log(shares / (1 - shares)))))
    slope = count * (shown - rates)
    logs = (np.cumsum(slope) - slope / 2) * (shifts[1] - shifts[0]) + _log_jeffreys(rates)
    return shifts, rates, logs - logs.max()


def _log_jeffreys(rates: Floats) -> Floats:
    """As a density over the log-odds."""
    return np.asarray(0.5 * np.log(rates * (1 - rates)))


def _logit(chance: float) -> float:
    return math.log(chance / (1 - chance))
