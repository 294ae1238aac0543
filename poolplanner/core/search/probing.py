"""Trying layouts on the search's own random numbers, and validating them on fresh ones."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace

from poolplanner.core.bound import least_threshold_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_TRANSFERS
from poolplanner.core.outcome import Outcome
from poolplanner.core.parallel import in_parallel
from poolplanner.core.procedure import Procedure
from poolplanner.core.progress import Progress, part
from poolplanner.core.simulation import Experiment
from poolplanner.core.statistics import lower_bound
from poolplanner.core.streams import Stream
from poolplanner.core.tally import Tally
from poolplanner.core.trials import RISK_SHARES, validation_trials

# The search decodes roughly, and so fails more often than a validation: by these factors where readings do not add
# up, and where a retest is laid out from the probabilities.
_ROUGH_LOADS, _ROUGH_RETEST = 1.15, 1.25
# After each of these shares of its runs, a validation is given up if it is so many standard deviations from passing.
_LOOKS, _HOPELESS = (0.2, 0.4, 0.6, 0.8, 1.0), 1.0


@dataclass(frozen=True)
class Candidate:
    """So many `pools` of at most this `size`, and the `care` of a planned retest."""

    pools: int
    size: int
    care: float = 1.0


@dataclass(frozen=True)
class Found:
    """A validated layout, which may have empty pools, and the candidate that it is the layout of."""

    candidate: Candidate
    layout: Layout
    validation: Outcome


class Prober:
    """Simulates candidates, all against the same positives, and remembers what it found.

    `allowed` is the failure rate in the search at which a validation passes about three times in four, and `most`
    the most pools that are still fewer than the samples.
    """

    def __init__(self, family: Family, procedure: Procedure, progress: Progress) -> None:
        self.family, self.procedure, self._progress = family, procedure, progress
        self.trials = validation_trials(family.sample_count, procedure)
        delta, step = procedure.goal.delta, family.channels
        self._aim = delta * (1 - 2.6 * math.sqrt((1 - delta) / (delta * self.trials)))
        roughness = (1 if procedure.assay.adds_up else _ROUGH_LOADS) * (
            _ROUGH_RETEST if procedure.designs_retest else 1
        )
        self.allowed = min(roughness * self._aim, (1 + self._aim) / 2)
        self._most_trials, self._attempts = self.trials / (2.5 if procedure.rounds == 1 else 3.5), 0
        self.most = min(family.sample_count - 1, family.most_pools) // step * step
        self._experiment = Experiment(procedure, (family.seed, Stream.SEARCH), effort="search")
        self._block = self._experiment.block_size(family.sample_count)
        self._layouts: dict[tuple[int, int], Layout] = {}
        self._blocks: dict[tuple[int, int, float], list[Tally]] = {}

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

    def tally(self, candidate: Candidate, trials: float, *, exactly: bool = False) -> Tally:
        """Of at least so many runs. Two candidates that are asked for `exactly` as many meet the same positives."""
        key = candidate.pools, self.family.strokes(candidate.pools, candidate.size), candidate.care
        known, size = self._blocks.setdefault(key, []), self._block
        wanted = 2 * math.ceil(trials / size / 2)
        if wanted > len(known):
            done = 0.6 * (1 - 0.85 ** len(self._blocks))
            stage = part(self._progress, done, done, f"Trying {candidate.pools:,} pools of {candidate.size}")
            experiment = replace(self._experiment, procedure=replace(self.procedure, care=candidate.care))
            layout = self.layout(candidate).without_empty_pools()
            blocks = range(len(known), wanted)
            known += in_parallel(lambda block: experiment.score_block(layout, block, size), blocks, stage)
        return sum(known[:wanted] if exactly else known, Tally())

    def tried(self, size: int) -> dict[int, Tally]:
        """What is known of each number of pools of this size."""
        return {
            pools: sum(blocks, Tally())
            for (pools, strokes, _), blocks in self._blocks.items()
            if strokes == self.family.strokes(pools, size)
        }

    def passes(self, candidate: Candidate) -> bool:
        """Measured in growing batches, until the failure rate is clearly on one side of what is allowed."""
        if not self.possible(candidate):
            return False
        allowed, tally = self.allowed, self.tally(candidate, 2 / self.allowed)
        while tally.trials < self._most_trials:
            if abs(tally.failure_rate - allowed) > 2.2 * math.sqrt(allowed * (1 - allowed) / tally.trials):
                break
            tally = self.tally(candidate, min(1.5 * tally.trials, self._most_trials))
        return tally.failure_rate <= allowed

    def first_validated(self, candidates: Iterable[Candidate]) -> Found | None:
        """The first that keeps the promise on fresh random numbers. Each attempt spends a share of the risk."""
        for risk, candidate in zip(RISK_SHARES[self._attempts :], candidates, strict=False):
            attempt, self._attempts = self._attempts, self._attempts + 1
            layout, start = self.layout(candidate), 1 - 0.4 / 2**attempt
            procedure = replace(self.procedure, care=candidate.care)
            experiment = Experiment(procedure, (self.family.seed, Stream.VALIDATION, attempt))
            stage = part(self._progress, start, (1 + start) / 2, f"Validating {candidate.pools:,} pools")
            outcome = self._validation(experiment, layout.without_empty_pools(), risk, stage)
            if outcome is not None and outcome.lower >= 1 - procedure.goal.delta:
                return Found(candidate, layout, outcome)
        return None

    def learn_from(self, found: Found) -> bool:
        """If the first validation went much better than it had to, allow the search more failures, and say so."""
        seen, searched = 1 - found.validation.rate, self.tally(found.candidate, 1).failure_rate
        if self._attempts > 1 or seen > 0.8 * self._aim:
            return False
        # Both rates are rough, so the search only goes halfway to what their ratio suggests.
        suggested = self._aim * searched / max(seen, self._aim / 2)
        self.allowed = min(max(self.allowed, (self.allowed + suggested) / 2), (1 + self._aim) / 2)
        return True

    def _validation(
        self, experiment: Experiment, layout: Layout, risk: float, progress: Progress
    ) -> Outcome | None:
        """None if it is given up as hopeless, which can only make a false claim rarer."""
        tally, pair, promised = Tally(), 2 * self._block, 1 - self.procedure.goal.delta
        too_many = bisect_left(
            range(self.trials + 1),
            True,
            key=lambda failed: lower_bound(self.trials - failed, self.trials, risk) < promised,
        )
        for share in _LOOKS:
            trials = min(self.trials, pair * math.ceil(share * self.trials / pair))
            tally += experiment.run(
                layout, trials, part(progress, tally.trials / self.trials, share), tally.trials
            )
            to_come = (self.trials - trials) * (tally.failure_rate + self._aim) / 2
            if tally.failures + to_come - _HOPELESS * math.sqrt(2 * to_come) >= too_many:
                return None
        return tally.outcome(risk)
