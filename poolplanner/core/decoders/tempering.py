"""Running the sampler: where its chains start, and when they have run long enough."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.decoders.sampler import ANY_CELL, Chains, Fit, Offers, advance, weigh_state
from poolplanner.core.decoders.screening import Screen
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Flags, Floats
from poolplanner.core.readouts.likelihood import Grid, Likelihood

_LIKELY_CELLS = 16
# A candidate with this much support takes part in every move, and one with less in fewer.
_FULL_SUPPORT, _LEAST_REACH = 0.5, 0.03
# A small run is cheap, so its first stage takes at least this share of what it may.
_FEWEST_SWEEPS, _FIRST_SHARE = 12, 0.02
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Schedule:
    """Each of so many independent `ladders` has a chain at each of the `heats`, powers of the likelihood.

    After a warm-up of `sweeps`, sampling goes on in stages that double from that length. It ends when the last
    two stages of all ladders agree within `tolerance`, or after `most_sweeps`, or fewer in a run so large
    that they would visit more than `most_visits` aliquots for each 1,000 of its first 10,000 samples.
    """

    heats: tuple[float, ...]
    ladders: int
    sweeps: int
    tolerance: float
    most_sweeps: int
    most_visits: float


@dataclass(frozen=True)
class Drawn:
    """For each candidate: its `chance`, the `variance` of that estimate, its typical `load` if positive, and the
    `sweeps` that these rest on."""

    chance: Floats
    variance: Floats
    load: Floats
    sweeps: Floats


class Sampler:
    """The chains of the `chosen` ones among a batch's candidates, which are all those of some runs.

    Every run gets the same random numbers, so that its calls are a function of its readings alone.
    """

    def __init__(self, wells: Wells, likelihood: Likelihood, screened: Screen, chosen: Flags) -> None:
        places = screened.places[chosen]
        self._runs = places // wells.sample_count
        self._active = np.bincount(self._runs, minlength=wells.run_count) > 0
        self._likelihood, self._odds = likelihood, screened.odds[chosen]
        self._graph = graph = wells.graph(self._active[wells.runs], places)
        self._owners = np.repeat(np.arange(len(places)), np.diff(graph.start))
        axis, width = likelihood.axis, likelihood.table.shape[1]
        row_start = (likelihood.rows * width).astype(np.uint32)
        self._fit = Fit(
            likelihood.table.ravel(),
            row_start,
            likelihood.scale,
            axis.offset,
            axis.shift,
            axis.first,
            width - 1,
        )
        self._offers = _offers(likelihood, screened, chosen)
        held = np.diff(graph.well_start)
        # A move shifts one positive, so a well that may hold many gets more.
        expected = np.bincount(graph.links, (self._odds / (1 + self._odds))[self._owners], len(held))
        self._moves = ((likelihood.lit & (held > 0)) * (1 + expected // 1.5)).astype(np.uint32)
        self._turns = np.bincount(self._owners, self._moves[graph.links], len(places))
        self._visits = np.bincount(wells.runs, self._moves * held, wells.run_count)
        self._allowance = min(max(wells.sample_count / 1000, 1), 10)
        self._scratch = np.zeros((3, len(places) + len(held) + 1), np.int32)
        self._weights = np.empty((2, int(held.max(initial=0))))
        self._ladders: list[tuple[Chains, NDArray[np.uint64]]] = []

    def sample(self, schedule: Schedule, begin: Floats | None) -> Drawn:
        """Each candidate starts as a positive with the chance `begin`."""
        self._ladders = [self._start(schedule, ladder, begin) for ladder in range(schedule.ladders)]
        chains = len(schedule.heats) * schedule.ladders
        affordable = self._allowance * schedule.most_visits / (chains * np.maximum(self._visits, 1))
        most = np.clip(affordable, _FEWEST_SWEEPS, schedule.most_sweeps)
        wanted = np.maximum(schedule.sweeps, most * _FIRST_SHARE)
        length = np.minimum(wanted, most // 3).astype(np.int64) * self._active
        self._stage(schedule, length)
        earlier, earlier_length, done = self._stage(schedule, length), length, 2 * length
        sums, counted, variance = earlier.sum(axis=0), length, np.zeros(len(self._runs))
        while length.any():
            latest = self._stage(schedule, length)
            sums, counted, done = sums + latest.sum(axis=0), counted + length, done + length
            turns = np.maximum([earlier_length, length], 1)[:, self._runs] * self._turns
            estimates = np.vstack((earlier[:, 0] / turns[0], latest[:, 0] / turns[1]))
            variance = np.where(
                length[self._runs] > 0, estimates.var(axis=0) / (len(estimates) - 1), variance
            )
            low, high = estimates.min(axis=0), np.minimum(estimates.max(axis=0), 1)
            # A probability near 0 or 1 decides a call, so it must be known more closely than one between.
            allowed = schedule.tolerance * (1 + 8 * np.sqrt(np.maximum(low * (1 - high), 0)))
            apart = np.bincount(self._runs, high - low > allowed, len(length)) > 0
            earlier, earlier_length = latest, length
            longer = np.minimum(2 * length, most - done).astype(np.int64)
            length = longer * (apart & (2 * longer >= length) & (length > 0))
        loads, sweeps = self._offers.loads, schedule.ladders * counted[self._runs].astype(np.float64)
        level = np.divide(sums[1], sums[0], out=np.full(len(self._runs), np.nan), where=sums[0] > 0)
        typical = np.exp(np.interp(level, np.arange(len(loads)), np.log(loads)))
        return Drawn(np.minimum(sums[0] / (sweeps * self._turns), 1), variance, typical, sweeps)

    def log_weight(self, schedule: Schedule, looks: int) -> Floats:
        """After `sample`: by run, the log of the summed likelihood × prior odds of the candidates' explanations.

        It is the median of a few `looks` around a chain's state: one may miss explanations, or count some twice.
        """
        seen = []
        for look in range(looks):
            if look:
                self._stage(schedule, 2 * self._active.astype(np.int64))
            for chains, seeds in self._ladders:
                logs, work = np.zeros(len(self._active)), np.zeros((3, self._scratch.shape[1]))
                weigh_state(self._graph, self._fit, self._offers, chains, self._odds, seeds, work, logs)
                seen.append(logs)
        return np.asarray(np.median(seen, axis=0))

    def twin_means(self, chances: Floats) -> Floats:
        """Candidates in the very same wells, with the same prior, are equally likely, whatever chance made of it."""
        keys = np.random.default_rng(0).integers(0, 2**40, len(self._moves))
        signatures = np.bincount(self._owners, keys[self._graph.links], len(self._runs)).astype(np.int64)
        twins = np.unique(signatures ^ self._odds.view(np.int64), return_inverse=True)[1]
        return np.asarray(np.bincount(twins, chances) / np.bincount(twins))[twins]

    def _start(
        self, schedule: Schedule, ladder: int, begin: Floats | None
    ) -> tuple[Chains, NDArray[np.uint64]]:
        graph, likelihood = self._graph, self._likelihood
        positive = np.zeros(len(self._runs), bool)
        if begin is not None:
            rank = np.arange(len(begin)) - graph.run_start[self._runs]
            positive = begin > ((rank + 1) * ladder * _GOLDEN + 0.5) % 1
        total = np.bincount(graph.links, positive[self._owners], len(self._moves)).astype(np.float64)
        fit = likelihood.table[likelihood.rows, likelihood.columns(total)].astype(np.float64)
        each = len(schedule.heats), 1
        chains = Chains(
            np.tile(positive.astype(np.int32) - 1, each), np.tile(total, each), np.tile(fit, each)
        )
        seed = np.random.SeedSequence(ladder).generate_state(1, np.uint64)
        return chains, np.repeat(seed, len(self._active))

    def _stage(self, schedule: Schedule, sweeps: NDArray[np.int64]) -> Floats:
        """Ladders × 2 × candidates of what `advance` sums."""
        sums = np.zeros((len(self._ladders), 2, len(self._runs)))
        for (chains, seeds), own in zip(self._ladders, sums, strict=True):
            model = self._graph, self._fit, self._offers
            heats = np.array(schedule.heats)
            advance(*model, chains, heats, self._moves, sweeps, seeds, own, self._scratch, self._weights)
        return sums


def _offers(likelihood: Likelihood, screened: Screen, chosen: Flags) -> Offers:
    reach = np.clip(screened.support[chosen] / _FULL_SUPPORT, _LEAST_REACH, 1)
    worth, grid = (screened.odds[chosen] / reach)[:, None], likelihood.positives
    if not isinstance(grid, Grid) or screened.cells is None:
        return Offers(reach, np.zeros((len(reach), 1), np.uint8), worth, np.ones(1), np.ones(1))
    # Evenly spaced quantiles of each candidate's cells.
    below = np.cumsum(screened.cells[chosen], axis=1)
    slots: NDArray[Any] = np.diff(
        np.rint(below * (_LIKELY_CELLS / below[:, -1:])).astype(np.intp), axis=1, prepend=0
    )
    cells = np.tile(np.arange(len(grid.prior), dtype=np.uint8), len(reach))
    likely = np.repeat(cells, slots.ravel()).reshape(-1, _LIKELY_CELLS)
    offered = slots * ((1 - ANY_CELL) / _LIKELY_CELLS) + ANY_CELL / len(grid.prior)
    return Offers(reach, likely, worth * grid.prior / offered, grid.loads, grid.prior)
