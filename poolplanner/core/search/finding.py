"""The ways into the search."""

from collections.abc import Callable
from dataclasses import replace

from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.procedure import Procedure
from poolplanner.core.progress import Progress, silent
from poolplanner.core.search.classic import best_pool_count
from poolplanner.core.search.one_round import one_round_candidates
from poolplanner.core.search.probing import Candidate, Found, Prober
from poolplanner.core.search.sizes import best_size, starting_point
from poolplanner.core.search.two_rounds import MOST_CARE, find_two_rounds, with_best_care
from poolplanner.core.simulation import Experiment

# Each pool size gets the runs that fit this time, within these numbers. If the least don't fit, none is tried.
_SECONDS_PER_SIZE, _LEAST_RUNS, _MOST_RUNS = 2.0, 20, 400


def find_layout(
    family: Family,
    procedure: Procedure,
    progress: Progress = silent,
    plates: Callable[[int], int] = lambda pools: 1,
) -> Found | None:
    """The validated regular layout with the fewest wells, if any has fewer than there are samples.

    `plates` is how many plates so many pools take.
    """
    prober = Prober(family, procedure, progress)
    if procedure.rounds == 2:
        return find_two_rounds(prober)
    return prober.first_validated(one_round_candidates(prober, plates))


def within_reach(family: Family, procedure: Procedure, progress: Progress = silent) -> bool:
    """A quick look at whether a search would find anything: do many small pools keep the promise?"""
    prober, size = Prober(family, procedure, progress), starting_point(family, procedure)[1]
    pools = prober.most if procedure.rounds == 1 else prober.rounded(prober.most / 2)
    return pools <= prober.most and prober.passes(Candidate(pools, size, MOST_CARE))


def fixed_layout(
    family: Family, procedure: Procedure, pools: int, progress: Progress = silent
) -> tuple[Layout, float]:
    """The layout with so many pools, of the best size, and the care that its planned retest needs."""
    if family.strategy != "regular":
        return family.layout(pools), 1.0
    while family.own_wells and pools < family.least_pools(family.useful_pool_size):
        family = replace(family, own_wells=family.own_wells - 1)
    layout = family.layout(pools)
    trials = min(_MOST_RUNS, Experiment(procedure, ()).affordable_trials(layout, _SECONDS_PER_SIZE))
    if trials < _LEAST_RUNS:
        return layout, 1.0
    prober = Prober(family, procedure, progress)
    best = Candidate(pools, best_size(prober, pools, trials))
    if procedure.designs_retest and trials == _MOST_RUNS:
        best = with_best_care(prober, best)
    return prober.layout(best), best.care


def classic_layout(family: Family, procedure: Procedure, progress: Progress = silent) -> Layout:
    """Individual testing, or Dorfman's groups or a grid at their best pool size."""
    least = family.layout(family.least_pools(family.max_pool_size))
    if family.strategy == "individual":
        return least
    affordable = Experiment(procedure, ()).affordable_trials(least, _SECONDS_PER_SIZE) >= _MOST_RUNS
    return family.layout(best_pool_count(Prober(family, procedure, progress), simulate=affordable))
