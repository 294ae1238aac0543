"""The wells of a planned second round, chosen by the doubts that they would resolve.

A *doubt* is a pair of explanations of the first round that differ little: sample i is positive instead of j,
or i is positive besides the rest. It ends in a wrong call with the lesser of their two probabilities, unless a
*clear* well tells them apart: one that holds only one of the two, and no other positive that hides it. Even
that well may fail. Wells and transfers have a price, and are made where they remove more of that chance.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.bayes import RETEST_BETWEEN
from poolplanner.core.designs.doubts import LONG_SHOT, list_doubts, relate
from poolplanner.core.designs.resolving import LEVELS, MOST_WELLS, fill_wells
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.procedure import Procedure
from poolplanner.core.readouts.copies import copies_at

Wells = list[tuple[int, ...]]
"""The samples of each well, ascending."""

# The chance of a wrong call that a well must remove, as a share of the risk δ, and a transfer's share of that.
_WELL_PRICE, _TRANSFER_SHARE = 0.22, 0.03
# A doubt below this share of a well's price is left out.
_LEAST_DOUBT = 0.1
# Samples are retested unless they are this close to 0 or to 1, as shares of δ.
_NEARLY_NEGATIVE, _NEARLY_POSITIVE = 0.07, 0.2
# A weak sample goes into no well that would hold fewer of its copies.
_LEAST_COPIES = 5
# The share of wells that are simply wrong, whatever the assay.
_WILD = 0.002
# The work grows with the cube of the samples that are laid out together.
_MOST_TOGETHER = 64
_MOST_WELLS_PER_SAMPLE = 6


def worth_retesting(procedure: Procedure, probability: Floats) -> Flags:
    """A planned round takes place anyway, so it settles smaller doubts than a retest that nobody planned."""
    delta = procedure.goal.delta / math.sqrt(procedure.care)
    low, high = RETEST_BETWEEN
    low, high = min(low, _NEARLY_NEGATIVE * delta), max(high, 1 - _NEARLY_POSITIVE * delta)
    return (probability > low) & (probability < high)


def resolving_wells(
    procedure: Procedure,
    first: Layout,
    marked: Flags,
    probability: Floats,
    own_ct: Floats | None,
    spare: NDArray[np.int64],
) -> Wells:
    """Wells that hold every `marked` sample, none more often than it has `spare` aliquots (but once at least)."""
    samples = np.flatnonzero(marked)
    # A sample that is marked for want of readings may be what spoilt its pools, and would spoil the next too.
    chances, priors = probability[samples], procedure.priors(len(marked))[samples]
    apart = (np.abs(chances - priors) < 1e-4 * priors) | ~worth_retesting(procedure, chances)
    wells: Wells = [(sample,) for sample in samples[apart].tolist()]
    for group in _groups(first, samples[~apart]):
        cts = None if own_ct is None else _steadied(first.twin_groups()[group], own_ct[group])
        chosen = _chosen_wells(procedure, first, group, probability[group], cts, spare[group])
        wells += [tuple(group[well].tolist()) for well in chosen]
        wells += [(sample,) for sample in group[~chosen.any(axis=0)].tolist()]
    return wells


def _chosen_wells(
    procedure: Procedure,
    first: Layout,
    group: NDArray[np.intp],
    chance: Floats,
    cts: Floats | None,
    spare: NDArray[np.int64],
) -> Flags:
    """Wells × the samples of the `group`, which the other arrays are of too."""
    count, price = len(group), _WELL_PRICE * procedure.goal.delta / procedure.care
    rivals, slack, passes = np.zeros((count, count), np.bool_), np.empty(count), np.empty((count, count))
    adds_up = cts is None and procedure.assay.model.tells_amount
    known_cts = np.full(count, np.nan) if cts is None else cts
    relate(first.pools_by_sample[group], chance, known_cts, adds_up, rivals, slack, passes)
    most = count * (count + 1) // 2
    sides, losses = np.empty((most, 2), np.int64), np.empty((most, LEVELS, LEVELS))
    lost, stray = np.power.outer(_error_rates(procedure.assay), np.arange(LEVELS))
    doubts = list_doubts(chance, rivals, slack, lost, stray, _LEAST_DOUBT * price, sides, losses)
    limits = (
        _size_limits(procedure, first, chance, cts),
        np.maximum(np.minimum(spare, _MOST_WELLS_PER_SAMPLE), 1),
    )
    chosen = np.zeros((MOST_WELLS, count), np.bool_)
    room: list[NDArray[Any]] = [np.zeros((rows, count)) for rows in (MOST_WELLS, count, 3)]
    room.append(np.zeros((2, count + 1), np.int64))
    used = fill_wells(losses, sides[:doubts], passes, *limits, price, _TRANSFER_SHARE * price, chosen, *room)
    return chosen[:used]


def _groups(first: Layout, samples: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """The samples in groups small enough to lay out, with those that share pools together where possible."""
    if len(samples) <= _MOST_TOGETHER:
        return [samples] if len(samples) else []
    owners, transfers = first.transfers_of(samples)
    pools = first.sample_pools[transfers]
    # Rivals are what crowds a pool with doubted samples, so each sample goes with its most crowded pool.
    crowding = np.bincount(pools)[pools] * first.pool_count + pools
    home = np.zeros(len(samples), np.int64)
    np.maximum.at(home, owners, crowding)
    ordered = samples[np.argsort(home, kind="stable")]
    return [np.sort(group) for group in np.array_split(ordered, math.ceil(len(samples) / _MOST_TOGETHER))]


def _steadied(twins: NDArray[np.intp], cts: Floats) -> Floats:
    """Samples in the very same pools would have the same Ct, whatever chance made of their estimates."""
    known = ~np.isnan(cts)
    counts = np.bincount(twins, known)[twins]
    sums = np.bincount(twins, np.where(known, cts, 0))[twins]
    return np.divide(sums, counts, out=np.full(len(cts), np.nan), where=counts > 0)


def _size_limits(
    procedure: Procedure, first: Layout, chance: Floats, cts: Floats | None
) -> NDArray[np.int64]:
    """The largest well that each sample may be in. A long shot, whose Ct is a guess, is diluted no more than before."""
    if cts is None:
        return np.full(len(chance), procedure.max_pool_size, np.int64)
    sizes = np.where(
        np.isnan(cts) | (chance < LONG_SHOT),
        first.pool_sizes.max(),
        copies_at(procedure.assay, cts) / _LEAST_COPIES,
    )
    return np.maximum(np.minimum(sizes, procedure.max_pool_size), 1).astype(np.int64)


def _error_rates(assay: Assay) -> tuple[float, float]:
    """How often a small well misses its positive, and how often it shows one that it does not have."""
    lost, stray = 1 - assay.sensitivity + _WILD, 4 * assay.false_positive + _WILD
    if "dropout" in assay.model.inputs:
        lost += assay.dropout
        # Stray target does not often bring the amount that the first round leads one to expect.
        stray += assay.contamination * (0.4 if assay.model.tells_amount else 1.0)
    if "signal_noise" in assay.model.inputs and assay.signal_noise > 0:
        blur = math.erfc(0.5 / assay.signal_noise / math.sqrt(2)) / 2
        lost, stray = lost + blur, stray + blur
    return min(lost, 0.6), min(stray, 0.4)
