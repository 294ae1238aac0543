"""Trying layouts on the search's own random numbers, and validating them on fresh ones."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from poolplanner.core.bound import least_threshold_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_TRANSFERS
from poolplanner.core.outcome import Outcome
from poolplanner.core.procedure import Procedure
from poolplanner.core.progress import Progress, part
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream
from poolplanner.core.tally import Tally
from poolplanner.core.trials import RISK_SHARES, validation_trials


@dataclass(frozen=True)
class Candidate:
    """So many `pools` of at most this `size`, and the `care` of a planned retest."""

    pools: int
    size: int
    care: float = 1.0


@dataclass(frozen=True)
class Found:
    """A validated layout, which may have empty pools, and the `care` that its planned retest needs."""

    layout: Layout
    validation: Outcome
    care: float = 1.0


class Prober:
    """Simulates candidates, all against the same positives, and remembers what it found.

    `allowed` is the failure rate at which the first validation passes about four times in five, and `most` the
    most pools that are still fewer than the samples.
    """

    def __init__(self, family: Family, procedure: Procedure, progress: Progress) -> None:
        self.family, self.procedure, self._progress = family, procedure, progress
        self.trials = validation_trials(family.sample_count, procedure)
        delta, step = procedure.goal.delta, family.channels
        self.allowed = delta * (1 - 2.6 * math.sqrt((1 - delta) / (delta * self.trials)))
        self.most = min(family.sample_count - 1, family.most_pools) // step * step
        self._experiment = Experiment(procedure, (family.seed, Stream.SEARCH), effort="search")
        self._block = self._experiment.block_size(family.sample_count)
        self._layouts: dict[tuple[int, int], Layout] = {}
        self._tallies: dict[tuple[int, int, float], Tally] = {}

    def rounded(self, pools: float) -> int:
        return max(1, round(pools / self.family.channels)) * self.family.channels

    def floor(self, size: int) -> int:
        """The fewest pools of this size that can be made and decoded."""
        family, step = self.family, self.family.channels
        least = family.least_pools(size)
        if self.procedure.decoder == "threshold":
            # Empty pools of an 8-channel layout give no reading, so a margin of one strip is left.
            needed = least_threshold_pools(family.sample_count, self.procedure.assay)
            least = max(least, (math.ceil(needed / step) + (step > 1)) * step)
        return least

    def possible(self, candidate: Candidate) -> bool:
        family, pools = self.family, candidate.pools
        if not self.floor(candidate.size) <= pools <= family.most_pools:
            return False
        if family.strokes(pools, candidate.size) * family.channels > MAX_TRANSFERS:
            return False
        if self.procedure.decoder == "threshold":
            filled = self.layout(candidate).without_empty_pools().pool_count
            return filled >= least_threshold_pools(family.sample_count, self.procedure.assay)
        return True

    def layout(self, candidate: Candidate) -> Layout:
        key = candidate.pools, self.family.strokes(candidate.pools, candidate.size)
        if key not in self._layouts:
            self._layouts[key] = self.family.layout(candidate.pools, candidate.size)
        return self._layouts[key]

    def tally(self, candidate: Candidate, trials: float) -> Tally:
        """Of at least so many runs."""
        key = candidate.pools, self.family.strokes(candidate.pools, candidate.size), candidate.care
        known = self._tallies.get(key, Tally())
        wanted = 2 * self._block * math.ceil(trials / self._block / 2)
        if wanted > known.trials:
            done = 0.6 * (1 - 0.85 ** len(self._tallies))
            stage = part(self._progress, done, done, f"Trying {candidate.pools:,} pools of {candidate.size}")
            stage(0, "")
            experiment = replace(self._experiment, procedure=replace(self.procedure, care=candidate.care))
            layout = self.layout(candidate).without_empty_pools()
            self._tallies[key] = known = known + experiment.run(layout, wanted, stage, known.trials)
        return known

    def passes(self, candidate: Candidate) -> bool:
        """Measured in growing batches, until the failure rate is clearly on one side of what is allowed."""
        if not self.possible(candidate):
            return False
        allowed, tally = self.allowed, self.tally(candidate, 2 / self.allowed)
        while tally.trials < self.trials / 2.5:
            if abs(tally.failure_rate - allowed) > 2.2 * math.sqrt(allowed * (1 - allowed) / tally.trials):
                break
            tally = self.tally(candidate, min(1.5 * tally.trials, self.trials / 2.5))
        return tally.failure_rate <= allowed

    def first_validated(self, candidates: Iterable[Candidate]) -> Found | None:
        """The first that keeps the promise on fresh random numbers. Each attempt spends a share of the risk."""
        for attempt, (risk, candidate) in enumerate(zip(RISK_SHARES, candidates, strict=False)):
            layout, start = self.layout(candidate), 1 - 0.4 / 2**attempt
            procedure = replace(self.procedure, care=candidate.care)
            experiment = Experiment(procedure, (self.family.seed, Stream.VALIDATION, attempt))
            stage = part(self._progress, start, (1 + start) / 2, f"Validating {candidate.pools:,} pools")
            outcome = self._validation(experiment, layout.without_empty_pools(), risk, stage)
            if outcome is not None and outcome.lower >= 1 - procedure.goal.delta:
                return Found(layout, outcome, candidate.care)
        return None

    def _validation(
        self, experiment: Experiment, layout: Layout, risk: float, progress: Progress
    ) -> Outcome | None:
        """None if it is given up as hopeless, which can only make a false claim rarer."""
        tally, pair = Tally(), 2 * self._block
        for share in (0.3, 0.6, 1.0):
            trials = min(self.trials, pair * math.ceil(share * self.trials / pair))
            stage = part(progress, tally.trials / self.trials, share)
            tally += experiment.run(layout, trials, stage, tally.trials)
            # Even with the rest of the runs as good as the search aims for, the bound would fall short.
            hoped = tally.failures + round(self.allowed * (self.trials - trials))
            if (
                Tally(self.trials, self.trials - hoped).outcome(risk).lower
                < 1 - 1.06 * self.procedure.goal.delta
            ):
                return None
        return tally.outcome(risk)
