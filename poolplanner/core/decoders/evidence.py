"""How well a layout explains a run's readings: the logarithm of their chance, whoever the positives are."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.efforts import WEIGHING
from poolplanner.core.decoders.priors import fitted_posterior, priors_of, quiet_days
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.readouts.likelihood import LEVELS_PER_CELL, Grid, Likelihood
from poolplanner.core.statistics import binomial_chances

LOOKS = 3

_RATE_FACTORS = 1.5 ** np.arange(-4, 9)
_DRAWS, _MOST_TOGETHER = 128, 4


def log_evidence(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
) -> Floats:
    """For each row of `readings` (rivals × pools). Rows compare fairly only if they hold the same values."""
    wells, priors = Wells.of(layout, np.atleast_2d(readings), replicates), priors_of(layout, assay, risks)
    found = fitted_posterior(wells, assay, priors, WEIGHING, LOOKS)[0]
    assert found.log_evidence is not None
    return found.log_evidence + quiet_days(found.probability, priors)[1]


def log_foreign(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
) -> float:
    """The same if the pools are of these sizes but have nothing else to do with the layout, or each other."""
    wells = Wells.of(layout, readings[None], replicates)
    likelihood = assay.model.likelihood(assay, wells)
    by_count = _by_positives(likelihood)
    sizes, kinds = np.unique(wells.sizes, return_inverse=True)
    rates = np.minimum(priors_of(layout, assay, risks).mean() * _RATE_FACTORS, 0.9)
    chances = binomial_chances(np.arange(by_count.shape[1]), sizes[:, None], rates[:, None, None])
    chances[..., -1] += np.maximum(1 - chances.sum(axis=2), 0)
    logs = (np.log((by_count * chances[:, kinds]).sum(axis=2)) + likelihood.log_unit).sum(axis=1)
    return float(np.logaddexp.reduce(logs) - np.log(len(logs)))


def _by_positives(likelihood: Likelihood) -> Floats:
    """Wells × the likelihood with 0, 1, … positives of unknown load. The last column is for any more, too."""
    grid = likelihood.positives
    if not isinstance(grid, Grid):
        return np.exp(likelihood.table, dtype=np.float64)[likelihood.rows]
    quantiles = np.searchsorted(np.cumsum(grid.prior), (np.arange(_DRAWS) + 0.5) / _DRAWS)
    loads = grid.loads[quantiles * LEVELS_PER_CELL + LEVELS_PER_CELL // 2]
    together = np.random.default_rng(0).permuted(np.tile(loads, (_MOST_TOGETHER, 1)), axis=1).cumsum(axis=0)
    rows = likelihood.rows
    means = [grid.blurred[rows, likelihood.columns(totals[:, None])].mean(axis=0) for totals in together]
    return np.column_stack((grid.blurred[rows, 0], *means)).astype(np.float64)
