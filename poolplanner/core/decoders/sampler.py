"""The moves of the sampler, which draws from the posterior itself.

A move takes a lit well, lifts one of its positives or none, and gives that place to any of the well's other
candidates or to nobody, each by its weight. That is a Gibbs step, and covers adding, removing and replacing.
Chains at several heats cross the barriers between explanations, and trade the parts in which they differ.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import inlined, kernel
from poolplanner.core.decoders.wells import Graph, Unsigned
from poolplanner.core.layout import Floats, Indices
from poolplanner.core.readouts.likelihood import LEVELS_PER_CELL, Singles

ANY_CELL = 0.1
"""The share of proposed loads that come from any cell, rather than from a candidate's likely ones."""

_LIFT = 0.7
_HOPELESS = -20.0
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)
_SPARE_BITS = np.uint64(11)

Bits = NDArray[np.uint64]
Number = int | np.int64


class Fit(NamedTuple):
    """A `Likelihood` with its table flat: a well's row begins at `row_start`, and ends `last` columns on."""

    table: Singles
    row_start: Unsigned
    scale: Floats
    offset: float
    shift: int
    first: int
    last: int


class Offers(NamedTuple):
    """A candidate takes part in a share `reach` of the moves, with a level of `loads` from a cell in its row
    of `likely`. `worth[j, cell]` is the prior odds of that cell over the chance that it is offered."""

    reach: Floats
    likely: NDArray[np.uint8]
    worth: Floats
    loads: Floats
    prior: Floats


class Chains(NamedTuple):
    """By heat: each candidate's `level` (−1 if negative), and each well's `total` load and log-likelihood."""

    level: Indices
    total: Floats
    fit: Floats


@inlined
def _uniform(bits: Bits) -> float:
    bits[0] = bits[0] * _MULTIPLIER + _INCREMENT
    return float(np.int64(bits[0] >> _SPARE_BITS)) * 2.0**-53


@inlined
def _look_up(fit: Fit, well: np.uint32, total: float) -> float:
    column = (np.float64(total * fit.scale[well] + fit.offset).view(np.int64) >> fit.shift) - fit.first
    return fit.table[fit.row_start[well] + np.uint32(column if column < fit.last else fit.last)]


@inlined
def _gain(graph: Graph, fit: Fit, totals: Floats, fits: Floats, candidate: Number, load: float) -> float:
    """What the log-likelihood would gain if the candidate brought this `load`."""
    gain = 0.0
    for link in range(graph.start[candidate], graph.start[candidate + 1]):
        well = graph.links[link]
        gain += _look_up(fit, well, totals[well] + load) - fits[well]
    return gain


@inlined
def _add(graph: Graph, fit: Fit, totals: Floats, fits: Floats, candidate: Number, load: float) -> None:
    for link in range(graph.start[candidate], graph.start[candidate + 1]):
        well = graph.links[link]
        totals[well] += load
        fits[well] = _look_up(fit, well, totals[well])


@inlined
def _propose(offers: Offers, candidate: Number, bits: Bits) -> int:
    if len(offers.loads) == 1:
        return 0
    draw = _uniform(bits)
    if draw < ANY_CELL:
        return int(draw * (len(offers.loads) * (1 - 1e-12) / ANY_CELL))
    slot = int((draw - ANY_CELL) * (offers.likely.shape[1] * LEVELS_PER_CELL * (1 - 1e-12) / (1 - ANY_CELL)))
    return int(offers.likely[candidate, slot // LEVELS_PER_CELL] * LEVELS_PER_CELL + slot % LEVELS_PER_CELL)


@inlined
def _trade(
    graph: Graph,
    chains: Chains,
    run: int,
    colder: int,
    step: float,
    bits: Bits,
    queue: Indices,
    seen: Indices,
) -> None:
    """Let two chains swap each cluster of candidates in which they differ, where no well joins it to another.

    Clusters are traded one by one, so this works as well in a large layout as in a small one. `seen` is 0
    before and after, and has a place for each candidate and then each well. So has `queue`.
    """
    level, warmer, wells_from, end = chains.level, colder + 1, chains.level.shape[1], 0
    for seed in range(graph.run_start[run], graph.run_start[run + 1]):
        if level[colder, seed] == level[warmer, seed] or seen[seed]:
            continue
        begin, head, gain = end, end, 0.0
        queue[end], seen[seed], end = seed, 1, end + 1
        while head < end:
            node, head = queue[head], head + 1
            if node < wells_from:
                for link in range(graph.start[node], graph.start[node + 1]):
                    other = graph.links[link] + wells_from
                    if not seen[other]:
                        queue[end], seen[other], end = other, 1, end + 1
                continue
            well = node - wells_from
            gain += chains.fit[warmer, well] - chains.fit[colder, well]
            for entry in range(graph.well_start[well], graph.well_start[well + 1]):
                member = graph.members[entry]
                if level[colder, member] != level[warmer, member] and not seen[member]:
                    queue[end], seen[member], end = member, 1, end + 1
        # Trading whenever it gains would, among equal explanations, pass the same ones to and fro.
        if _uniform(bits) < 0.9 * math.exp(step * gain if gain < 0 else 0.0):
            for place in range(begin, end):
                node = queue[place]
                if node < wells_from:
                    level[colder, node], level[warmer, node] = level[warmer, node], level[colder, node]
                else:
                    well, total, fit = node - wells_from, chains.total, chains.fit
                    total[colder, well], total[warmer, well] = total[warmer, well], total[colder, well]
                    fit[colder, well], fit[warmer, well] = fit[warmer, well], fit[colder, well]
    for place in range(end):
        seen[queue[place]] = 0


@kernel
def advance(
    graph: Graph,
    fit: Fit,
    offers: Offers,
    chains: Chains,
    heats: Floats,
    moves: Unsigned,
    sweeps: NDArray[np.int64],
    seeds: Bits,
    sums: Floats,
    scratch: Indices,
    weights: Floats,
) -> None:
    """Take each run through its `sweeps`, of so many `moves` a well.

    For each move of the coldest chain, `sums` gains each member's chance of being positive, and that times its level.
    """
    loads, picked, levels, gains, shares = offers.loads, scratch[0], scratch[1], weights[0], weights[1]
    for run in range(len(sweeps)):
        bits = seeds[run:]
        for sweep in range(sweeps[run]):
            for chain in range(len(heats)):
                heat, level, totals, fits = (
                    heats[chain],
                    chains.level[chain],
                    chains.total[chain],
                    chains.fit[chain],
                )
                for well in range(graph.run_wells[run], graph.run_wells[run + 1]):
                    for _ in range(moves[well]):
                        held, holder = 0, -1
                        for entry in range(graph.well_start[well], graph.well_start[well + 1]):
                            picked[held] = graph.members[entry]
                            held += level[graph.members[entry]] >= 0
                        bar, draw = _uniform(bits), _uniform(bits)
                        if held > 0 and draw < _LIFT:
                            holder, held = picked[int(draw * (held * (1 - 1e-12) / _LIFT))], held - 1
                            _add(graph, fit, totals, fits, holder, -loads[level[holder]])
                            bar *= offers.reach[holder]
                        count, best = 0, 0.0
                        for entry in range(graph.well_start[well], graph.well_start[well + 1]):
                            member = np.int64(graph.members[entry])
                            if level[member] >= 0 and member != holder:
                                if chain == 0:
                                    sums[0, member] += 1
                                    sums[1, member] += level[member]
                            elif offers.reach[member] > bar:
                                offered = (
                                    level[member] if member == holder else _propose(offers, member, bits)
                                )
                                gain = heat * _gain(graph, fit, totals, fits, member, loads[offered])
                                picked[count], levels[count], gains[count] = member, offered, gain
                                count, best = count + 1, gain if gain > best else best
                        # Each weight allows for the chance that its state would have led to this very choice.
                        whole = math.exp(-best) * (1 - _LIFT if held > 0 else 1.0) * (held + 1) / _LIFT
                        for option in range(count):
                            shares[option] = 0.0
                            if gains[option] - best > _HOPELESS:
                                worth = offers.worth[picked[option], levels[option] // LEVELS_PER_CELL]
                                shares[option] = worth * math.exp(gains[option] - best)
                                whole += shares[option]
                        draw, chosen = _uniform(bits) * whole, -1
                        for option in range(count):
                            if 0 <= draw < shares[option]:
                                chosen = option
                            draw -= shares[option]
                            if chain == 0:
                                sums[0, picked[option]] += shares[option] / whole
                                sums[1, picked[option]] += shares[option] / whole * levels[option]
                        if holder >= 0:
                            level[holder] = -1
                        if chosen < 0:
                            continue
                        member, was = np.int64(picked[chosen]), levels[chosen]
                        nudged = was + int(_uniform(bits) * 9) - 4
                        level[member] = was
                        if nudged != was and 0 <= nudged < len(loads):
                            gain = (
                                heat * _gain(graph, fit, totals, fits, member, loads[nudged]) - gains[chosen]
                            )
                            prior = (
                                offers.prior[nudged // LEVELS_PER_CELL] / offers.prior[was // LEVELS_PER_CELL]
                            )
                            if _uniform(bits) < prior * math.exp(gain):
                                level[member] = nudged
                        _add(graph, fit, totals, fits, member, loads[level[member]])
            for chain in range(sweep % 2, len(heats) - 1, 2):
                _trade(
                    graph, chains, run, chain, heats[chain] - heats[chain + 1], bits, scratch[0], scratch[2]
                )


@inlined
def _weight(
    graph: Graph, fit: Fit, offers: Offers, chains: Chains, candidate: Number, less: float, bits: Bits
) -> float:
    """A negative candidate's odds given all others, over exp(`less`), with its load averaged out by a few offers."""
    draws, weight = 1 if len(offers.loads) == 1 else 1 + int(16 * offers.reach[candidate]), 0.0
    for _ in range(draws):
        level = _propose(offers, candidate, bits)
        gain = _gain(graph, fit, chains.total[0], chains.fit[0], candidate, offers.loads[level]) - less
        weight += offers.worth[candidate, level // LEVELS_PER_CELL] * math.exp(gain if gain < 100 else 100.0)
    return float(weight * offers.reach[candidate] / draws)


@kernel
def weigh_state(
    graph: Graph,
    fit: Fit,
    offers: Offers,
    chains: Chains,
    odds: Floats,
    seeds: Bits,
    work: Floats,
    logs: Floats,
) -> None:
    """Add to each run's `logs` the log of the summed weight of the coldest chain's state and all near it.

    Near it, any negative may be positive, and any positive may have another load, give way to a candidate
    that it shares a well with, or be negative. These changes are taken to be independent, but for negatives
    that would mend the same ill-fitting well, of which one is enough.
    """
    level, totals, fits = chains.level[0], chains.total[0], chains.fit[0]
    joins, asked, suitors = work[0], work[1], work[2]
    loads, per_cell = offers.loads, len(offers.loads) / len(offers.prior)
    for run in range(len(logs)):
        bits = seeds[run:]
        for candidate in range(graph.run_start[run], graph.run_start[run + 1]):
            if level[candidate] < 0:
                joins[candidate] = _weight(graph, fit, offers, chains, candidate, 0.0, bits)
                worst = graph.links[graph.start[candidate]]
                for link in range(graph.start[candidate], graph.start[candidate + 1]):
                    worst = graph.links[link] if fits[graph.links[link]] < fits[worst] else worst
                suitors[worst] += joins[candidate]
        for well in range(graph.run_wells[run], graph.run_wells[run + 1]):
            logs[run] += fits[well] + math.log1p(suitors[well])
        for holder in range(graph.run_start[run], graph.run_start[run + 1]):
            if level[holder] < 0:
                continue
            _add(graph, fit, totals, fits, holder, -loads[level[holder]])
            own = _gain(graph, fit, totals, fits, holder, loads[level[holder]])
            weight = math.exp(-own)
            for other in range(len(loads)):
                gain = _gain(graph, fit, totals, fits, holder, loads[other]) - own
                if gain > _HOPELESS:
                    weight += (
                        odds[holder] * offers.prior[other // LEVELS_PER_CELL] / per_cell * math.exp(gain)
                    )
            for link in range(graph.start[holder], graph.start[holder + 1]):
                well = graph.links[link]
                for entry in range(graph.well_start[well], graph.well_start[well + 1]):
                    rival = np.int64(graph.members[entry])
                    if level[rival] < 0 and asked[rival] != holder + 1:
                        asked[rival] = holder + 1
                        # What it weighs beside the holder has been counted already.
                        more = _weight(graph, fit, offers, chains, rival, own, bits) - joins[
                            rival
                        ] * math.exp(-own)
                        weight += more if more > 0 else 0.0
            logs[run] += math.log(weight)
            _add(graph, fit, totals, fits, holder, loads[level[holder]])
