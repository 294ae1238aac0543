"""The paper's experiment: five random designs under the threshold decoder, with a fixed number of positives."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.bound import least_threshold_pools
from poolplanner.core.designs.kinds import DESIGN_KINDS, DesignKind
from poolplanner.core.designs.paper import random_design
from poolplanner.core.errors import require_number
from poolplanner.core.parallel import in_parallel
from poolplanner.core.procedure import Procedure
from poolplanner.core.progress import Progress, silent
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream, generator
from poolplanner.core.tally import Tally

SAMPLES = 1000
EXPONENTS = (1 / 8, 1 / 4, 1 / 2)
NOISES = (0.0, 0.1, 0.2)
# Pool counts, as multiples of the least that gives a valid threshold.
_MULTIPLES = (1.05, 1.5, 2, 2.5, 3, 4, 5, 7)
_DESIGNS_PER_POINT = 4


@dataclass(frozen=True)
class PaperPoint:
    """`noise` is 1 − S11. `success` is the share of runs that found over 90% of the positives.

    The paper's two measures do not count false positives; `recovered` is ε-recovery at ε = 0.1, which does.
    `ranked` is the share of the k positives that are among the k best scores, wherever the threshold lies.
    """

    positives: int
    noise: float
    kind: DesignKind
    pools: int
    success: float
    overlap: float
    recovered: float
    ranked: float


def run_paper_experiment(
    pool_size: int, trials: int, seed: int = 1, progress: Progress = silent
) -> list[PaperPoint]:
    """Every point shares its `trials` among a few fresh designs."""
    require_number(pool_size, "pool_size", "The pool size", 2, SAMPLES // 2)
    require_number(trials, "trials", "The number of simulated runs", _DESIGNS_PER_POINT, 100_000)
    require_number(seed, "seed", "The seed", 0)

    def measure(job: tuple[float, float, DesignKind, float]) -> PaperPoint:
        exponent, noise, kind, multiple = job
        positives = round(SAMPLES**exponent)
        assay = Assay(positives / SAMPLES, sensitivity=1 - noise)
        pools = round(multiple * least_threshold_pools(SAMPLES, assay))
        experiment = Experiment(
            Procedure(assay, Goal(), "threshold"), (seed, Stream.STUDY), positives=positives
        )
        tally, on_top = Tally(), 0
        for draw in range(_DESIGNS_PER_POINT):
            layout = random_design(
                kind, SAMPLES, pools, pool_size, generator(seed, Stream.LAYOUT, pools, draw)
            )
            truth, estimate = experiment.run_block(layout, draw, trials // _DESIGNS_PER_POINT)
            tally += Tally.of(truth, estimate.positive, estimate.retest, Goal())
            assert estimate.score is not None
            best = np.argpartition(-estimate.score, positives, axis=1)[:, :positives]
            on_top += int(np.take_along_axis(truth, best, axis=1).sum())
        outcome = tally.outcome()
        measures = tally.mostly_found / tally.trials, outcome.overlap, outcome.rate, on_top / tally.positives
        return PaperPoint(positives, noise, kind, pools, *measures)

    return in_parallel(measure, list(product(EXPONENTS, NOISES, DESIGN_KINDS, _MULTIPLES)), progress)
