"""Simulated runs of a layout, called and retested by the very steps that real plates get."""

from collections import Counter
from dataclasses import dataclass, fields, replace
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.estimate import Effort, Estimate, Later
from poolplanner.core.designs.retest import Wells
from poolplanner.core.errors import require_number
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.limits import MAX_TRIALS
from poolplanner.core.parallel import in_parallel
from poolplanner.core.procedure import Procedure
from poolplanner.core.progress import Progress, silent
from poolplanner.core.rounds import final_calls, first_calls, retest_wells, spare_aliquots
from poolplanner.core.streams import generator
from poolplanner.core.tally import Tally
from poolplanner.core.virtual_lab import draw_later_readings, draw_loads, draw_positives, draw_readings


@dataclass(frozen=True)
class Experiment:
    """The calls follow the `procedure`; the virtual lab follows `actual` where that is given.

    `positives` fixes their number in every run. `stream` is a seed followed by what it is used for. Runs
    come in blocks, each with random numbers of its own, so no result depends on the number of threads, and
    layouts of the same samples meet the same positives.
    """

    procedure: Procedure
    stream: tuple[int, ...]
    actual: Assay | None = None
    positives: int | None = None
    effort: Effort = "validation"

    def block_size(self, sample_count: int) -> int:
        """Enough runs to hide Python's overhead, and few enough to cancel within a moment."""
        procedure = self.procedure
        if procedure.decoder == "threshold":
            return max(1, min(200_000 // sample_count, 250))
        if procedure.assay.adds_up and procedure.rounds == 1:
            return max(1, min(100_000 // sample_count, 100))
        return max(1, min(20_000 // sample_count, 50))

    def affordable_trials(self, layout: Layout, seconds: float) -> int:
        """About how many runs two cores do in that time. It is a formula, so that no result depends on a clock."""
        procedure = self.procedure
        bayes = 1.3e-7 if procedure.assay.adds_up else 4e-7
        per_transfer = (1e-8 if procedure.decoder == "threshold" else bayes) + 3 * bayes * (
            procedure.rounds - 1
        )
        return int(seconds / (per_transfer * (layout.transfer_count + layout.sample_count)))

    def blocks(self, sample_count: int, trials: int, done: int = 0) -> list[tuple[int, int]]:
        """The number and size of each block of the runs after the first `done`, which fill whole blocks."""
        require_number(trials, "trials", "The number of simulated runs", 1, MAX_TRIALS)
        if self.positives is not None:
            require_number(self.positives, "positives", "The fixed number of positives", 0, sample_count)
        size = self.block_size(sample_count)
        return [(first // size, min(size, trials - first)) for first in range(done, trials, size)]

    def run(self, layout: Layout, trials: int, progress: Progress = silent, done: int = 0) -> Tally:
        blocks = self.blocks(layout.sample_count, trials, done)
        return sum(in_parallel(lambda block: self.score_block(layout, *block), blocks, progress), Tally())

    def run_block(self, layout: Layout, block: int, runs: int) -> tuple[Flags, Estimate]:
        """The truth and the last calls of one block."""
        rng = generator(*self.stream, block)
        truth = self._draw(layout.sample_count, runs, rng)
        return truth, self._called(layout, truth, rng)[0]

    def score_block(self, layout: Layout, block: int, runs: int) -> Tally:
        """Each run without a positive gets a stand-in that has one, so both halves of the promise meet `runs`."""
        rng = generator(*self.stream, block)
        truth = self._draw(layout.sample_count, runs, rng)
        if self.positives is None:
            empty = runs - int(np.count_nonzero(truth.any(axis=1)))
            truth = np.vstack((truth, _with_a_positive(empty, self._chances(layout.sample_count), rng)))
        estimate, second = self._called(layout, truth, rng)
        tally = Tally.of(truth, estimate.positive, estimate.retest, self.procedure.goal, runs)
        tally = replace(tally, first_wells=runs * layout.pool_count)
        return tally.with_second(_of_panels(second[:runs], self.procedure.analytes)) if second else tally

    def _chances(self, sample_count: int) -> Floats:
        """A lab with another positive rate than planned has all its risks moved in proportion."""
        planned = self.procedure.assay
        factor = (self.actual or planned).prevalence / planned.prevalence
        priors = self.procedure.priors(sample_count)
        return np.minimum(factor * priors, (1 + priors) / 2) if factor > 1 else factor * priors

    def _draw(self, sample_count: int, runs: int, rng: np.random.Generator) -> Flags:
        prevalence = (self.actual or self.procedure.assay).prevalence
        risks = None if self.procedure.risks is None else self._chances(sample_count)
        return draw_positives(runs, sample_count, prevalence, rng, self.positives, risks)

    def _called(self, layout: Layout, truth: Flags, rng: np.random.Generator) -> tuple[Estimate, list[Wells]]:
        """The last calls, and each run's second round if one is planned."""
        procedure, actual = self.procedure, self.actual or self.procedure.assay
        if procedure.rounds == 1:
            return first_calls(procedure, layout, draw_readings(layout, actual, truth, rng), self.effort), []
        loads = draw_loads(actual, truth, rng)
        readings = draw_readings(layout, actual, loads, rng)
        first = first_calls(procedure, layout, readings, self.effort)
        again, spare = np.flatnonzero(first.retest.any(axis=1)), spare_aliquots(procedure, layout)
        second: list[Wells] = [[] for _ in truth]
        for run in again.tolist():
            one = _of_runs(first, run)
            second[run] = retest_wells(procedure, layout, one.retest, one.probability, one.own_ct, spare)
        if not len(again):
            return first, second
        pools = Layout.from_pools(layout.sample_count, [well for wells in second for well in wells])
        owners = np.repeat(np.arange(len(again)), [len(second[run]) for run in again])
        later = Later(pools, owners, draw_later_readings(pools, owners, actual, loads[again], rng))
        final = final_calls(procedure, layout, readings[again], _of_runs(first, again), later, self.effort)
        for field in fields(Estimate):
            if (column := getattr(first, field.name)) is not None:
                column[again] = getattr(final, field.name)
        return first, second


def _with_a_positive(runs: int, chances: Floats, rng: np.random.Generator) -> Flags:
    """Runs × samples, given that each run has a positive: its first is drawn, and those after it are as ever."""
    any_so_far = -np.expm1(np.cumsum(np.log1p(-chances)))
    first = np.searchsorted(any_so_far, rng.random(runs) * any_so_far[-1])[:, None]
    samples = np.arange(len(chances))
    return np.asarray((samples == first) | (samples > first) & (rng.random((runs, len(chances))) < chances))


def _of_runs(estimate: Estimate, runs: int | NDArray[np.intp]) -> Estimate:
    columns = {name: column[runs] for name, column in vars(estimate).items() if column is not None}
    return replace(estimate, **columns)


def _of_panels(second: list[Wells], analytes: int) -> list[Wells]:
    """Each run's second round when the next runs stand for its other analytes. They share any well they can."""
    if analytes == 1:
        return second
    counts = [Counter(wells) for wells in second]
    panels = (
        (counts[(run + other) % len(counts)] for other in range(analytes)) for run in range(len(counts))
    )
    return [list(reduce(or_, panel).elements()) for panel in panels]
