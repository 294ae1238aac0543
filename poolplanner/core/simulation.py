"""Simulated runs of a layout, decoded by the very decoder that real plates get."""

from dataclasses import dataclass

from poolplanner.core.assay import Assay, Decoder, Goal
from poolplanner.core.decoders.dispatch import run_decoder
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.errors import require_number
from poolplanner.core.layout import Flags, Layout
from poolplanner.core.limits import MAX_TRIALS
from poolplanner.core.parallel import in_parallel
from poolplanner.core.progress import Progress, silent
from poolplanner.core.streams import generator
from poolplanner.core.tally import Tally
from poolplanner.core.virtual_lab import draw_positives, draw_readings


@dataclass(frozen=True)
class Experiment:
    """The decoder assumes `assay`; the virtual lab follows `actual` where that is given.

    `positives` fixes their number in every run. `stream` is a seed followed by what it is used for. Runs
    come in blocks, each with random numbers of its own, so no result depends on the number of threads, and
    layouts of the same samples meet the same positives. `rough` is for searching.
    """

    assay: Assay
    goal: Goal
    decoder: Decoder
    stream: tuple[int, ...]
    actual: Assay | None = None
    positives: int | None = None
    rough: bool = False

    def block_size(self, sample_count: int) -> int:
        """Enough runs to hide Python's overhead, and few enough to cancel within a moment."""
        samples = 10_000 if self.assay.readout == "ct" else 100_000 if self.decoder == "bayes" else 200_000
        return max(1, min(samples // sample_count, 100 if self.decoder == "bayes" else 250))

    def affordable_trials(self, layout: Layout, seconds: float) -> int:
        """About how many runs two cores do in that time. It is a formula, so that no result depends on a clock."""
        per_transfer = 1e-8 if self.decoder == "threshold" else 1.3e-7 if self.assay.adds_up else 1e-6
        return int(seconds / (per_transfer * (layout.transfer_count + layout.sample_count)))

    def run_block(self, layout: Layout, block: int, runs: int) -> tuple[Flags, Estimate]:
        """The truth and the calls of one block."""
        actual, rng = self.actual or self.assay, generator(*self.stream, block)
        truth = draw_positives(runs, layout.sample_count, actual.prevalence, rng, self.positives)
        return truth, run_decoder(
            self.decoder,
            layout,
            self.assay,
            draw_readings(layout, actual, truth, rng),
            effort="search" if self.rough else "validation",
        )

    def score_block(self, layout: Layout, block: int, runs: int) -> Tally:
        truth, estimate = self.run_block(layout, block, runs)
        return Tally.of(truth, estimate.positive, estimate.retest, self.goal)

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
