"""The search for the fewest pools that keep the promise in one round."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from poolplanner.core.bound import theorem_pools
from poolplanner.core.search.probing import Candidate, Prober
from poolplanner.core.search.sizes import larger_sizes, smaller_sizes, starting_point

# Pool counts this close count as a tie, and the bisection stops there.
_TIE = 0.012
_NEAR = 0.12


def one_round_candidates(prober: Prober, plates: Callable[[int], int]) -> Iterator[Candidate]:
    """The best candidate, and after it ever larger ones. There are none if nothing passes."""
    if (best := _fewest(prober)) is None:
        return
    best = Candidate(_smoothed(prober, best), best.size)
    pools, step = _on_fewer_plates(prober, best, plates), prober.family.channels
    growth = _TIE
    while pools <= prober.most:
        yield Candidate(pools, best.size)
        larger = max(prober.rounded(pools * (1 + growth) + step / 2), pools + step)
        pools, growth = min(larger, max(prober.most, pools + 1)), 1.7 * growth


def _fewest(prober: Prober) -> Candidate | None:
    if (first := _first_that_works(prober)) is None:
        return None
    pools, size = first.pools, first.size
    for sizes in (larger_sizes(prober.family, size), smaller_sizes(prober.family, pools, size)):
        for other in sizes:
            fewer = min(pools - prober.family.channels, prober.rounded(pools * (1 - 2 * _TIE)))
            if other < size and not prober.passes(Candidate(pools, other)):
                break
            if prober.passes(Candidate(fewer, other)):
                pools = _least(prober, other, fewer, 0.04) or fewer
            elif other > size:
                break
            size = other  # Fewer pools, or as few with fewer transfers.
        if size != first.size:
            break
    return Candidate(pools, size)


def _smoothed(prober: Prober, best: Candidate) -> int:
    """One unlucky trial can end a bisection, so a line through all nearby failure rates, as logs, has the last word."""
    near = {
        pools: tally
        for pools, tally in prober.tried(best.size).items()
        if abs(pools - best.pools) <= _NEAR * best.pools and tally.failures
    }
    if len(near) < 3:
        return best.pools
    rates, failures = np.array([(tally.failure_rate, tally.failures) for tally in near.values()]).T
    slope, offset = np.polyfit(list(near), np.log(rates), 1, w=np.sqrt(failures))
    if slope >= 0:
        return best.pools
    pools = prober.rounded((math.log(prober.allowed) - offset) / slope + 0.2 * prober.family.channels)
    return min(max(pools, min(near)), max(near))


def _on_fewer_plates(prober: Prober, best: Candidate, plates: Callable[[int], int]) -> int:
    """The bisection stops short of single pools, which may leave a plate all but empty."""
    for fewer in range(best.pools, prober.rounded(best.pools * (1 - _TIE)) - 1, -prober.family.channels):
        if plates(fewer) < plates(best.pools):
            return fewer if prober.passes(Candidate(fewer, best.size)) else best.pools
    return best.pools


def _first_that_works(prober: Prober) -> Candidate | None:
    family, procedure = prober.family, prober.procedure
    guess, size = starting_point(family, procedure)
    if procedure.decoder == "threshold":
        guess = 0.48 * theorem_pools(family.sample_count, procedure.assay, procedure.goal)
    if (pools := _least(prober, size, prober.rounded(guess), 0.1)) is not None:
        return Candidate(pools, size)
    for other in (size // 2, size // 4, size // 8):
        if other >= 2 and prober.passes(Candidate(prober.most, other)):
            return Candidate(_least(prober, other, prober.most, 0.1) or prober.most, other)
    return None


def _least(prober: Prober, size: int, guess: int, stride: float) -> int | None:
    """The fewest pools of this size that pass: stride out from `guess` to a bracket, then bisect."""
    step = prober.family.channels
    failing, passing = prober.floor(size) - step, None
    pools, bracketed = min(max(guess, failing + step), prober.most), False
    while failing < pools <= prober.most:
        if prober.passes(Candidate(pools, size)):
            passing = pools
        else:
            failing, bracketed = pools, True
        if passing is None:
            pools = min(max(pools + step, prober.rounded(pools * (1 + stride))), prober.most)
        elif passing - failing <= max(step, _TIE * passing):
            break
        elif bracketed:
            pools = step * math.ceil((failing + passing) / 2 / step)
        else:
            pools = max(min(pools - step, prober.rounded(pools / (1 + stride))), failing + step)
        stride *= 1.6
    return passing
