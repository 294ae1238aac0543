"""Each sample's probability under one likelihood and one prior."""

from dataclasses import dataclass, fields

import numpy as np

from poolplanner.core.decoders.belief import propagate
from poolplanner.core.decoders.screening import screen
from poolplanner.core.decoders.tempering import Sampler, Schedule
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Flags, Floats
from poolplanner.core.readouts.likelihood import Arrivals, Likelihood


@dataclass(frozen=True)
class Care:
    """How much work a run gets. Samples with less than `least_support` from their own wells are left out.

    Where positives are alike, belief propagation comes first. A run then goes to the sampler only if some
    sample's belief was for a time more than `contested` above what it is called.
    """

    least_support: float
    contested: float
    schedule: Schedule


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
    chosen, begin, load = np.ones(len(places), bool), None, None
    if isinstance(likelihood.positives, Arrivals):
        believed, peak = propagate(wells, likelihood, screened)
        probability.ravel()[places] = believed
        runs = places // wells.sample_count
        contested = np.where(believed < 0.5, peak, 1 - believed) >= care.contested
        chosen = (np.bincount(runs[contested], minlength=wells.run_count) > 0)[runs]
        begin = believed[chosen]
        if not chosen.any() and not looks:
            return Posterior(probability, None)
    sampler = Sampler(wells, likelihood, screened, chosen)
    chance, loads = sampler.sample(care.schedule, begin)
    # Samples in the very same wells have the same probability, whatever chance made of it.
    twins = sampler.twin_groups()
    probability.ravel()[places[chosen]] = (np.bincount(twins, chance) / np.bincount(twins))[twins]
    if begin is None:
        load = np.full(wells.shape, np.nan)
        load.ravel()[places] = loads
    if not looks:
        return Posterior(probability, load)
    left_out = probability.copy()
    left_out.ravel()[places] = 0.0
    units = np.bincount(wells.runs, np.broadcast_to(likelihood.log_unit, wells.runs.shape), wells.run_count)
    rest = np.log1p(-priors).sum() - np.log1p(-np.minimum(left_out, 1 - 1e-12)).sum(axis=1) + units
    return Posterior(probability, load, sampler.log_weight(care.schedule, looks) + rest)
