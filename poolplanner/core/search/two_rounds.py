"""The search for the fewest wells on average over a first round and its planned retest.

A smaller first round leaves more to the second, and more care in the second buys success with wells. First
rounds are ranked by the wells that they would take if their failures were just what is allowed. The best one is
then made as thrifty as it can be, or as safe as it must be.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from poolplanner.core.search.probing import Candidate, Found, Prober
from poolplanner.core.search.sizes import starting_point

LEAST_CARE, MOST_CARE = 1 / 16, 2.5

# Failures that are too many by the share x take a share of the wells to undo: so much of x, and of x².
_WELLS_FOR_EXCESS = (0.1, 0.35)
# The least care spares about this share of the second round.
_SPARED = 0.3
_STRIDE, _NEARLY_WHOLE = 1.12, 0.2
# More pools buy success more cheaply than more care, unless they come in steps larger than this share.
_COARSE = 0.08
# Less care is not worth its failures unless it saves this share of the wells.
_LEAST_SAVING = 0.008
# Another validation must promise to save this share, and is too slow where so many samples are retested.
_WORTH_ANOTHER, _LARGE_RETEST = 0.02, 30


def find_two_rounds(prober: Prober) -> Found | None:
    """A plan that passes with much to spare is followed by one attempt at a thriftier one."""
    found = prober.first_validated(_candidates(prober))
    if found is None or found.validation.retests > _LARGE_RETEST or not prober.learn_from(found):
        return found
    other = next(_candidates(prober), found.candidate)
    old, new = (prober.tally(each, 10 / prober.allowed, exactly=True) for each in (found.candidate, other))
    if new.mean_wells > (1 - _WORTH_ANOTHER) * old.mean_wells:
        return found
    return prober.first_validated([other]) or found


def _candidates(prober: Prober) -> Iterator[Candidate]:
    """The best candidate, and after it ever safer ones. There are none if nothing passes."""
    guess, size = starting_point(prober.family, prober.procedure)
    if prober.floor(size) > prober.most:
        return
    first = Candidate(min(max(_snapped(prober, guess, size), prober.floor(size)), prober.most), size)
    ranked = _descend(prober, first)
    best = next((each for each in _ever_safer(prober, ranked, 0.06) if prober.passes(each)), None)
    if best is not None and prober.tally(best, 1).mean_wells < prober.family.sample_count:
        yield from _ever_safer(prober, _thriftier(prober, best) if best == ranked else best, 0.03)


def with_best_care(prober: Prober, first: Candidate) -> Candidate:
    """This first round with the least care that passes, or as it is if none does."""
    if prober.passes(first):
        return _thriftier(prober, first)
    careful = replace(first, care=MOST_CARE)
    return careful if prober.passes(careful) else first


def _thriftier(prober: Prober, best: Candidate) -> Candidate:
    while prober.procedure.designs_retest and best.care > LEAST_CARE:
        other, known = replace(best, care=best.care / 2), prober.tally(best, 1)
        if known.failure_rate > 0.9 * prober.allowed or not prober.passes(other):
            break
        found = prober.tally(other, known.trials)
        if found.mean_wells > (1 - _LEAST_SAVING) * prober.tally(best, found.trials).mean_wells:
            break
        best = other
    return best


def _ever_safer(prober: Prober, candidate: Candidate, growth: float) -> Iterator[Candidate]:
    """This candidate, and then others in growing steps."""
    while True:
        yield candidate
        is_last = candidate.pools >= prober.most
        most_care = MOST_CARE if is_last or _is_coarse(prober, candidate) else 1.0
        if prober.procedure.designs_retest and candidate.care < most_care:
            candidate = replace(candidate, care=min(most_care, 2.5 * candidate.care))
        elif is_last:
            return
        else:
            pools = max(
                candidate.pools + prober.family.channels, prober.rounded(candidate.pools * (1 + growth))
            )
            other = _with_pools(prober, candidate, min(pools, prober.most))
            # After a few steps, it is more pools for each sample that are wanting.
            candidate, growth = (
                other if growth < _STRIDE - 1 else replace(other, size=candidate.size),
                1.8 * growth,
            )


def _descend(prober: Prober, best: Candidate) -> Candidate:
    """Move on in the number of pools, then in their size, for as long as either pays."""
    start = None
    while best != start:
        start = best
        for moves in ((_fewer_pools, _more_pools), (_larger_pools, _smaller_pools)):
            before = best
            for move in moves:
                while (other := move(prober, best)).pools <= prober.most and _beats(prober, other, best):
                    best = other
                if best != before:
                    break
        if best.size == start.size:
            break
    return best


def _more_pools(prober: Prober, old: Candidate) -> Candidate:
    pools = max(old.pools + prober.family.channels, _snapped(prober, old.pools * _STRIDE, old.size))
    return _with_pools(prober, old, pools)


def _fewer_pools(prober: Prober, old: Candidate) -> Candidate:
    pools = min(old.pools - prober.family.channels, _snapped(prober, old.pools / _STRIDE, old.size))
    return _with_pools(prober, old, pools)


def _with_pools(prober: Prober, old: Candidate, pools: int) -> Candidate:
    """Where pools come in coarse steps, their size follows, so that every sample is still in equally many."""
    if not _is_coarse(prober, old) or pools <= prober.family.own_strips * prober.family.channels:
        return Candidate(pools, old.size)
    return Candidate(pools, _size_for(prober, pools, round(_degree(prober, old))))


def _larger_pools(prober: Prober, old: Candidate) -> Candidate:
    whole = _size_for(prober, old.pools, math.floor(_degree(prober, old) + _NEARLY_WHOLE) + 1)
    return replace(old, size=max(old.size, whole))


def _smaller_pools(prober: Prober, old: Candidate) -> Candidate:
    whole = _size_for(prober, old.pools, math.ceil(_degree(prober, old) - _NEARLY_WHOLE) - 1)
    return replace(old, size=min(old.size, whole))


def _is_coarse(prober: Prober, candidate: Candidate) -> bool:
    return prober.family.channels > max(1, _COARSE * candidate.pools)


def _degree(prober: Prober, candidate: Candidate) -> float:
    """The pools that a pooled sample is in, on average."""
    family = prober.family
    return (family.strokes(candidate.pools, candidate.size) - family.own_strips) / family.pooled_count


def _size_for(prober: Prober, pools: int, degree: int) -> int:
    family = prober.family
    size = math.ceil(max(1, degree) * family.pooled_count / family.pool_strips(pools))
    return min(size, family.largest_pool_size)


def _snapped(prober: Prober, pools: float, size: int) -> int:
    """Success jumps where the last samples get one more pool, so such a number is taken for those near it."""
    family = prober.family
    own, degree = (
        family.own_strips,
        round((pools / family.channels - family.own_strips) * size / family.pooled_count),
    )
    whole = family.channels * (own + math.ceil(degree * family.pooled_count / size))
    return whole if abs(whole - pools) <= (_STRIDE - 1) / 2 * pools else prober.rounded(pools)


def _beats(prober: Prober, new: Candidate, old: Candidate) -> bool:
    """On a few runs where that is plain, and on more where it is close."""
    if not prober.possible(new):
        return False
    for failures, margin in ((5, 0.1), (10, 0.05), (20, 0.0)):
        trials = failures / prober.allowed
        ratio = _fair_wells(prober, new, trials) / _fair_wells(prober, old, trials)
        if abs(ratio - 1) >= margin or ratio == 1:
            break
    return ratio < 1


def _fair_wells(prober: Prober, candidate: Candidate, trials: float) -> float:
    """The mean wells that the candidate would take if its failures were just what is allowed.

    Only the second round's wells can be saved by less care, and no care makes up for very many failures.
    """
    tally = prober.tally(candidate, trials, exactly=True)
    excess = (tally.failures + 2) / (prober.allowed * tally.trials + 2)
    if excess > 1:
        linear, square = _WELLS_FOR_EXCESS
        return tally.mean_wells * (1 + linear * (excess - 1) + square * (excess - 1) ** 2)
    return tally.mean_wells - (1 - excess) * _SPARED * tally.retest_wells / tally.trials
