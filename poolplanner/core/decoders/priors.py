"""The samples' priors, and runs with more or fewer positives than those make believable."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.posterior import Care, Posterior, posterior
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.statistics import most_likely_seen

_SURPRISE = 1e-3
_MOST_REFITS = 3
# Odds are raised in steps of this factor, so that the runs of a batch can be refitted together.
_STEP = 1.2
# The logarithm of the chance that a run's rate is some particular one far above the planned.
_OTHER_RATE = -5.0
# The same for one below it, and the factors on the odds that are tried for such a quiet day.
_LOWER_RATE, _LOWER_FACTORS = -3.0, 0.6 ** np.arange(1, 11)


def priors_of(layout: Layout, assay: Assay, risks: Floats | None) -> Floats:
    return np.full(layout.sample_count, assay.prevalence) if risks is None else np.asarray(risks, np.float64)


def raised(priors: Floats, factor: float) -> Floats:
    """With every sample's odds multiplied by `factor`."""
    return priors if factor == 1 else np.minimum(priors * factor / (1 + priors * (factor - 1)), 1 - 1e-9)


def quiet_days(probability: Floats, priors: Floats) -> tuple[Floats, Floats]:
    """By run: the factor on the odds that fits far fewer positives than expected, and the log-evidence it gains.

    They are 1 and 0 for any other run. Jensen's inequality bounds that gain without another decode.
    """
    wholes = np.log1p(np.outer(_LOWER_FACTORS - 1, priors)).sum(axis=1)
    gains = np.outer(probability.sum(axis=1), np.log(_LOWER_FACTORS)) - wholes + _LOWER_RATE
    best = np.maximum(gains.max(axis=1), 0)
    return np.where(best > 0, _LOWER_FACTORS[gains.argmax(axis=1)], 1.0), best


def fitted_posterior(
    wells: Wells, assay: Assay, priors: Floats, care: Care, looks: int = 0
) -> tuple[Posterior, Floats]:
    """The posterior, and by run the factor on the prior odds that it was found with.

    A prior that the readings contradict would explain positives away as bad wells.
    """
    found = posterior(wells, assay.model.likelihood(assay, wells), priors, care, looks)
    planned, factors = float(priors.mean()), np.ones(wells.run_count)
    most = max(1, most_likely_seen(wells.sample_count, planned, _SURPRISE))
    crowded = found.probability.sum(axis=1) > most + 0.5
    for _ in range(_MOST_REFITS):
        if not crowded.any():
            break
        rates = np.clip(found.probability.mean(axis=1), planned, max(0.5, planned))
        steps = np.rint(np.log(rates / (1 - rates) * (1 - planned) / planned) / np.log(_STEP))
        crowded &= _STEP**steps > factors
        factors[crowded] = _STEP ** steps[crowded]
        for factor in np.unique(factors[crowded]).tolist():
            chosen = crowded & (factors == factor)
            own = wells.of_runs(chosen)
            refitted = posterior(own, assay.model.likelihood(assay, own), raised(priors, factor), care, looks)
            if found.log_evidence is not None and refitted.log_evidence is not None:
                np.maximum(
                    refitted.log_evidence + _OTHER_RATE, found.log_evidence[chosen], out=refitted.log_evidence
                )
            found.replace_runs(chosen, refitted)
    return found, factors
