"""Exchanging transfers until few pairs of pools share two samples."""

import numpy as np

from poolplanner.core.compiled import kernel
from poolplanner.core.layout import Indices

_WINDOW = 64


@kernel
def separate_pairs(
    start: Indices, owner: Indices, pools: Indices, pool_count: int, moves: int, rng: np.random.Generator
) -> None:
    """Rearrange `pools`, where transfer t takes sample `owner[t]` to `pools[t]`. Sizes and degrees stay.

    A move takes a transfer that overlaps, finds the best of a window of pools for it, and trades with the
    member of that pool that loses least by leaving. Its cost does not grow with the number of pools.
    """
    shared = np.zeros((pool_count, pool_count), np.int16)  # The samples that two pools have in common.
    sizes = np.zeros(pool_count, np.int32)
    held = np.empty((pool_count, len(pools) // pool_count + 1), np.int32)
    slot = np.empty(len(pools), np.int32)
    mine = np.zeros(pool_count, np.bool_)
    window = min(_WINDOW, (pool_count + 1) // 2)
    cost = np.empty(window, np.int32)

    def book(transfer: int, end: int, change: int) -> None:
        for other in range(start[owner[transfer]], end):
            if other != transfer:
                shared[pools[transfer], pools[other]] += change
                shared[pools[other], pools[transfer]] += change

    def move(transfer: int, pool: int) -> None:
        book(transfer, start[owner[transfer] + 1], -1)
        pools[transfer] = pool
        book(transfer, start[owner[transfer] + 1], 1)

    def best_pool(transfer: int) -> tuple[int, int]:
        """The pool of a random window that overlaps least with the sample's others, and by how much."""
        first = int(rng.random() * (pool_count - window + 1))
        cost[:] = 0
        for other in range(start[owner[transfer]], start[owner[transfer] + 1]):
            if other != transfer:
                row = shared[pools[other], first : first + window]
                for place in range(window):
                    cost[place] += row[place]
        best, least = -1, 1 << 30
        for place in range(window):
            if cost[place] < least and not mine[first + place]:
                best, least = first + place, cost[place]
        return best, least

    def best_partner(here: int, there: int) -> tuple[int, int]:
        """The transfer into `there` that adds the least overlap by going `here` instead, and how much."""
        best, least = -1, 1 << 30
        for partner in held[there, : sizes[there]]:
            change = 0
            for other in range(np.uint32(start[owner[partner]]), np.uint32(start[owner[partner] + 1])):
                pool = np.uint32(pools[other])
                # For a pool that both samples are in, the trade changes nothing.
                change += shared[np.uint32(here), pool] - shared[np.uint32(there), pool] + 1 - 2 * mine[pool]
                change += (pool == here) << 28
            change -= shared[here, there] + 1
            if change < least:
                best, least = partner, change
        return best, least

    for transfer in range(len(pools)):
        book(transfer, transfer, 1)
        slot[transfer] = sizes[pools[transfer]]
        held[pools[transfer], slot[transfer]] = transfer
        sizes[pools[transfer]] += 1
    transfer, clean = 0, 0
    while moves > 0 and clean < len(pools):
        transfer = (transfer + 1) % len(pools)
        here, own = pools[transfer], pools[start[owner[transfer]] : start[owner[transfer] + 1]]
        overlap = 1 - len(own)
        for pool in own:
            overlap += shared[here, pool]
        if overlap == 0:
            clean += 1
            moves -= clean % 16 == 1
            continue
        clean, moves = 0, moves - 1
        for pool in own:
            mine[pool] = True
        there, after = best_pool(transfer)
        partner, change = best_partner(here, there) if there >= 0 else (-1, 1)
        for pool in own:
            mine[pool] = False
        if partner >= 0 and after - overlap + change <= 0:
            move(transfer, there)
            move(partner, here)
            held[there, slot[partner]], held[here, slot[transfer]] = transfer, partner
            slot[transfer], slot[partner] = slot[partner], slot[transfer]
