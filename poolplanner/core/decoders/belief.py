"""Belief propagation, where all positives are alike. It is quick, but too sure where samples share several pools."""

import math
from dataclasses import dataclass

import numpy as np

from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.screening import Screen
from poolplanner.core.decoders.wells import Graph, Unsigned, Wells
from poolplanner.core.layout import Floats
from poolplanner.core.readouts.likelihood import Arrivals, Likelihood

_MOST_ROUNDS, _FIRST_AVERAGED = 40, 6
_TOLERANCE = 3e-3


@dataclass(frozen=True)
class Beliefs:
    """Each candidate's `probability`, its `odds` in the last round, and the factor on those from each lit well."""

    probability: Floats
    odds: Floats
    messages: Floats
    graph: Graph


def propagate(wells: Wells, likelihood: Likelihood, screened: Screen, kept: float = 1.0) -> Beliefs:
    """The beliefs if lit wells get only a share `kept` of the aliquots that should arrive.

    What a well that is not lit says of one member hardly depends on the others, so it is part of the prior.
    """
    arrivals = likelihood.positives
    assert isinstance(arrivals, Arrivals) and screened.against is not None
    graph = wells.graph(likelihood.lit, screened.places)
    # Past its `top` a row is constant, so the distribution of a well's arrivals is only needed up to there.
    tail = arrivals.table[:, -1].copy()
    excess = arrivals.table - tail[:, None]
    top = np.where(excess != 0, np.arange(excess.shape[1]), 0).max(axis=1).astype(np.uint32)
    # Odds are products of messages, and must stay within the range of a float.
    strongest = 10.0 ** min(8, 270 / int(np.diff(graph.start).max(initial=1)))
    widest = int(np.diff(graph.well_start).max(initial=0)) + 1
    beliefs = np.zeros((2, len(screened.places)))
    odds, messages = screened.odds * screened.against, np.ones(len(graph.members))
    _propagate(
        graph,
        (likelihood.rows.astype(np.uint32), excess, tail, top),
        kept * arrivals.chance,
        strongest,
        odds,
        messages,
        np.zeros((excess.shape[1] + 1, widest)),
        np.zeros((3, widest)),
        beliefs,
    )
    return Beliefs(beliefs[0], odds, messages, graph)


def bethe_weight(wells: Wells, likelihood: Likelihood, beliefs: Beliefs) -> Floats:
    """By run, Bethe's estimate of the log of the summed likelihood × prior odds of all explanations.

    It counts the many explanations of an ambiguous run, which a sampler cannot. Unsettled beliefs give −inf.
    """
    arrivals, graph, odds = likelihood.positives, beliefs.graph, beliefs.odds
    assert isinstance(arrivals, Arrivals)
    sizes, apart = np.diff(graph.well_start), odds[graph.members] / beliefs.messages
    arrives, counts = arrivals.chance * apart / (1 + apart), np.zeros((len(sizes), arrivals.table.shape[1]))
    counts[:, 0] = 1.0
    for place in range(int(sizes.max(initial=0))):
        own = np.flatnonzero(sizes > place)
        more = counts[own, :-1] * arrives[graph.well_start[own] + place, None]
        counts[own, :-1] -= more
        counts[own, 1:] += more
    by_well = np.log((counts * arrivals.table[likelihood.rows]).sum(axis=1))
    by_candidate = (1.0 - np.diff(graph.start)) * np.log1p(odds)
    by_candidate += np.bincount(graph.members, np.log1p(apart), len(odds))
    by_candidate[np.abs(beliefs.probability - odds / (1 + odds)) > _TOLERANCE] = -np.inf
    runs, count = np.repeat(np.arange(wells.run_count), np.diff(graph.run_start)), wells.run_count
    return np.add(
        np.bincount(wells.runs, by_well, count), np.bincount(runs, by_candidate, count), dtype=float
    )


@kernel
def _propagate(
    graph: Graph,
    tables: tuple[Unsigned, Floats, Floats, Unsigned],
    arrives: float,
    strongest: float,
    odds: Floats,
    message: Floats,
    after: Floats,
    work: Floats,
    beliefs: Floats,
) -> None:
    """`after[c, j]` is what a well's likelihood gains if c aliquots arrived before its member j."""
    well_start, members = graph.well_start, graph.members
    rows, excess, tail, top = tables
    own, before, sums = work[0], work[1], work[2]
    probability, mean = beliefs[0], beliefs[1]
    for run in range(len(graph.run_start) - 1):
        moved = 1.0
        for turn in range(_MOST_ROUNDS):
            for well in range(graph.run_wells[run], graph.run_wells[run + 1]):
                first, size = well_start[well], np.int64(well_start[well + 1] - well_start[well])
                if size == 0:
                    continue
                row = rows[well]
                last = min(np.int64(top[row]), size)
                for j in range(size):
                    held = odds[members[first + j]]
                    own[j] = arrives * held / (held + message[first + j])
                for j in range(size + 1):
                    after[last + 1, j] = 0.0
                for count in range(last, -1, -1):
                    value = after[count, size] = excess[row, count]
                    for j in range(size - 1, 0, -1):
                        value = after[count, j] = value * (1 - own[j]) + own[j] * after[count + 1, j + 1]
                # `before` is the chance of `count` arrivals before each member. `sums` is the likelihood if
                # the member's aliquot does not arrive, and `after[0]`, once it is done with, that if it does.
                value = 1.0
                for j in range(size):
                    before[j], sums[j] = value, tail[row] + value * after[0, j + 1]
                    after[0, j] = tail[row] + value * after[1, j + 1]
                    value *= 1 - own[j]
                for count in range(1, last + 1):
                    value = 0.0
                    for j in range(size):
                        fewer, before[j] = before[j], value
                        sums[j] += value * after[count, j + 1]
                        after[0, j] += value * after[count + 1, j + 1]
                        value = value * (1 - own[j]) + own[j] * fewer
                for j in range(size):
                    wanted = min(max(1 - arrives + arrives * after[0, j] / sums[j], 1 / strongest), strongest)
                    change = wanted / message[first + j]
                    sums[j] = change / math.sqrt(math.sqrt(change))
                for j in range(size):
                    message[first + j] *= sums[j]
                    odds[members[first + j]] *= sums[j]
            moved = 0.0
            for candidate in range(graph.run_start[run], graph.run_start[run + 1]):
                belief = odds[candidate] / (1 + odds[candidate])
                moved = max(moved, abs(belief - probability[candidate]))
                probability[candidate] = belief
                if turn >= _FIRST_AVERAGED:
                    mean[candidate] += belief
            if moved < _TOLERANCE and turn >= 2:
                break
        if moved >= _TOLERANCE:
            # Beliefs that swing between explanations are sure of each in turn; their mean is not.
            for candidate in range(graph.run_start[run], graph.run_start[run + 1]):
                probability[candidate] = mean[candidate] / (_MOST_ROUNDS - _FIRST_AVERAGED)
