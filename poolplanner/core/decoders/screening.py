"""A first look at each sample: what its own wells say, if all other samples are as the prior has them.

That is a fair probability from a part of the evidence. Few positives come out of it very unlikely, so the
samples that do can be left out of the work that follows.
"""

from dataclasses import dataclass

import numpy as np

from poolplanner.core.decoders.wells import Places, Wells
from poolplanner.core.layout import Floats
from poolplanner.core.readouts.likelihood import LEVELS_PER_CELL, Grid, Likelihood, Singles
from poolplanner.core.statistics import binomial_chances

_CERTAIN = 50.0


@dataclass(frozen=True)
class Screen:
    """Runs × samples of that first `probability`, and the `places` of the candidates.

    For each candidate, `support` is the factor by which its wells raise its odds, and `odds` are its prior
    ones. `against` is the part of the support that comes from wells that are not lit, where positives are
    alike. Where they differ, `cells` is in proportion to the chance of each cell of its load.
    """

    probability: Floats
    places: Places
    support: Floats
    odds: Floats
    against: Floats | None
    cells: Singles | None


def screen(wells: Wells, likelihood: Likelihood, priors: Floats, least_support: float) -> Screen:
    """The candidates are the samples in a lit well that have at least `least_support`."""
    # Wells of low-risk samples say more than those of average ones, and must not be underrated.
    rate, grid, lit = min(priors.mean(), np.median(priors)), likelihood.positives, likelihood.lit
    against = cells = None
    if isinstance(grid, Grid):
        by_cell = wells.spread(np.ones(len(lit), bool), _gains_by_cell(wells, likelihood, grid, rate))
        chances = np.clip(by_cell, -_CERTAIN, _CERTAIN)
        support = np.einsum("pc,c->p", np.exp(chances, out=chances), grid.prior.astype(np.float32))
    else:
        gains = _gains(wells, likelihood, rate)
        dark = wells.spread(~lit, gains)
        support = np.exp(np.clip(dark + wells.spread(lit, gains), -_CERTAIN, _CERTAIN))
    prior_odds = priors / (1 - priors)
    by_run = support.reshape(wells.shape)
    plausible = by_run > (least_support / np.maximum(prior_odds / 0.05, 1)).astype(np.float32)
    places = np.flatnonzero(plausible.ravel() & (wells.spread(lit) > 0))
    if isinstance(grid, Grid):
        cells = by_cell[places] + np.log(grid.prior).astype(np.float32)
        cells = np.exp(np.maximum(cells - cells.max(axis=1, keepdims=True), -_CERTAIN))
    else:
        against = np.exp(np.maximum(dark[places], -_CERTAIN), dtype=np.float64)
    odds = by_run * prior_odds
    odds /= 1 + odds
    own_odds = prior_odds[places % wells.sample_count]
    return Screen(odds, places, support[places].astype(np.float64), own_odds, against, cells)


def _gains(wells: Wells, likelihood: Likelihood, rate: float) -> Floats:
    """By well, the log of how much likelier its reading is if a given member is positive."""
    table = np.exp(likelihood.table, dtype=np.float64)
    present = np.bincount(wells.sizes) > 0
    others = binomial_chances(np.arange(table.shape[1] - 1), np.flatnonzero(present)[:, None] - 1, rate)
    excess = table - table[:, -1:]
    without = table[:, -1:] + np.einsum("rc,sc->rs", excess[:, :-1], others)
    gains = np.log((table[:, -1:] + np.einsum("rc,sc->rs", excess[:, 1:], others)) / without)
    return np.asarray(gains[likelihood.rows, (np.cumsum(present) - 1)[wells.sizes]])


def _gains_by_cell(wells: Wells, likelihood: Likelihood, grid: Grid, rate: float) -> Singles:
    """The same for each cell of the member's load. Other positives can make up for a load that is too small."""
    loads = grid.loads[LEVELS_PER_CELL // 2 :: LEVELS_PER_CELL, None]
    columns = likelihood.columns(loads).T
    alone = grid.blurred.ravel()[likelihood.rows[:, None] * grid.blurred.shape[1] + columns]
    empty = grid.blurred[likelihood.rows, :1]
    nobody = np.maximum((1 - rate) ** (wells.sizes[:, None] - 1.0), 0.05).astype(np.float32)
    by_others = (1 - nobody) * np.einsum("wc,c->w", alone, grid.prior.astype(np.float32))[:, None]
    too_small = np.arange(len(loads)) <= alone.argmax(axis=1)[:, None]
    room = np.where(too_small, by_others, np.minimum(by_others, (1 - nobody) * alone))
    shared = np.log((nobody * alone + room) / (nobody * empty + by_others))
    return np.where(likelihood.lit[:, None], shared, np.log(alone / empty))
