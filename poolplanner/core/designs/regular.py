"""Doubly regular layouts: pool sizes within 1 of each other, degrees within 1, no sample twice in a pool."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import kernel
from poolplanner.core.designs.pairs import separate_pairs
from poolplanner.core.layout import Indices, Layout

# What it costs two samples to share two pools, three pools, or all of their pools.
_PAIR_COST, _TRIPLE_COST, _TWIN_COST = 1, 3, 1000
_MOST_DEGREE_FOR_TRIPLES = 8
_TABLE_BITS = 24
_MOST_POOLS_FOR_PAIRS = 5000
_MOST_DEGREE = 1000


def even_degrees(sample_count: int, transfer_count: int, rng: np.random.Generator) -> Indices:
    """Degrees within 1 of each other that add up to `transfer_count`."""
    low, extra = divmod(transfer_count, sample_count)
    return (low + (rng.permutation(sample_count) < extra)).astype(np.int32)


def regular_layout(
    sample_count: int, pool_count: int, transfer_count: int, rng: np.random.Generator, *, spread: bool = True
) -> Layout:
    """A random doubly regular layout; with `spread`, one in which samples share as few pools as can be had."""
    if transfer_count > _MOST_DEGREE * sample_count and pool_count > sample_count:
        # An exchange takes as long as a sample has pools, and regularity is the same from either side.
        turned = regular_layout(pool_count, sample_count, transfer_count, rng, spread=False)
        return Layout.from_pairs(sample_count, pool_count, turned.member_pools, turned.members)
    degrees = even_degrees(sample_count, transfer_count, rng)
    start = np.concatenate(([0], np.cumsum(degrees))).astype(np.int32)
    owner = np.repeat(np.arange(sample_count, dtype=np.int32), degrees)
    # Dealing the pools out in turn is already doubly regular, and exchanges keep it so.
    pools = rng.permutation(pool_count).astype(np.int32)[np.arange(transfer_count) % pool_count]
    degree = int(degrees.max())
    _shuffle(start, owner, pools, max(2, min(8, 400 // degree)) * transfer_count, rng)
    if spread and degree > 1 and pool_count <= _MOST_POOLS_FOR_PAIRS:
        work = degree * (transfer_count // pool_count + 8)
        moves = min(12 * transfer_count, 30_000_000 // work) + 600 * transfer_count // work
        separate_pairs(start, owner, pools, pool_count, moves, rng)
    if spread and 1 < degree <= _MOST_DEGREE_FOR_TRIPLES:
        keys = rng.integers(0, 2**64, pool_count, np.uint64)
        bits = min(_TABLE_BITS, (128 * transfer_count * degree).bit_length())
        # A fixed allowance that small layouts can use up, plus a part that is linear in the transfers.
        moves = (min(1500 * transfer_count, 1_500_000) + 60 * transfer_count) // degree**2
        _spread(start, owner, pools, keys, bits, moves, rng)
    return Layout.from_pairs(sample_count, pool_count, owner, pools)


@kernel
def _can_exchange(start: Indices, owner: Indices, pools: Indices, first: int, second: int) -> bool:
    """Whether two transfers can trade pools without putting a sample into a pool twice."""
    clashes = 0
    for other in range(start[owner[first]], start[owner[first] + 1]):
        clashes += pools[other] == pools[second]
    for other in range(start[owner[second]], start[owner[second] + 1]):
        clashes += pools[other] == pools[first]
    return clashes == 0


@kernel
def _shuffle(start: Indices, owner: Indices, pools: Indices, moves: int, rng: np.random.Generator) -> None:
    for move in range(moves):
        first, second = move % len(pools), int(rng.random() * len(pools))
        if _can_exchange(start, owner, pools, first, second):
            pools[first], pools[second] = pools[second], pools[first]


@kernel
def _spread(
    start: Indices,
    owner: Indices,
    pools: Indices,
    keys: NDArray[np.uint64],
    bits: int,
    moves: int,
    rng: np.random.Generator,
) -> None:
    """Exchange pools between transfers whenever that does not add to the overlap.

    Each pair, triple and whole set of a sample's pools is tallied under the sum of the pools' random keys,
    so the cost of an exchange does not depend on the size of the layout. A hash collision only makes a good
    place look taken.
    """
    shift = np.uint64(64 - bits)
    tally = np.zeros(1 << bits, np.int32)
    salt = np.uint64(0x9E3779B97F4A7C15)

    def book(transfer: int, end: int, change: int) -> int:
        """Add `change` to the tallies of a transfer with its sample's others before `end`; their cost."""
        key, first = keys[pools[transfer]], start[owner[transfer]]
        whole, cost = key + salt, 0
        for second in range(first, end):
            if second == transfer:
                continue
            pair = key + keys[pools[second]]
            whole += keys[pools[second]]
            cost += _PAIR_COST * tally[pair >> shift]
            tally[pair >> shift] += change
            for third in range(first, second):
                if third != transfer:
                    slot = (pair + keys[pools[third]]) >> shift
                    cost += _TRIPLE_COST * tally[slot]
                    tally[slot] += change
        if end == start[owner[transfer] + 1]:
            cost += _TWIN_COST * tally[whole >> shift]
            tally[whole >> shift] += change
        return cost

    def book_both(first: int, second: int, change: int) -> int:
        return book(first, start[owner[first] + 1], change) + book(second, start[owner[second] + 1], change)

    def alone(transfer: int) -> int:
        """What `book` reports for a transfer that overlaps with nothing but itself."""
        others = start[owner[transfer] + 1] - start[owner[transfer]] - 1
        return _TWIN_COST + _PAIR_COST * others + _TRIPLE_COST * others * (others - 1) // 2

    for transfer in range(len(pools)):
        book(transfer, transfer + 1, 1)
    first, clean = 0, 0
    while moves > 0 and clean < len(pools):
        first = (first + 1) % len(pools)
        if book(first, start[owner[first] + 1], 0) == alone(first):
            clean += 1
            moves -= clean % 8 == 1
            continue
        clean, moves = 0, moves - 1
        second = int(rng.random() * len(pools))
        if not _can_exchange(start, owner, pools, first, second):
            continue
        before = book_both(first, second, -1) - alone(first) - alone(second)
        pools[first], pools[second] = pools[second], pools[first]
        if book_both(first, second, 1) > before:
            book_both(first, second, -1)
            pools[first], pools[second] = pools[second], pools[first]
            book_both(first, second, 1)
