"""Parallel tempering over the few samples that the readings leave open.

Belief propagation is overconfident where samples share several pools, and does not apply to Ct. This
sampler draws from the posterior itself. A positive sample carries a load from a grid; counts are the case of
a single load of 1.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from poolplanner.core.compiled import kernel
from poolplanner.core.layout import Flags, Floats, Indices, Layout

RATIO_OCTAVES = 10
RATIO_BITS = 6
"""A load ratio is looked up by its float's exponent, ± `RATIO_OCTAVES`, and `RATIO_BITS` of its mantissa."""

_FIRST_RATIO = (1023 - RATIO_OCTAVES) << RATIO_BITS
_Index = int | np.uint32  # An unsigned index spares numba the check for a negative one.
_HOPELESS = -16.0
_SETTLED = 0.004


def tabulated_ratios() -> Floats:
    """The load ratio at the middle of each column of a table that is looked up by ratio."""
    columns = _FIRST_RATIO + np.arange(2 * RATIO_OCTAVES << RATIO_BITS)
    return ((2 * columns + 1) << (51 - RATIO_BITS)).view(np.float64)


@dataclass(frozen=True)
class Target:
    """The posterior to draw from.

    A pool's log-likelihood is in row `rows[run, pool]` of `table` (none if −1). The column is the pool's
    total load, or with `scale`, that of the ratio total × `scale[run, pool]`. `loads` run from strong to weak
    with prior `load_prior`; a sample's load is most likely within `reach` steps of `likely[run, sample]`.
    """

    rows: Indices
    table: Floats
    prevalence: Floats
    loads: Floats
    load_prior: Floats
    scale: Floats | None = None
    likely: Indices | None = None
    reach: int = 0


@dataclass(frozen=True)
class Schedule:
    """`heats` are the powers of the likelihood, from 1 down. Sweeps come in rounds of `sweeps`.

    The first `warm_up` rounds are discarded. Sampling ends when no sample is in doubt, or after `most_rounds`,
    or once `most_moves` are spent.
    """

    heats: tuple[float, ...]
    sweeps: int
    warm_up: int
    most_rounds: int
    most_moves: int


def sample_posterior(
    layout: Layout,
    target: Target,
    schedule: Schedule,
    candidates: Flags,
    probability: Floats,
    contested: Flags | None = None,
) -> Floats:
    """Replace the `probability` of the `candidates`, starting from those above ½; their mean grid steps.

    Runs that are known to be `contested` are not cut short.
    """
    by_ratio = target.scale is not None
    mean_step = np.full(probability.shape if by_ratio else (0, 0), np.nan)
    _sample(
        layout.sample_start,
        layout.sample_pools,
        target.rows,
        target.table,
        np.empty((0, 0)) if target.scale is None else target.scale,
        np.log(target.prevalence / (1 - target.prevalence)),
        target.loads,
        np.log(target.load_prior),
        np.empty((0, 0), np.int32) if target.likely is None else target.likely,
        target.reach,
        np.array(schedule.heats, np.float64),
        (schedule.sweeps, schedule.warm_up, schedule.most_rounds, schedule.most_moves),
        np.ascontiguousarray(candidates),
        np.zeros(len(probability), bool) if contested is None else contested,
        probability,
        mean_step,
    )
    return mean_step


@kernel
def _open_graph(
    sample_start: Indices, sample_pools: Indices, rows: Indices, chosen: Indices
) -> tuple[Indices, Indices, Indices, Indices]:
    """The pools with a reading of each chosen sample, and the chosen samples of each pool, both as CSR."""
    start, pool_start = np.zeros(len(chosen) + 1, np.int32), np.zeros(len(rows) + 1, np.int32)
    room = 0
    for sample in chosen:
        room += sample_start[sample + 1] - sample_start[sample]
    pools, members = np.empty(room, np.int32), np.empty(room, np.int32)
    filled = 0
    for i in range(len(chosen)):
        for transfer in range(sample_start[chosen[i]], sample_start[chosen[i] + 1]):
            if rows[sample_pools[transfer]] >= 0:
                pools[filled] = sample_pools[transfer]
                pool_start[pools[filled]] += 1
                filled += 1
        start[i + 1] = filled
    for pool in range(len(rows)):
        pool_start[pool + 1] += pool_start[pool]
    for i in range(len(chosen)):
        for link in range(start[i], start[i + 1]):
            pool_start[pools[link]] -= 1
            members[pool_start[pools[link]]] = i
    return start, pools[:filled], pool_start, members[:filled]


@kernel
def _sample(
    sample_start: Indices,
    sample_pools: Indices,
    rows: Indices,
    table: Floats,
    scale: Floats,
    log_odds: Floats,
    loads: Floats,
    log_load_prior: Floats,
    likely: Indices,
    reach: int,
    heats: Floats,
    lengths: tuple[int, int, int, int],
    candidates: Flags,
    contested: Flags,
    probability: Floats,
    mean_step: Floats,
) -> None:
    for run in range(len(rows)):
        chosen = np.flatnonzero(candidates[run]).astype(np.int32)
        if len(chosen) == 0:
            continue
        graded = len(scale) > 0
        centre, begin = np.zeros(len(chosen), np.int32), np.zeros(len(chosen), np.bool_)
        for i in range(len(chosen)):
            centre[i], begin[i] = likely[run, chosen[i]] if graded else 0, probability[run, chosen[i]] > 0.5
        graph = _open_graph(sample_start, sample_pools, rows[run], chosen)
        pools = rows[run], table, scale[run] if graded else np.empty(0)
        grid = loads, log_load_prior + log_odds[run], centre, reach
        chance, step = _temper(graph, pools, grid, heats, lengths, begin, contested[run])
        for i in range(len(chosen)):
            probability[run, chosen[i]] = chance[i]
            if graded:
                mean_step[run, chosen[i]] = step[i]


@kernel
def _temper(
    graph: tuple[Indices, Indices, Indices, Indices],
    readings: tuple[Indices, Floats, Floats],
    grid: tuple[Floats, Floats, Indices, int],
    heats: Floats,
    lengths: tuple[int, int, int, int],
    begin: Flags,
    contested: bool,
) -> tuple[Floats, Floats]:
    """One run: each open sample's probability and mean grid step."""
    start, pools, pool_start, members = graph
    rows, table, scale = readings
    loads, log_prior, centre, reach = grid
    sweeps, warm_up, most_rounds, most_moves = lengths
    count, chains, steps, graded = len(begin), len(heats), len(loads), len(scale) > 0

    state = np.full((chains, count), -1, np.int32)  # A sample's step on the grid, or −1 if negative.
    # Each pool's load and log-likelihood and, for counts, what one more positive would add to that.
    total = np.zeros((chains, len(rows)))
    current, one_more = total.copy(), total.copy()
    fit = np.zeros(chains)
    chain_at = np.arange(chains)
    positives = np.empty(count, np.int32)
    rival = np.full(1, -np.inf)  # The best log-odds of any sample that was offered a positive's place.
    # The same numbers for every run make the calls a function of the readings alone.
    bits = np.full(1, 0x9E3779B97F4A7C15, np.uint64)

    def uniform() -> float:
        x = bits[0]
        x ^= x << np.uint64(13)
        x ^= x >> np.uint64(7)
        x ^= x << np.uint64(17)
        bits[0] = x
        return float(np.int64(x >> np.uint64(11))) * 2.0**-53

    def log_likelihood(pool: _Index, load: float) -> float:
        column: Any = int(load)
        if graded:
            column = (np.float64(load * scale[pool]).view(np.int64) >> (52 - RATIO_BITS)) - _FIRST_RATIO
        return table[np.uint32(rows[pool]), np.uint32(min(max(column, 0), table.shape[1] - 1))]

    def gain(chain: int, i: int, extra: float) -> float:
        """The change in log-likelihood if sample i's load changed by `extra`."""
        change, links = 0.0, range(np.uint64(start[i]), np.uint64(start[i + 1]))
        if not graded and extra > 0:
            for link in links:
                change += one_more[np.uint32(chain), np.uint32(pools[link])]
            return change
        for link in links:
            place = np.uint32(chain), np.uint32(pools[link])
            change += log_likelihood(place[1], total[place] + extra) - current[place]
        return change

    def refresh(chain: _Index, pool: _Index) -> None:
        current[chain, pool] = log_likelihood(pool, total[chain, pool])
        if not graded:
            one_more[chain, pool] = log_likelihood(pool, total[chain, pool] + 1) - current[chain, pool]

    def shift(chain: int, i: int, extra: float, change: float) -> None:
        for link in range(np.uint64(start[i]), np.uint64(start[i + 1])):
            pool = np.uint32(pools[link])
            total[np.uint32(chain), pool] += extra
            refresh(np.uint32(chain), pool)
        fit[chain] += change

    def propose(i: int) -> int:
        """A step for sample i: mostly near the likely one, else weaker (hidden by others), else any."""
        if not graded:
            return 0
        draw = uniform()
        if draw < 0.6:
            return centre[i] - reach + int(draw / 0.6 * (2 * reach + 1))
        if draw < 0.9:
            return centre[i] + int((draw - 0.6) / 0.3 * (steps - centre[i] - 1e-6))
        return int((draw - 0.9) / 0.1 * (steps - 1e-6))

    def weight(i: int, step: int) -> float:
        """Log of the prior odds of this step over the chance that `propose` offers it."""
        if not graded:
            return log_prior[0]
        near = 0.6 / (2 * reach + 1) if abs(step - centre[i]) <= reach else 0.0
        weaker = 0.3 / (steps - centre[i]) if step >= centre[i] else 0.0
        return log_prior[step] - math.log(near + weaker + 0.1 / steps)

    def accept(log_ratio: float) -> bool:
        return log_ratio >= 0 or (log_ratio > _HOPELESS and uniform() < math.exp(log_ratio))

    def redraw(chain: int, i: int, heat: float) -> float:
        """Gibbs-sample whether i is positive; the conditional probability that it is."""
        was = state[chain, i]
        step = was if was >= 0 else propose(i)
        extra = -loads[step] if was >= 0 else loads[step]
        change = gain(chain, i, extra)
        if was < 0 and heat * change < _HOPELESS:
            return 0.0
        chance = 1 / (1 + math.exp((heat * change if was >= 0 else -heat * change) - weight(i, step)))
        if (uniform() < chance) != (was >= 0):
            shift(chain, i, extra, change)
            state[chain, i] = -1 if was >= 0 else step
        return chance

    def nudge(chain: int, i: int, heat: float) -> None:
        was = state[chain, i]
        step = was - reach + int(uniform() * (2 * reach + 1))
        if 0 <= step < steps:
            change = gain(chain, i, loads[step] - loads[was])
            if accept(heat * change + log_prior[step] - log_prior[was]):
                shift(chain, i, loads[step] - loads[was], change)
                state[chain, i] = step

    def hand_over(chain: int, i: int, heat: float, tries: int) -> int:
        """Offer sample i's place to samples that share a pool with its holder; the last holder."""
        held = state[chain, i]
        change = gain(chain, i, -loads[held])
        shift(chain, i, -loads[held], change)
        state[chain, i] = -1
        worth, degree = -change, start[i + 1] - start[i]
        standing = heat * worth + weight(i, held) - math.log(degree)
        for _ in range(tries):
            pool = pools[start[i] + int(uniform() * degree)]
            j = members[pool_start[pool] + int(uniform() * (pool_start[pool + 1] - pool_start[pool]))]
            if j == i or state[chain, j] >= 0:
                continue
            step = propose(j)
            change = gain(chain, j, loads[step])
            if heat * (change - worth) > _HOPELESS:
                offer = heat * change + weight(j, step) - math.log(start[j + 1] - start[j])
                if heat == 1:
                    rival[0] = max(rival[0], offer - standing)
                if accept(offer - standing):
                    i, held, worth, standing, degree = j, step, change, offer, start[j + 1] - start[j]
        shift(chain, i, loads[held], worth)
        state[chain, i] = held
        return i

    for chain in range(chains):
        for pool in pools:
            refresh(chain, pool)
        for i in range(count):
            if begin[i]:
                shift(chain, i, loads[centre[i]], gain(chain, i, loads[centre[i]]))
                state[chain, i] = centre[i]

    chance_sum, step_sum, seen = np.zeros(count), np.zeros(count), np.zeros(count)
    kept = 0
    for turn in range(1, sweeps * most_rounds + 1):
        keep = turn > warm_up * sweeps
        kept += keep
        if kept == 1:
            rival[0] = -np.inf
        for level in range(chains):
            chain, heat, found = chain_at[level], heats[level], 0
            for i in range(count):
                chance = redraw(chain, i, heat)
                if keep and level == 0:
                    chance_sum[i] += chance
                    if state[chain, i] >= 0:
                        step_sum[i], seen[i] = step_sum[i] + state[chain, i], seen[i] + 1
                if state[chain, i] >= 0 and start[i + 1] > start[i]:
                    positives[found], found = i, found + 1
            for _ in range(found):
                place = int(uniform() * found)
                positives[place] = hand_over(chain, positives[place], heat, min(1 + count // found, 8))
                if graded:
                    nudge(chain, positives[place], heat)
        for level in range(turn % 2, chains - 1, 2):
            colder, warmer = chain_at[level], chain_at[level + 1]
            if accept((heats[level] - heats[level + 1]) * (fit[warmer] - fit[colder])):
                chain_at[level], chain_at[level + 1] = warmer, colder
        if keep and turn % sweeps == 0:
            doubt = 1.0 if contested else math.exp(rival[0])
            for i in range(count):
                doubt = max(doubt, min(chance_sum[i], kept - chance_sum[i]) / kept)
            if doubt < _SETTLED or 2 * turn * chains * count > most_moves:
                break
    for i in range(count):
        chance_sum[i], step_sum[i] = chance_sum[i] / kept, step_sum[i] / seen[i]
    return chance_sum, step_sum
