"""The two strategies that labs use without a decoder, simulated under the same assay."""

import math

import numpy as np

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.layout import Layout
from poolplanner.core.outcome import Outcome
from poolplanner.core.progress import Progress
from poolplanner.core.streams import Stream, generator
from poolplanner.core.tally import Tally
from poolplanner.core.virtual_lab import draw_positives, draw_readings, shows_target


def dorfman_wells(sample_count: int, prevalence: float, group_size: int) -> float:
    """The mean wells of both rounds without noise: the groups, then each member of a positive one."""
    return sample_count / group_size + sample_count * (1 - (1 - prevalence) ** group_size)


def best_group_size(sample_count: int, prevalence: float, max_pool_size: int) -> int:
    sizes = range(2, max(2, min(max_pool_size, sample_count)) + 1)
    return min(sizes, key=lambda size: dorfman_wells(sample_count, prevalence, size))


def simulate_baseline(
    sample_count: int, group_size: int | None, assay: Assay, goal: Goal, seed: int, progress: Progress
) -> Outcome:
    """Dorfman testing in groups of `group_size`, or individual testing if that is None."""
    alone, samples = Layout.individual(sample_count), np.arange(sample_count)
    group_of = samples // (group_size or 1)
    groups = Layout.from_pairs(sample_count, int(group_of[-1]) + 1, samples, group_of)
    trials = max(200, min(2000, 10_000_000 // sample_count))
    runs = max(1, min(trials, 200_000 // sample_count))
    tally, blocks = Tally(), math.ceil(trials / runs)
    for block in range(blocks):
        progress(block / blocks, "Simulating")
        rng = generator(seed, Stream.BASELINE, block)
        truth = draw_positives(min(runs, trials - tally.trials), sample_count, assay.prevalence, rng)
        called = shows_target(assay, draw_readings(alone, assay, truth, rng))
        if group_size is not None:
            called &= shows_target(assay, draw_readings(groups, assay, truth, rng))[:, group_of]
        tally += Tally.of(truth, called, np.zeros_like(called), goal)
    return tally.outcome()
