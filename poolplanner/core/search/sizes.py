"""Which pool sizes are worth trying, and the best of them for a given number of pools."""

import math
from collections.abc import Iterator

from poolplanner.core.designs.family import Family
from poolplanner.core.dilution import undiluted_size
from poolplanner.core.guessing import TYPICAL_DEGREES, likely_pools
from poolplanner.core.layout import Floats
from poolplanner.core.procedure import Procedure
from poolplanner.core.search.probing import Candidate, Prober
from poolplanner.core.tally import Tally

_STEP = 0.75
# The positives in a pool at which it tells most, for readings that add up and for the others.
_POSITIVES_PER_POOL = {True: 2.0, False: 0.8}
# A failure rate below this share of δ is as good as none, so that fewer transfers decide.
_NEGLIGIBLE = 0.1


def starting_point(family: Family, procedure: Procedure) -> tuple[float, int]:
    """The number and size of the pools to try first. A poor guess costs time, not pools."""
    size, degree = _telling_size(family, procedure), round(TYPICAL_DEGREES[procedure.rounds])
    size = min(size, max(degree + 1, undiluted_size(procedure, family.sample_count, size, degree)))
    pools = likely_pools(_pooled_priors(family, procedure), size, procedure.rounds)
    return pools + family.own_strips * family.channels, size


def _telling_size(family: Family, procedure: Procedure) -> int:
    """The size at which one pool tells most."""
    if procedure.decoder == "threshold":
        return family.useful_pool_size
    size = _POSITIVES_PER_POOL[procedure.assay.adds_up] / float(_pooled_priors(family, procedure).mean())
    return min(family.useful_pool_size, max(2, round(size)))


def _pooled_priors(family: Family, procedure: Procedure) -> Floats:
    return procedure.priors(family.sample_count)[~family.apart[family.strips]]


def larger_sizes(family: Family, size: int) -> Iterator[int]:
    while size < family.largest_pool_size:
        size = min(family.largest_pool_size, math.ceil(size / _STEP))
        yield size


def smaller_sizes(family: Family, pools: int, size: int) -> Iterator[int]:
    """They start below the size that the pools really have, which time or volume may hold under `size`."""
    size = math.ceil((family.strokes(pools, size) - family.own_strips) / family.pool_strips(pools))
    while size > 2:
        size = int(size * _STEP)
        yield size


def best_size(prober: Prober, pools: int, trials: int) -> int:
    """The size at which so many pools do best, judged on `trials` runs each."""
    family = prober.family
    least = math.ceil(family.pooled_count / family.pool_strips(pools))
    first = best = max(least, _telling_size(family, prober.procedure))
    if not prober.possible(Candidate(pools, best)):
        return best
    for sizes in (smaller_sizes(family, pools, first), larger_sizes(family, first)):
        for size in (max(size, least) for size in sizes):
            old, new = (prober.tally(Candidate(pools, each), trials) for each in (best, size))
            if _is_better(prober, new, old, size < best):
                best = size
            elif size == least or _is_better(prober, old, new, False) or size > best:
                break
        if best != first:
            break
    return best


def _is_better(prober: Prober, new: Tally, old: Tally, less_work: bool) -> bool:
    """Clearly so, or with `less_work` no worse in any way that matters."""
    if max(new.failure_rate, old.failure_rate) <= _NEGLIGIBLE * prober.procedure.goal.delta:
        return new.mean_wells < old.mean_wells or (less_work and new.mean_wells == old.mean_wells)
    if prober.procedure.rounds == 2 and max(new.failure_rate, old.failure_rate) <= prober.allowed:
        return new.mean_wells < old.mean_wells
    gain, noise = _loss(old) - _loss(new), math.sqrt(min(_loss(old), 0.25) / old.trials)
    return gain > noise


def _loss(tally: Tally) -> float:
    """Where nearly all runs fail, the share of wrong calls still tells two sizes apart."""
    wrong = tally.positives - tally.found + tally.false_alarms
    return tally.failure_rate + tally.failure_rate * wrong / max(tally.positives, 1)
