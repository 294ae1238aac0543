"""Doubly regular layouts: pool sizes within 1 of each other, degrees within 1, no sample twice in a pool."""

import numpy as np

from poolplanner.core.designs.exchanges import MODULUS, separate_pairs, separate_sets, shuffle
from poolplanner.core.layout import Floats, Indices, Layout

_MOST_DEGREE_FOR_TRIPLES = 8
_TABLE_BITS = 24
_MOST_POOLS_FOR_PAIRS = 5000
_MOST_DEGREE = 1000
_WINDOW = 64
# Risks within this factor of each other are laid out as one class.
_CLASS_WIDTH = 5.0
_MOST_CLASSES = 4


def even_degrees(sample_count: int, transfer_count: int, rng: np.random.Generator) -> Indices:
    """Degrees within 1 of each other that add up to `transfer_count`."""
    low, extra = divmod(transfer_count, sample_count)
    return (low + (rng.permutation(sample_count) < extra)).astype(np.int32)


def regular_layout(
    sample_count: int,
    pool_count: int,
    transfer_count: int,
    rng: np.random.Generator,
    *,
    spread: bool = True,
    risks: Floats | None = None,
) -> Layout:
    """A random doubly regular layout; with `spread`, one in which samples share as few pools as can be had.

    With `risks`, every pool gets an even share of each class of risk. The riskiest are placed first, as far
    apart as if they were alone, and the others are fitted around them.
    """
    if transfer_count > _MOST_DEGREE * sample_count and pool_count > sample_count:
        # An exchange takes as long as a sample has pools, and regularity is the same from either side.
        turned = regular_layout(pool_count, sample_count, transfer_count, rng, spread=False)
        return Layout.from_pairs(sample_count, pool_count, turned.member_pools, turned.members)
    degrees = even_degrees(sample_count, transfer_count, rng)
    order: Indices = np.arange(sample_count, dtype=np.int32)
    class_ends = [sample_count]
    if risks is not None:
        order, class_ends = _by_class(risks)
        degrees = np.sort(degrees)[::-1]
    start = np.concatenate(([0], np.cumsum(degrees))).astype(np.int32)
    owner = np.repeat(np.arange(sample_count, dtype=np.int32), degrees)
    # Dealing the pools out in turn is already doubly regular, and exchanges keep it so.
    pools = rng.permutation(pool_count).astype(np.int32)[np.arange(transfer_count) % pool_count]
    fixed = 0
    for end in start[class_ends].tolist():
        if end > fixed:
            _mix(start, owner, pools[:end], fixed, pool_count, rng, spread)
        fixed = end
    return Layout.from_pairs(sample_count, pool_count, order[owner], pools)


def _by_class(risks: Floats) -> tuple[Indices, list[int]]:
    """The samples from the highest risk to the lowest, and where each class ends among them."""
    order = np.argsort(-risks, kind="stable").astype(np.int32)
    steps = np.floor(np.log(risks.max() / risks[order]) / np.log(_CLASS_WIDTH))
    classes = np.minimum(np.unique(steps, return_inverse=True)[1], _MOST_CLASSES - 1)
    return order, np.cumsum(np.bincount(classes)).tolist()


def _mix(
    start: Indices,
    owner: Indices,
    pools: Indices,
    fixed: int,
    pool_count: int,
    rng: np.random.Generator,
    spread: bool,
) -> None:
    """Rearrange the `pools` of the transfers from `fixed` on."""
    free, degree = len(pools) - fixed, int(np.diff(start).max())
    transfers = start, owner, pools, fixed
    states = rng.integers(1, MODULUS, 3).tolist()
    shuffle(*transfers, max(2, min(8, 400 // degree)) * free, states[0])
    if not spread or degree < 2:
        return
    if pool_count <= _MOST_POOLS_FOR_PAIRS:
        work = degree * (free // pool_count + 8)
        moves = min(12 * free, 30_000_000 // work) + 600 * free // work
        separate_pairs(*transfers, moves, states[1], *_pair_tables(owner, pools, fixed, pool_count))
    if degree <= _MOST_DEGREE_FOR_TRIPLES:
        tally = np.zeros(1 << min(_TABLE_BITS, (128 * len(pools) * degree).bit_length()), np.int32)
        # A fixed allowance that small layouts can use up, plus a part that is linear in the transfers.
        moves = (min(1500 * free, 1_500_000) + 60 * free) // degree**2
        separate_sets(*transfers, moves, states[2], rng.integers(0, 2**59, pool_count), tally)


def _pair_tables(owner: Indices, pools: Indices, fixed: int, pool_count: int) -> tuple[np.ndarray, ...]:
    """The tables that `separate_pairs` keeps up to date, and its room to work in."""
    matrix = Layout.from_pairs(int(owner[-1]) + 1, pool_count, owner[: len(pools)], pools).matrix()
    shared = (matrix @ matrix.T).astype(np.int16).toarray(order="C")
    np.fill_diagonal(shared, 0)
    held = (fixed + np.argsort(pools[fixed:], kind="stable")).astype(np.int32)
    held_start = np.searchsorted(pools[held], np.arange(pool_count + 1)).astype(np.int32)
    slot = np.zeros(len(pools), np.int32)
    slot[held] = np.arange(len(held))
    window = min(_WINDOW, (pool_count + 1) // 2)
    return shared, held, held_start, slot, np.zeros(pool_count, np.bool_), np.zeros(window, np.int32)
