"""Improving a layout by trading pools between transfers, which keeps every pool size and degree.

Transfer t takes sample `owner[t]` to `pools[t]`, and a sample's transfers begin at `start`. Only those from
`fixed` on are traded. The first plan on a machine waits for these kernels to compile, so each does its
bookkeeping in one place, allocates nothing, and steps its own random numbers from `state`. An unsigned index
spares numba the check for a negative one.
"""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import kernel
from poolplanner.core.layout import Flags, Indices

# A Lehmer generator, whose products stay within 64 bits.
MODULUS, _MULTIPLIER = 2**31 - 1, 48271
# What it costs two samples to share two pools, three pools, or all of their pools.
_PAIR_COST, _TRIPLE_COST, _TWIN_COST = 1, 3, 1000
_SALT = 0x1E3779B97F4A7C15
_NEVER = 1 << 28


@kernel
def shuffle(start: Indices, owner: Indices, pools: Indices, fixed: int, moves: int, state: int) -> None:
    """Trade at random, wherever that puts no sample into a pool twice."""
    free = len(pools) - fixed
    for move in range(moves):
        state = state * _MULTIPLIER % MODULUS
        first, second = fixed + move % free, fixed + state % free
        here, there, clashes = pools[first], pools[second], 0
        for other in range(start[owner[first]], start[owner[first] + 1]):
            clashes += pools[other] == there
        for other in range(start[owner[second]], start[owner[second] + 1]):
            clashes += pools[other] == here
        if clashes == 0:
            pools[first], pools[second] = there, here


@kernel
def separate_pairs(
    start: Indices,
    owner: Indices,
    pools: Indices,
    fixed: int,
    moves: int,
    state: int,
    shared: NDArray[np.int16],
    held: Indices,
    held_start: Indices,
    slot: Indices,
    mine: Flags,
    cost: Indices,
) -> None:
    """Trade until few pairs of pools share two samples. `shared` counts the samples that two pools share.

    A move takes a transfer that overlaps, finds the best of a window of pools for it, and trades with the
    member of that pool that loses least by leaving. Its cost does not grow with the number of pools. `held`
    lists the free transfers by pool, with transfer t at `slot[t]`. `mine` and `cost` are room to work in.
    """
    free, window = len(pools) - fixed, len(cost)
    turn, clean = 0, 0
    while moves > 0 and clean < free:
        turn += 1
        transfer = fixed + turn % free
        here, begin, end = pools[transfer], start[owner[transfer]], start[owner[transfer] + 1]
        overlap = 1 + begin - end
        for other in range(begin, end):
            overlap += shared[here, pools[other]]
        if overlap == 0:
            clean += 1
            moves -= clean % 16 == 1
            continue
        clean, moves, state = 0, moves - 1, state * _MULTIPLIER % MODULUS

        first = state % (len(mine) - window + 1)
        for other in range(begin, end):
            mine[pools[other]] = True
            if other != transfer:
                row = np.uint32(pools[other])
                for place in range(window):
                    cost[place] += shared[row, np.uint32(first + place)]
        there, after = 0, _NEVER
        for place in range(window):
            if cost[place] < after and not mine[first + place]:
                there, after = first + place, cost[place]
            cost[place] = 0

        partner, least = 0, _NEVER
        for place in range(held_start[there], held_start[there + 1]):
            change, sample = -1 - shared[here, there], owner[held[place]]
            for other in range(start[sample], start[sample + 1]):
                pool = np.uint32(pools[np.uint32(other)])
                # For a pool that both samples are in, the trade changes nothing.
                change += shared[np.uint32(here), pool] - shared[np.uint32(there), pool] + 1 - 2 * mine[pool]
                change += (pool == here) * _NEVER
            if change < least:
                partner, least = held[place], change
        for other in range(begin, end):
            mine[pools[other]] = False
        if after - overlap + least > 0:
            continue

        for _ in range(2):
            for other in range(start[owner[transfer]], start[owner[transfer] + 1]):
                if other != transfer:
                    pool = np.uint32(pools[other])
                    shared[here, pool] = shared[pool, here] = shared[here, pool] - 1
                    shared[there, pool] = shared[pool, there] = shared[there, pool] + 1
            pools[transfer], held[slot[partner]] = there, transfer
            transfer, partner, here, there = partner, transfer, there, here
        slot[transfer], slot[partner] = slot[partner], slot[transfer]


@kernel
def separate_sets(
    start: Indices,
    owner: Indices,
    pools: Indices,
    fixed: int,
    moves: int,
    state: int,
    keys: NDArray[np.int64],
    tally: Indices,
) -> None:
    """Trade whenever that does not add to the samples that share two, three or all of their pools.

    Each pair, triple and whole set of a sample's pools is tallied under the sum of the pools' random `keys`, so
    the cost of a trade does not depend on the size of the layout. A collision in the `tally`, whose length is a
    power of 2, only makes a good place look taken.
    """
    free, mask = len(pools) - fixed, len(tally) - 1
    booked, turn, clean = 0, 0, 0
    first, second, step, rise = 0, 0, 0, 0
    # A trade goes in steps: 0 looks at a transfer, 1 and 2 take it and its partner out of the tally, 3 and 4 put
    # them back with their pools traded, and 5 to 8 undo that in the same way if it made matters worse.
    while step > 0 or booked < len(pools) or (moves > 0 and clean < free):
        if booked < len(pools):
            transfer, change, end = booked, 1, booked + 1
        else:
            if step == 0:
                turn += 1
                first = fixed + turn % free
            elif step % 4 == 3:
                pools[first], pools[second] = pools[second], pools[first]
            transfer = first if step % 2 == 1 or step == 0 else second
            change = 0 if step == 0 else (step - 1 & 2) - 1
            end = start[owner[transfer] + 1]

        begin, key = start[owner[transfer]], keys[pools[transfer]]
        whole, cost, itself = key + _SALT, 0, change <= 0
        for other in range(begin, end):
            if other != transfer:
                pair = key + keys[pools[other]]
                whole += keys[pools[other]]
                cost += _PAIR_COST * (tally[pair & mask] - itself)
                tally[pair & mask] += change
                for third in range(begin, other):
                    if third != transfer:
                        triple = pair + keys[pools[third]] & mask
                        cost += _TRIPLE_COST * (tally[triple] - itself)
                        tally[triple] += change
        if end == start[owner[transfer] + 1]:
            cost += _TWIN_COST * (tally[whole & mask] - itself)
            tally[whole & mask] += change

        if booked < len(pools):
            booked += 1
        elif step > 0:
            rise += change * cost
            step = 0 if step == 8 or (step == 4 and rise <= 0) else step + 1
        elif cost == 0:
            clean += 1
            moves -= clean % 8 == 1
        else:
            clean, moves, state = 0, moves - 1, state * _MULTIPLIER % MODULUS
            second, step, rise = fixed + state % free, 1, 0
            for other in range(begin, end):
                step *= pools[other] != pools[second]
            for other in range(start[owner[second]], start[owner[second] + 1]):
                step *= pools[other] != pools[first]
