"""The search for the fewest wells on average over a first round and its planned retest.

A smaller first round leaves more to the second, and more care in the second buys success with wells. First
rounds are ranked by the wells that they would take if their failures were just what is allowed. The best one's
care is then set so that they are.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from poolplanner.core.search.probing import Candidate, Prober
from poolplanner.core.search.sizes import smaller_sizes, starting_point

CARES = (0.06, 0.12, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0)

# Cutting the failures to 1/e takes about this share of the wells.
_WELLS_PER_FOLD = 0.12
_STRIDE, _SIZE_STEP = 1.12, 0.85


def two_round_candidates(prober: Prober) -> Iterator[Candidate]:
    """The best candidate, and after it ever safer ones. There are none if nothing passes."""
    if (best := _best(prober)) is None:
        return
    for attempt, care in enumerate(cares_from(prober, best.care)):
        if attempt and (attempt % 2 == 0 or care == best.care):
            best = _more_pools(prober, best, 1 + 0.04 * attempt)
        best = replace(best, care=care)
        if best.pools > prober.most:
            return
        yield best


def cares_from(prober: Prober, care: float) -> Iterator[float]:
    """This care, those above it, and then the greatest again and again."""
    cares = [each for each in _cares(prober) if each >= care]
    yield from cares
    while True:
        yield cares[-1]


def least_care(prober: Prober, first: Candidate) -> Candidate | None:
    """This first round with the least care that passes, if any does."""
    cares = _cares(prober)
    failing, passing, place = -1, len(cares), cares.index(1.0)
    while passing - failing > 1:
        if prober.passes(replace(first, care=cares[place])):
            passing = place
        else:
            failing = place
        place = (failing + passing + 1) // 2 if passing == len(cares) else (failing + passing) // 2
    return replace(first, care=cares[passing]) if passing < len(cares) else None


def _cares(prober: Prober) -> tuple[float, ...]:
    return CARES if prober.procedure.designs_retest else (1.0,)


def _best(prober: Prober) -> Candidate | None:
    guess, size = starting_point(prober.family, prober.procedure)
    if prober.floor(size) > prober.most:
        return None
    first = _descend(
        prober, Candidate(min(max(_snapped(prober, guess, size), prober.floor(size)), prober.most), size)
    )
    stride = _STRIDE
    # No care finds a positive that the first round lost altogether. That takes more pools.
    while (best := least_care(prober, first)) is None and first.pools < prober.most:
        first, stride = _more_pools(prober, first, stride), stride**1.5
        first = replace(first, pools=min(first.pools, prober.most))
    if best is None or prober.tally(best, 1).mean_wells >= prober.family.sample_count:
        return None
    return best


def _descend(prober: Prober, best: Candidate) -> Candidate:
    """Move on in the number of pools, then in their size, for as long as either pays."""
    start = None
    while best != start:
        start = best
        for move in (_more_pools, _fewer_pools, _larger_pools, _smaller_pools):
            while (other := move(prober, best)).pools <= prober.most and _beats(prober, other, best):
                best = other
    return best


def _more_pools(prober: Prober, old: Candidate, stride: float = _STRIDE) -> Candidate:
    return replace(
        old, pools=max(old.pools + prober.family.channels, _snapped(prober, old.pools * stride, old.size))
    )


def _fewer_pools(prober: Prober, old: Candidate) -> Candidate:
    return replace(
        old, pools=min(old.pools - prober.family.channels, _snapped(prober, old.pools / _STRIDE, old.size))
    )


def _snapped(prober: Prober, pools: float, size: int) -> int:
    """Success jumps where the last samples get one more pool, so such a number is taken for those near it."""
    family = prober.family
    own, per_degree = family.own_strips * family.channels, family.pooled_count / size * family.channels
    whole = own + family.channels * math.ceil(
        round((pools - own) / per_degree) * per_degree / family.channels
    )
    return whole if abs(whole - pools) <= (_STRIDE - 1) / 2 * pools else prober.rounded(pools)


def _larger_pools(prober: Prober, old: Candidate) -> Candidate:
    return replace(old, size=min(prober.family.largest_pool_size, math.ceil(old.size / _SIZE_STEP**2)))


def _smaller_pools(prober: Prober, old: Candidate) -> Candidate:
    return replace(old, size=next(smaller_sizes(prober.family, old.pools, old.size, _SIZE_STEP**2), old.size))


def _beats(prober: Prober, new: Candidate, old: Candidate) -> bool:
    """On a few runs where that is plain, and on more where it is close."""
    if not prober.possible(new):
        return False
    for failures, margin in ((4, 0.12), (12, 0.0)):
        trials = failures / prober.allowed
        ratio = _fair_wells(prober, new, trials) / _fair_wells(prober, old, trials)
        if abs(ratio - 1) >= margin or ratio == 1:
            break
    return ratio < 1


def _fair_wells(prober: Prober, candidate: Candidate, trials: float) -> float:
    """The mean wells that the candidate would take if its failures were just what is allowed."""
    tally = prober.tally(candidate, trials)
    excess = (tally.failures + 2) / (prober.allowed * tally.trials + 2)
    return tally.mean_wells * (1 + _WELLS_PER_FOLD * max(excess - 1, math.log(excess)))
