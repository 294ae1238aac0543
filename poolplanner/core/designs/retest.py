"""The wells of a planned second round, chosen by the doubts that they would resolve.

A *doubt* is a pair of explanations of the first round that differ little: sample i is positive instead of j,
or i is positive besides the rest. With probabilities a and b, it leads to a wrong call with a chance of at most
√(ab), which each well that tells the two apart multiplies by the Bhattacharyya coefficient of its readings.
Wells are added while they remove more of that chance than a well is worth.
"""

import math

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.bayes import RETEST_BETWEEN
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.procedure import Procedure

Wells = list[tuple[int, ...]]
"""The samples of each well, ascending."""

# The chance of a wrong call that a well, and a transfer into it, must remove, as shares of the risk δ.
_WELL_WORTH, _TRANSFER_WORTH = 0.2, 0.01
# Samples are retested unless they are this close to 0 or to 1, as shares of δ.
_NEARLY_NEGATIVE, _NEARLY_POSITIVE = 0.2, 0.3
# The readings never rule out that a sample is positive besides its rivals.
_LEAST_SLACK = 0.01
# Own Cts this close cannot be told apart in a shared well.
_ALIKE_CYCLES = 1.0
# The work grows with the cube of the samples that are laid out together.
_MOST_TOGETHER = 64
_MOST_WELLS_PER_SAMPLE = 4


def worth_retesting(procedure: Procedure, probability: Floats) -> Flags:
    """A planned round takes place anyway, so it settles smaller doubts than a retest that nobody planned."""
    delta = procedure.goal.delta / procedure.care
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
    samples, delta = np.flatnonzero(marked), procedure.goal.delta / procedure.care
    # A sample that is marked for want of readings may be what spoilt its pools, and would spoil the next too.
    unread = np.isclose(probability, procedure.priors(len(marked)), rtol=1e-3, atol=0)
    apart = (unread | ~worth_retesting(procedure, probability))[samples]
    wells: Wells = [(sample,) for sample in samples[apart].tolist()]
    for group in _groups(first, samples[~apart]):
        owners, transfers = first.transfers_of(group)
        pools, columns = np.unique(first.sample_pools[transfers], return_inverse=True)
        within = np.zeros((len(group), len(pools)))
        within[owners, columns] = 1
        cts = None if own_ct is None else own_ct[group]
        doubts, hides, rivals = _doubts(procedure, within, probability[group], cts)
        most = np.clip(spare[group], 1, _MOST_WELLS_PER_SAMPLE)
        chosen = np.zeros((int(most.sum()), len(group)), np.bool_)
        worth = _WELL_WORTH * delta, _TRANSFER_WORTH * delta
        clear = 1 - _confusion(procedure)
        _choose(doubts, hides, hides * ~rivals, clear, *worth, procedure.max_pool_size, most, chosen)
        wells += [tuple(group[well].tolist()) for well in chosen[chosen.any(axis=1)]]
        wells += [(sample,) for sample in group[~chosen.any(axis=0)].tolist()]
    return wells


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


def _doubts(
    procedure: Procedure, within: Floats, chance: Floats, cts: Floats | None
) -> tuple[Floats, Floats, Flags]:
    """For samples × pools `within` the first round, three tables of samples × samples.

    They are the weight of each doubt (the diagonal is "besides the rest"), the chance that j would hide i in
    a shared well, and who are rivals for the same pool.
    """
    mass = np.einsum("s,sp->p", chance, within)
    # Where a pool's doubted samples add up to a whole number, their number is known and only their names are not.
    loose = np.abs(mass - np.maximum(np.rint(mass), 1))
    slack = np.where(within > 0, loose, 1.0).min(axis=1, initial=1.0)
    slack = np.minimum(np.maximum(slack, _LEAST_SLACK), 1 - chance)
    rivals = np.einsum("ip,jp->ij", within, within) > 0
    hides = np.full(rivals.shape, 0.5 if procedure.assay.model.tells_amount else 1.0)
    if cts is not None:
        later = cts[:, None] - cts
        rivals &= ~(np.abs(later) > 2 * _ALIKE_CYCLES)
        hides = np.where(later < -_ALIKE_CYCLES, 0.0, 1.0)
    instead = np.minimum(chance[:, None], 1 - chance)
    besides = np.sqrt(chance * slack)
    doubts = np.where(rivals, np.sqrt(instead * instead.T), besides[:, None] * besides)
    np.fill_diagonal(doubts, besides)
    return doubts, hides * chance, rivals


def _confusion(procedure: Procedure) -> float:
    """The Bhattacharyya coefficient of a well with a positive in it and of one without."""
    assay = procedure.assay
    lost, stray = 1 - assay.sensitivity, assay.false_positive
    if "dropout" in assay.model.inputs:
        lost += assay.dropout
        # Stray target seldom brings the amount that the first round leads one to expect.
        stray += assay.contamination * (0.15 if assay.model.tells_amount else 1.0)
    blur = 0.0
    if "signal_noise" in assay.model.inputs and assay.signal_noise > 0:
        blur = math.exp(-1 / (8 * assay.signal_noise**2))
    return min(0.7, math.sqrt(lost + 0.001) + math.sqrt(stray) + blur)


@kernel
def _choose(
    doubts: Floats,
    hides: Floats,
    strangers_hide: Floats,
    clear: float,
    well_worth: float,
    transfer_worth: float,
    max_size: int,
    most: NDArray[np.int64],
    chosen: Flags,
) -> None:
    """Fill `chosen`, wells × samples, one well and one sample at a time. `doubts` is used up.

    A well removes the share `clear` of a doubt, unless another positive in it hides the answer. Of rivals only
    one is positive, so in "i instead of j" only `strangers_hide` i.
    """
    count = len(doubts)
    uses, members = np.zeros(count, np.int64), np.zeros(count, np.int64)
    # By sample, were it in the well: the chances that it shows, and its doubts against those outside the well.
    shows, shows_besides, against = np.zeros(count), np.zeros(count), np.zeros(count)
    for well in range(len(chosen)):
        for i in range(count):
            shows[i], shows_besides[i], against[i] = clear, clear, -doubts[i, i]
            for j in range(count):
                against[i] += doubts[i, j]
        size, gain = 0, 0.0
        while size < max_size:
            best, best_gain = -1, gain
            for new in range(count):
                if chosen[well, new] or uses[new] == most[new]:
                    continue
                # A sample that is in no well yet would otherwise take one of its own.
                total = shows[new] * against[new] + shows_besides[new] * doubts[new, new]
                total += well_worth / 2 if uses[new] == 0 else -transfer_worth
                for place in range(size):
                    i = members[place]
                    total += shows[i] * (1 - strangers_hide[i, new]) * (against[i] - doubts[i, new])
                    total += shows_besides[i] * (1 - hides[i, new]) * doubts[i, i]
                if total > best_gain:
                    best, best_gain = new, total
            if best < 0:
                break
            chosen[well, best], members[size] = True, best
            size, gain = size + 1, 0.0
            for i in range(count):
                if i != best:
                    shows[i] *= 1 - strangers_hide[i, best]
                    shows_besides[i] *= 1 - hides[i, best]
                    against[i] -= doubts[i, best]
                if chosen[well, i]:
                    gain += shows[i] * against[i] + shows_besides[i] * doubts[i, i]
        needed = gain > well_worth
        for place in range(size):
            needed = needed or uses[members[place]] == 0
        for place in range(size):
            i = members[place]
            chosen[well, i] = needed
            uses[i] += 1
            doubts[i, i] *= 1 - shows_besides[i]
            for j in range(count):
                if not chosen[well, j]:
                    doubts[i, j] *= 1 - shows[i]
                    doubts[j, i] = doubts[i, j]
        if not needed:
            break
