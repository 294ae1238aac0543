"""Each sample's probability under one likelihood and one prior."""

import math
from dataclasses import dataclass, fields

import numpy as np

from poolplanner.core.decoders.belief import bethe_weight, propagate
from poolplanner.core.decoders.screening import screen
from poolplanner.core.decoders.tempering import Drawn, Sampler, Schedule
from poolplanner.core.decoders.wells import Places, Wells
from poolplanner.core.layout import Flags, Floats
from poolplanner.core.readouts.likelihood import Arrivals, Likelihood

# A sampler that has met few of a run's many explanations is too sure of those. So the estimate that came before it
# keeps a say: as much as so many sweeps for each call in doubt among a few positives, and at most this share.
_BELIEF_SAY, _SCREEN_SAY = (16, 1.0), (50, 0.1)
_FEW_POSITIVES = 8
# In large pools beliefs can settle on a wrong explanation too. If they allow for more lost aliquots, they stay open.
_LENIENCE = 0.85
# Beliefs can share a positive out among samples, which flatters readings that no whole ones explain by about this log.
_BETHE_EXCESS = 1.0


@dataclass(frozen=True)
class Care:
    """How much work a run gets. Samples with less than `least_support` from their own wells are left out.

    Where positives are alike, belief propagation comes first. A run then goes to the sampler only if the
    beliefs expect `least_doubt` wrong calls, and it has no more than `most_samples`.
    """

    least_support: float
    schedule: Schedule
    least_doubt: float = 0.0
    most_samples: float = math.inf


@dataclass(frozen=True)
class Posterior:
    """Runs × samples of probabilities and, where positives differ, of their loads (nan for the implausible).

    `log_evidence` is the log of the chance of each run's readings, if it was asked for.
    """

    probability: Floats
    load: Floats | None
    log_evidence: Floats | None = None

    def replace_runs(self, chosen: Flags, others: "Posterior") -> None:
        for field in fields(self):
            if (values := getattr(self, field.name)) is not None:
                values[chosen] = getattr(others, field.name)


def posterior(wells: Wells, likelihood: Likelihood, priors: Floats, care: Care, looks: int = 0) -> Posterior:
    """With some `looks`, the evidence is weighed too."""
    screened = screen(wells, likelihood, priors, care.least_support)
    probability, places = screened.probability, screened.places
    runs, alike = places // wells.sample_count, isinstance(likelihood.positives, Arrivals)
    chosen = np.ones(len(places), bool)
    if alike:
        beliefs = propagate(wells, likelihood, screened)
        probability.ravel()[places] = believed = beliefs.probability
        if wells.sample_count > care.most_samples:
            return Posterior(probability, None)
        chosen = _doubt(believed, runs) >= care.least_doubt
        if not chosen.any() and not looks:
            return Posterior(probability, None)
    before = probability.ravel()[places[chosen]]
    sampler = Sampler(wells, likelihood, screened, chosen)
    drawn = sampler.sample(care.schedule, before if alike else None)
    worth, most = _BELIEF_SAY if alike else _SCREEN_SAY
    say = worth * _doubt(before if alike else drawn.chance, runs[chosen])
    mixed = drawn.chance + most * say / (say + drawn.sweeps) * (before - drawn.chance)
    if alike and care.schedule.ladders > 1:
        lenient = propagate(wells, likelihood, screened, _LENIENCE).probability[chosen]
        mixed += _unmet_share(drawn, runs[chosen]) * (lenient - mixed)
    probability.ravel()[places[chosen]] = sampler.twin_means(mixed)
    load = None
    if not alike:
        load = np.full(wells.shape, np.nan)
        load.ravel()[places] = drawn.load
    if not looks:
        return Posterior(probability, load)
    left_out = probability.copy()
    left_out.ravel()[places] = 0.0
    units = np.bincount(wells.runs, np.broadcast_to(likelihood.log_unit, wells.runs.shape), wells.run_count)
    rest = np.log1p(-priors).sum() - np.log1p(-np.minimum(left_out, 1 - 1e-12)).sum(axis=1) + units
    weight = sampler.log_weight(care.schedule, looks)
    if alike:
        # Each estimate mostly errs by missing explanations, and they miss different ones.
        weight = np.maximum(weight, bethe_weight(wells, likelihood, beliefs) - _BETHE_EXCESS)
    return Posterior(probability, load, weight + rest)


def _doubt(chances: Floats, runs: Places) -> Floats:
    """For each candidate, the wrong calls that its run expects, scaled down to a run of few positives."""
    wrong, positives = np.bincount(runs, np.minimum(chances, 1 - chances)), np.bincount(runs, chances)
    return np.asarray(wrong / np.maximum(positives / _FEW_POSITIVES, 1))[runs]


def _unmet_share(drawn: Drawn, runs: Places) -> Floats:
    """For each candidate, about how much of its run's posterior lies in explanations that no chain has met.

    The scatter between ladders shows how many independent ones they have met. After m, some 2 / m is left.
    """
    scatter, spread = np.bincount(runs, drawn.variance), np.bincount(runs, drawn.chance * (1 - drawn.chance))
    return np.asarray(2 * scatter / (2 * scatter + spread + 0.1))[runs]
