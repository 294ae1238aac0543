"""The search for the fewest pools that keep the promise, and their validation on fresh random numbers.

Every budget is a number of runs, never a time, so the same seed gives the same plan on any machine.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from poolplanner.core.assay import Assay, Decoder, Goal
from poolplanner.core.bound import least_threshold_pools, theorem_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_TRANSFERS, MAX_TRIALS
from poolplanner.core.outcome import Outcome
from poolplanner.core.progress import Progress, part, silent
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream
from poolplanner.core.tally import Tally

RISK_SHARES = (0.03, 0.01, 0.005, 0.0025, 0.00125, 0.00125)
"""The 5% risk of a wrong bound, as it is spent on successive attempts at validation."""

LEAST_TRIALS = 2000
# Pool counts this close count as a tie, and the bisection stops there.
_TIE = 0.012
_SMALLER_POOLS = 0.75


class NoPlanError(InputError):
    """No number of pools below the number of samples keeps the promise."""


@dataclass(frozen=True)
class Found:
    """A validated layout, which may have empty pools."""

    layout: Layout
    validation: Outcome


def validation_trials(sample_count: int, assay: Assay, goal: Goal, decoder: Decoder) -> int:
    """More runs tighten the bound and so save pools; cheap runs are worth more of them."""
    failures = min(max(200 * (1000 / sample_count) ** 0.3, 100), 200)
    if decoder == "threshold":
        failures *= 3
    elif not assay.adds_up:
        failures = min(failures, 125)
    if goal.delta < 0.05:
        failures = max(60, failures * math.sqrt(goal.delta / 0.05))
    trials = max(LEAST_TRIALS, math.ceil(failures / goal.delta / 500) * 500)
    if trials > MAX_TRIALS:
        raise InputError(
            f"Validating a risk δ of {goal.delta:g} takes {trials:,} simulated runs, more than the limit of "
            f"{MAX_TRIALS:,}. Accept a larger δ.",
            field="delta",
        )
    return trials


def find_layout(
    family: Family,
    assay: Assay,
    goal: Goal,
    decoder: Decoder,
    progress: Progress = silent,
    plates: Callable[[int], int] = lambda pools: 1,
) -> Found:
    """The validated layout with the fewest pools. `plates` is how many plates so many pools take."""
    search = _Search(family, assay, goal, decoder, part(progress, 0, 0.6))
    pools, size = search.fewest(plates)
    for attempt, risk in enumerate(RISK_SHARES):
        if pools > search.most:
            break
        layout = family.layout(pools, size)
        experiment = Experiment(assay, goal, decoder, (family.seed, Stream.VALIDATION, attempt))
        start = 1 - 0.4 / 2**attempt
        stage = part(progress, start, (1 + start) / 2, f"Validating {pools:,} pools")
        outcome = experiment.run(layout.without_empty_pools(), search.trials, stage).outcome(risk)
        if outcome.lower >= 1 - goal.delta:
            return Found(layout, outcome)
        larger = search.rounded(pools * (1 + _TIE * 1.7**attempt) + family.channels / 2)
        pools = min(max(larger, pools + family.channels), max(search.most, pools + 1))
    raise _no_plan(family, assay, goal, decoder)


class _Search:
    """Pass-or-fail trials of pool counts and sizes, all against the same simulated positives."""

    def __init__(
        self, family: Family, assay: Assay, goal: Goal, decoder: Decoder, progress: Progress
    ) -> None:
        self._family, self._progress = family, progress
        self._experiment = Experiment(assay, goal, decoder, (family.seed, Stream.SEARCH), rough=True)
        self.trials = validation_trials(family.sample_count, assay, goal, decoder)
        self.most = (family.sample_count - 1) // family.channels * family.channels
        # The failure rate at which the first validation passes about four times in five.
        self._allowed = goal.delta * (1 - 2.6 * math.sqrt((1 - goal.delta) / (goal.delta * self.trials)))
        self._rates: dict[tuple[int, int], float] = {}

    def rounded(self, pools: float) -> int:
        return max(1, round(pools / self._family.channels)) * self._family.channels

    def fewest(self, plates: Callable[[int], int]) -> tuple[int, int]:
        """The number and size of the pools to validate first."""
        size, pools = self._first_that_works()
        first_size = size
        for sizes in (self._larger_sizes(size), self._smaller_sizes(size)):
            for other in sizes:
                fewer = min(pools - self._family.channels, self.rounded(pools * (1 - 2 * _TIE)))
                if self._passes(fewer, other):
                    pools, size = self._least(other, fewer, 0.04) or fewer, other
                elif other < size and self._passes(pools, other):
                    size = other  # As few pools, with fewer transfers.
                else:
                    break
            if size != first_size:
                break
        # The bisection stops short of single pools, which may leave a plate all but empty.
        for fewer in range(pools, self.rounded(pools * (1 - _TIE)) - 1, -self._family.channels):
            if plates(fewer) < plates(pools):
                return (fewer if self._passes(fewer, size) else pools), size
        return pools, size

    def _first_that_works(self) -> tuple[int, int]:
        experiment = self._experiment
        per_pool = 2.0 if experiment.assay.adds_up else 0.8
        size = min(self._family.useful_pool_size, max(2, round(per_pool / experiment.assay.prevalence)))
        if experiment.decoder == "threshold":
            size = self._family.useful_pool_size
        if (pools := self._least(size, self._guess(size), 0.12)) is not None:
            return size, pools
        for other in (size // 2, size // 4, size // 8):
            if other >= 2 and self._passes(self.most, other):
                return other, self._least(other, self.most, 0.12) or self.most
        raise _no_plan(self._family, experiment.assay, experiment.goal, experiment.decoder)

    def _larger_sizes(self, size: int) -> Iterator[int]:
        while size < self._family.useful_pool_size:
            size = min(self._family.useful_pool_size, math.ceil(size / _SMALLER_POOLS))
            yield size

    def _smaller_sizes(self, size: int) -> Iterator[int]:
        while size > 2:
            size = int(size * _SMALLER_POOLS)
            yield size

    def _guess(self, size: int) -> int:
        """Where to start looking. A poor guess costs time, not pools."""
        count, assay = self._family.sample_count, self._experiment.assay
        if self._experiment.decoder == "threshold":
            return self.rounded(0.48 * theorem_pools(count, assay, self._experiment.goal))
        expected = count * assay.prevalence
        information = (expected + 2 * math.sqrt(expected)) * math.log2(math.e / assay.prevalence)
        return self.rounded(max(0.75 * information, 3.8 * count / size))

    def _least(self, size: int, guess: int, stride: float) -> int | None:
        """The fewest pools of this size that pass: stride out from `guess` to a bracket, then bisect."""
        step = self._family.channels
        failing, passing = self._floor(size) - step, None
        pools, bracketed = min(max(guess, failing + step), self.most), False
        while failing < pools <= self.most:
            if self._passes(pools, size):
                passing = pools
            else:
                failing, bracketed = pools, True
            if passing is None:
                pools = min(max(pools + step, self.rounded(pools * (1 + stride))), self.most)
            elif passing - failing <= max(step, _TIE * passing):
                break
            elif bracketed:
                pools = self.rounded((failing + passing) / 2)
            else:
                pools = max(min(pools - step, self.rounded(pools / (1 + stride))), failing + step)
            stride *= 1.6
        return passing

    def _floor(self, size: int) -> int:
        family = self._family
        least = family.least_pools(size)
        if self._experiment.decoder == "threshold":
            # Empty pools of an 8-channel layout give no reading, so a margin of one strip is left.
            needed = least_threshold_pools(family.sample_count, self._experiment.assay)
            least = max(
                least, (math.ceil(needed / family.channels) + (family.channels > 1)) * family.channels
            )
        return least

    def _passes(self, pools: int, size: int) -> bool:
        if pools < self._floor(size) or pools * size > MAX_TRANSFERS:
            return False
        if (pools, size) not in self._rates:
            self._rates[pools, size] = self._failure_rate(pools, size)
        return self._rates[pools, size] <= self._allowed

    def _failure_rate(self, pools: int, size: int) -> float:
        """Measured in growing batches, until it is clearly on one side of what is allowed."""
        done = 1 - 0.85 ** len(self._rates)
        stage = part(self._progress, done, done, f"Trying {pools:,} pools of {size}")
        stage(0, "")
        layout = self._family.layout(pools, size).without_empty_pools()
        experiment, allowed = self._experiment, self._allowed
        if experiment.decoder == "threshold" and layout.pool_count < least_threshold_pools(
            layout.sample_count, experiment.assay
        ):
            return 1.0
        block = experiment.block_size(layout.sample_count)
        tally, trials = Tally(), 2 * block * math.ceil(1 / allowed / block)
        while True:
            tally += experiment.run(layout, trials, stage, tally.trials)
            rate = 1 - tally.successes / trials
            clear = abs(rate - allowed) > 2.2 * math.sqrt(allowed * (1 - allowed) / trials)
            if clear or trials >= self.trials / 2.5:
                return rate
            trials += 2 * block * math.ceil(trials / block / 4)


def _no_plan(family: Family, assay: Assay, goal: Goal, decoder: Decoder) -> NoPlanError:
    advice = []
    if decoder == "threshold":
        advice.append("use the Bayesian decoder")
    if family.max_pool_size < min(family.strip_count // 2, 1 / assay.prevalence):
        advice.append(f"allow pools larger than {family.max_pool_size}")
    if family.max_degree is not None:
        advice.append(
            f"use a smaller aliquot, so that a sample can go into more than {family.max_degree} pools"
        )
    if family.channels > 1:
        advice.append("pipette with one channel")
    if assay.readout == "ct" and assay.ct_high + 2 > assay.ct_cutoff:
        advice.append("raise the Ct cutoff")
    if assay.readout == "signal" and assay.signal_noise > 0.3:
        advice.append(f"lower the signal noise ({assay.signal_noise:g})")
    if assay.sensitivity < 0.7:
        advice.append(f"raise the sensitivity S11 ({assay.sensitivity:g})")
    if assay.false_positive > assay.prevalence / 5:
        advice.append(f"lower the false-positive rate S01 ({assay.false_positive:g})")
    if assay.prevalence > 0.1:
        advice.append(f"pool only samples with a lower prevalence than {assay.prevalence:g}")
    advice.append(f"raise the error tolerance ε ({goal.epsilon:g}) or the accepted risk δ ({goal.delta:g})")
    return NoPlanError(
        f"No plan with fewer pools than samples ({family.sample_count:,}) keeps the promise. Test the "
        f"samples individually, or relax an input: {'; '.join(advice)}.",
        field="pools",
    )
