"""A first look at each sample: what its own wells say, if all other samples are as the prior has them.

That is a fair probability from a part of the evidence. Few positives come out of it very unlikely, so the
samples that do can be left out of the work that follows.
"""

from dataclasses import dataclass

import numpy as np

from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.wells import Places, Unsigned, Wells
from poolplanner.core.layout import Flags, Floats
from poolplanner.core.readouts.likelihood import LEVELS_PER_CELL, Grid, Likelihood, Singles
from poolplanner.core.statistics import binomial_chances

_CERTAIN = 50.0
# If large pools were expected to hold several positives, a run with just one would speak against it in every well.
_MOST_OTHERS = 0.7
_LEAST, _MOST = np.float32(1e-28), np.float32(1e28)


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
    """The candidates are the samples that lit wells give at least `least_support`."""
    # Wells of low-risk samples say more than those of average ones, and must not be underrated.
    rate, prior_odds = min(priors.mean(), np.median(priors)), priors / (1 - priors)
    bar = (least_support / np.maximum(prior_odds / 0.05, 1)).astype(np.float32)
    grid, against, cells = likelihood.positives, None, None
    if isinstance(grid, Grid):
        support, places, cells = _by_cell(wells, likelihood, grid, rate, bar)
    else:
        support, places, against = _by_count(wells, likelihood, rate, bar)
    odds = support.reshape(wells.shape) * prior_odds
    odds /= 1 + odds
    own_odds = prior_odds[places % wells.sample_count]
    return Screen(odds, places, support[places].astype(np.float64), own_odds, against, cells)


def _by_count(
    wells: Wells, likelihood: Likelihood, rate: float, bar: Singles
) -> tuple[Singles, Places, Floats]:
    gains, lit = _gains(wells, likelihood, rate), likelihood.lit
    # The trace added to each lit well's gain keeps a sum of them from being 0.
    against, pleas = wells.spread(~lit, gains), wells.spread(lit, gains + 1e-20)
    support = np.exp(np.clip(against + pleas, -_CERTAIN, _CERTAIN))
    places = np.flatnonzero((support.reshape(wells.shape) > bar).ravel() & (pleas != 0))
    return support, places, np.exp(np.maximum(against[places], -_CERTAIN), dtype=np.float64)


def _by_cell(
    wells: Wells, likelihood: Likelihood, grid: Grid, rate: float, bar: Singles
) -> tuple[Singles, Places, Singles]:
    """Any sample may be a positive too weak to show. That is support, but none that the sampler could add to."""
    everywhere = np.arange(wells.run_count * wells.sample_count)
    graph = wells.graph(np.ones(len(wells.runs), bool), everywhere)
    factors, prior = _factors_by_cell(wells, likelihood, grid, rate), grid.prior.astype(np.float32)

    def weigh(places: Places, rows: int) -> tuple[Singles, Singles]:
        sums, cells = np.empty((2, len(places)), np.float32), np.empty((rows + 1, len(prior)), np.float32)
        _weigh_cells(graph.start, graph.links, likelihood.lit, factors, prior, places, sums, cells)
        return sums, cells[1:]

    support, by_lit_wells = weigh(everywhere, 1)[0]
    places = np.flatnonzero(by_lit_wells.reshape(wells.shape) > bar)
    return support, places, weigh(places, len(places))[1]


@kernel
def _weigh_cells(
    start: Unsigned,
    links: Unsigned,
    lit: Flags,
    factors: Singles,
    prior: Singles,
    places: Places,
    sums: Singles,
    cells: Singles,
) -> None:
    """For each place, `sums` gets its support and the part of it that lit wells add.

    `cells` gets the terms of that support, from its second row on as far as it has rows.
    """
    for number in range(len(places)):
        own = np.uint32(number + 1 if number + 1 < len(cells) else len(cells) - 1)
        for cell in range(len(prior)):
            cells[0, cell] = cells[own, cell] = prior[cell]
        for link in range(start[places[number]], start[places[number] + 1]):
            well = links[link]
            for cell in range(len(prior)):
                value = cells[own, cell] * factors[well, cell]
                cells[own, cell] = _LEAST if value < _LEAST else _MOST if value > _MOST else value
            if not lit[well]:
                for cell in range(len(prior)):
                    value = cells[0, cell] * factors[well, cell]
                    cells[0, cell] = _LEAST if value < _LEAST else value
        support = added = np.float32(0)
        for cell in range(len(prior)):
            more = cells[own, cell] - cells[0, cell]
            support, added = support + cells[own, cell], added + (more if more > 0 else np.float32(0))
        sums[0, number], sums[1, number] = support, added


def _gains(wells: Wells, likelihood: Likelihood, rate: float) -> Floats:
    """By well, the log of how much likelier its reading is if a given member is positive."""
    table = np.exp(likelihood.table, dtype=np.float64)
    present = np.bincount(wells.sizes) > 0
    sizes = np.flatnonzero(present)[:, None]
    others = binomial_chances(
        np.arange(table.shape[1] - 1), sizes - 1, np.minimum(rate, _MOST_OTHERS / sizes)
    )
    excess = table - table[:, -1:]
    without = table[:, -1:] + np.einsum("rc,sc->rs", excess[:, :-1], others)
    gains = np.log((table[:, -1:] + np.einsum("rc,sc->rs", excess[:, 1:], others)) / without)
    return np.asarray(gains[likelihood.rows, (np.cumsum(present) - 1)[wells.sizes]])


def _factors_by_cell(wells: Wells, likelihood: Likelihood, grid: Grid, rate: float) -> Singles:
    """That factor, for each cell of the member's load. Other positives can make up for a load that is too small."""
    loads = grid.loads[LEVELS_PER_CELL // 2 :: LEVELS_PER_CELL, None]
    columns = likelihood.columns(loads).T
    alone = grid.blurred.ravel()[likelihood.rows[:, None] * grid.blurred.shape[1] + columns]
    empty, lit = grid.blurred[likelihood.rows, :1], likelihood.lit
    factors, alone, empty = np.ascontiguousarray(alone / empty), alone[lit], empty[lit]
    nobody = np.maximum((1 - rate) ** (wells.sizes[lit, None] - 1.0), 0.05).astype(np.float32)
    by_others = (1 - nobody) * np.einsum("wc,c->w", alone, grid.prior.astype(np.float32))[:, None]
    too_small = np.arange(len(loads)) <= alone.argmax(axis=1)[:, None]
    room = np.where(too_small, by_others, np.minimum(by_others, (1 - nobody) * alone))
    factors[lit] = (nobody * alone + room) / (nobody * empty + by_others)
    return factors
