"""The kernels that turn a first round's probabilities into doubts. `retest` says what a doubt is.

They take the samples in doubt: each one's `chance` of being positive, its own Ct in `cts` (nan where that is
unknown, or the readout has none), and its row of `pools`, which ends at a −1.
"""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import inlined, kernel
from poolplanner.core.layout import Flags, Floats

Numbers = NDArray[np.int64]

LONG_SHOT = 0.02
"""Below this chance a sample is a long shot: were it positive, it would be besides the likely ones, not instead."""

# The readings never rule out that a sample is positive besides its rivals.
_LEAST_SLACK = 0.002
# Sampled chances do not add up exactly. So much for each further rival is put down to that.
_BLUR, _MOST_BLUR = 0.02, 0.15
# A positive hides one that is so many cycles weaker for certain, and one that is as much stronger not at all.
_HIDING_CYCLES = 1.25
_RIVAL_CYCLES = 2.0
_MOST_HIDDEN = 0.98


@inlined
def _lesser(one: float, other: float) -> float:
    return one if one < other else other


@kernel
def relate(
    pools: Numbers, chance: Floats, cts: Floats, adds_up: bool, rivals: Flags, slack: Floats, passes: Floats
) -> None:
    """Fill in who are `rivals` to explain the same pool, and each sample's `slack`: the chance that none is positive.

    `passes[i, j]` is the chance that j would not hide i in a well that they share.
    """
    for i in range(len(chance)):
        slack[i], place = 1 - chance[i], 0
        while pools[i, place] >= 0:
            mass, blur = 0.0, -_BLUR
            for j in range(len(chance)):
                if (chance[i] > LONG_SHOT) == (chance[j] > LONG_SHOT) and not abs(
                    cts[i] - cts[j]
                ) > _RIVAL_CYCLES:
                    for other in range(pools.shape[1]):
                        if pools[j, other] == pools[i, place]:
                            rivals[i, j], mass, blur = True, mass + chance[j], blur + _BLUR
            # Where a pool's rivals add up to a whole number, their number is known and only their names are not.
            loose = 1 - mass if mass < 1 else _lesser(mass % 1, 1 - mass % 1)
            loose -= _lesser(blur, _MOST_BLUR)
            slack[i], place = _lesser(slack[i], loose if loose > _LEAST_SLACK else _LEAST_SLACK), place + 1
        for j in range(len(chance)):
            hides = 0.5 + (cts[i] - cts[j]) / (2 * _HIDING_CYCLES)
            hides = chance[j] * (0.0 if hides < 0 else hides if hides < 1 else 1.0)
            if adds_up:
                # A positive that adds a known amount hides nothing. Only doubt about it does.
                hides = _lesser(chance[j], 1 - chance[j]) / 2
            passes[i, j] = 1.0 if rivals[i, j] else 1 - _lesser(hides, _MOST_HIDDEN)


@kernel
def list_doubts(
    chance: Floats,
    rivals: Flags,
    slack: Floats,
    lost: Floats,
    stray: Floats,
    least: float,
    sides: Numbers,
    losses: Floats,
) -> int:
    """Fill in the two `sides` of each doubt that weighs more than `least`, and return their number.

    Both sides are the same sample where it stands against nobody. `losses[d, a, b]` is the chance of a wrong call
    with a clear wells of the first side alone and b of the second. `lost[a]` is the chance that so many wells all
    miss their positive, and `stray[a]` that they all show one which they do not have.
    """
    count = 0
    for i in range(len(chance)):
        for j in range(i, len(chance)):
            first, second = chance[i] * slack[j], chance[j] * slack[i]
            if i == j:
                first, second = chance[i], slack[i]
            elif rivals[i, j]:
                first, second = _lesser(chance[i], 1 - chance[j]), _lesser(chance[j], 1 - chance[i])
            if first <= least or second <= least:
                continue
            for a in range(len(lost)):
                for b in range(len(lost)):
                    # All the wells stay dark, or just those of one side show target.
                    loss = _lesser(first * lost[a], second * lost[b])
                    loss += _lesser(first, second * stray[a] * lost[b]) if a > 0 else 0.0
                    loss += _lesser(second, first * stray[b] * lost[a]) if b > 0 else 0.0
                    losses[count, a, b] = loss
            # Where it takes two wells to be believed, the first gets half the credit.
            unresolved = losses[count, 0, 0]
            losses[count, 1, 0] = _lesser(losses[count, 1, 0], (unresolved + losses[count, 2, 0]) / 2)
            losses[count, 0, 1] = _lesser(losses[count, 0, 1], (unresolved + losses[count, 0, 2]) / 2)
            sides[count, 0], sides[count, 1], count = i, j, count + 1
    return count
