"""Belief propagation over a table of P(reading | positive reads)."""

import math

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.likelihood import Likelihoods
from poolplanner.core.layout import Floats, Indices, Layout

_MOST_ROUNDS, _FIRST_AVERAGED = 50, 6
_TOLERANCE = 2e-3
# What an empty pool says hardly depends on the beliefs, so it is asked only once in so many rounds.
_FULL_ROUND = 4
# Odds are kept as a float times a power of this, which is as safe as log-odds without a log per message.
_HUGE = 1e100


def propagate(layout: Layout, assay: Assay, tables: Likelihoods, prevalence: Floats) -> tuple[Floats, Floats]:
    """Runs × samples of each sample's probability, and of the highest probability that it had on the way."""
    # Past its `top` a row is constant, so the distribution of a pool's sum is only needed up to there.
    tail = tables.full[:, -1].copy()
    excess = tables.full - tail[:, None]
    top = np.where(excess != 0, np.arange(excess.shape[1]), 0).max(axis=1, initial=0).astype(np.int32)
    shape = len(prevalence), layout.sample_count
    probability, peak = np.empty(shape), np.zeros(shape)
    channel = float(assay.false_positive), float(assay.sensitivity)
    for_kernel = layout.pool_start, layout.members, tables.rows, excess, tail, top
    _propagate(*for_kernel, *channel, prevalence, probability, peak)
    return probability, peak


@kernel
def _propagate(
    pool_start: Indices,
    members: Indices,
    rows: Indices,
    excess: Floats,
    tail: Floats,
    top: Indices,
    false_positive: float,
    sensitivity: float,
    prevalence: Floats,
    probability: Floats,
    peak: Floats,
) -> None:
    sample_count, widest = probability.shape[1], excess.shape[1]
    most = top.max() if len(top) else 0
    odds, scale, message = np.empty(sample_count), np.empty(sample_count, np.int32), np.empty(len(members))
    mean = np.empty(sample_count)
    lit, dark, bright = np.empty(widest), np.empty(widest), np.empty(widest)
    suffix, prefix = np.zeros((widest + 1, most + 2)), np.zeros(most + 2)

    def chance(sample: int, without: float) -> float:
        """The sample's probability, leaving out a pool whose message is `without`."""
        if scale[sample] != 0:
            return 1.0 if scale[sample] > 0 else 0.0
        return odds[sample] / (odds[sample] + without)

    def weigh_any(size: int, row: int) -> None:
        """Fill `dark` and `bright`, the likelihoods if an aliquot reads 0 and 1, where 1 read is as good as many."""
        none = excess[row, 0]
        for j in range(size):
            none *= 1 - lit[j]
        for j in range(size):
            dark[j], bright[j] = tail[row] + none / (1 - lit[j]), tail[row]

    def weigh(size: int, row: int) -> None:
        """The same for every other reading. `suffix[j, c]` is the likelihood given c reads before aliquot j."""
        last = top[row]
        for c in range(last + 1):
            suffix[size, c], prefix[c] = excess[row, c], 0.0
        suffix[size, last + 1], prefix[0] = 0.0, 1.0
        for j in range(size - 1, 0, -1):
            for c in range(last + 1):
                suffix[j, c] = suffix[j + 1, c] + lit[j] * (suffix[j + 1, c + 1] - suffix[j + 1, c])
            suffix[j, last + 1] = 0.0
        for j in range(size):
            if_dark = if_bright = tail[row]
            below = 0.0
            for c in range(last + 1):
                here = prefix[c]
                if_dark += here * suffix[j + 1, c]
                if_bright += here * suffix[j + 1, c + 1]
                prefix[c] = here + lit[j] * (below - here)
                below = here
            dark[j], bright[j] = if_dark, if_bright

    def update(pool: int, row: int, damped: bool) -> None:
        first, size = pool_start[pool], pool_start[pool + 1] - pool_start[pool]
        for j in range(size):
            belief = chance(members[first + j], message[first + j])
            lit[j] = min(false_positive + belief * (sensitivity - false_positive), 1 - 1e-12)
        if top[row] == 0:
            weigh_any(size, row)
        else:
            weigh(size, row)
        for j in range(size):
            rise = bright[j] - dark[j]
            change = (dark[j] + sensitivity * rise) / ((dark[j] + false_positive * rise) * message[first + j])
            dark[j] = change / math.sqrt(math.sqrt(change)) if damped else change
        for j in range(size):
            sample = members[first + j]
            message[first + j] *= dark[j]
            odds[sample] *= dark[j]
            if odds[sample] > _HUGE:
                odds[sample], scale[sample] = odds[sample] / _HUGE, scale[sample] + 1
            elif odds[sample] < 1 / _HUGE:
                odds[sample], scale[sample] = odds[sample] * _HUGE, scale[sample] - 1
            elif (odds[sample] - 1) * scale[sample] < 0:
                # Fold the scale back, so that it is 0 whenever the odds are within reach of a message.
                back = 1 if scale[sample] > 0 else -1
                odds[sample], scale[sample] = odds[sample] * _HUGE**back, scale[sample] - back

    for run in range(len(rows)):
        odds[:], scale[:], message[:] = prevalence[run] / (1 - prevalence[run]), 0, 1.0
        probability[run], mean[:], settled = prevalence[run], 0.0, False
        for turn in range(_MOST_ROUNDS):
            for pool in range(rows.shape[1]):
                row = rows[run, pool]
                empty = row >= 0 and top[row] == 0 and excess[row, 0] > 0
                if row >= 0 and (turn % _FULL_ROUND == 0 if empty else turn > 0):
                    update(pool, row, not empty)
            if turn == 0:
                continue
            moved = 0.0
            for sample in range(sample_count):
                belief = chance(sample, 1.0)
                moved = max(moved, abs(belief - probability[run, sample]))
                probability[run, sample], peak[run, sample] = belief, max(belief, peak[run, sample])
                mean[sample] += belief * (turn >= _FIRST_AVERAGED)
            settled = moved < _TOLERANCE and turn >= _FULL_ROUND
            if settled:
                break
        if not settled:
            # Beliefs that swing between explanations are sure of each in turn; their mean is not.
            for sample in range(sample_count):
                probability[run, sample] = mean[sample] / (_MOST_ROUNDS - _FIRST_AVERAGED)
