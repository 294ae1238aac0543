"""The simulations around a plan: other numbers of pools, the spread of the scores, and what-ifs."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.bound import theorem_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.outcome import CurvePoint, Histogram, Scenario, Study
from poolplanner.core.parallel import in_parallel
from poolplanner.core.progress import Progress, part
from poolplanner.core.simulation import Experiment

_POOL_FACTORS = (0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
_BINS = 40


def study_trials(experiment: Experiment, layout: Layout) -> int:
    """The runs behind each point of the curve and each scenario."""
    return max(40, min(2000, experiment.affordable_trials(layout, 0.5) // 20 * 20))


def run_study(experiment: Experiment, layout: Layout, family: Family, progress: Progress) -> Study:
    """`family` gives the layouts with other numbers of pools."""
    trials = study_trials(experiment, layout)
    histogram = _histogram(experiment, layout, trials, part(progress, 0, 0.1, "Scoring samples"))
    cases = what_ifs(experiment.assay)
    scenarios = []
    for number, (label, actual) in enumerate(cases):
        stage = part(part(progress, 0.1, 0.4, label), number / len(cases), (number + 1) / len(cases))
        outcome = replace(experiment, actual=actual).run(layout, trials, stage).outcome()
        scenarios.append(Scenario(label, actual.prevalence, actual.sensitivity, outcome))
    curve = _curve(experiment, layout, family, trials, part(progress, 0.4, 1))
    return Study(curve, histogram, tuple(scenarios))


def what_ifs(assay: Assay) -> list[tuple[str, Assay]]:
    """Labs that differ from the plan's assumptions in one way each. The decoder is not told."""
    gap = assay.sensitivity - assay.false_positive
    return [
        ("As planned", assay),
        ("Half the positive rate", replace(assay, prevalence=assay.prevalence / 2)),
        (
            "Double the positive rate",
            replace(assay, prevalence=min(2 * assay.prevalence, (1 + assay.prevalence) / 2)),
        ),
        ("Lower sensitivity", replace(assay, sensitivity=round(assay.sensitivity - min(0.05, gap / 4), 9))),
        (
            "Much lower sensitivity",
            replace(assay, sensitivity=round(assay.sensitivity - min(0.15, gap / 2), 9)),
        ),
    ]


def _curve(
    experiment: Experiment, layout: Layout, family: Family, trials: int, progress: Progress
) -> tuple[CurvePoint, ...]:
    step, pool_size = family.channels, int(layout.pool_sizes.max())
    wanted = [factor * layout.pool_count for factor in _POOL_FACTORS]
    if experiment.assay.adds_up:
        theorem = theorem_pools(layout.sample_count, experiment.assay, experiment.goal)
        wanted += [theorem] if wanted[-1] < theorem <= 8 * layout.pool_count else []
    counts = sorted({max(1, round(count / step)) * step for count in wanted})
    points = []
    for number, count in enumerate(counts):
        stage = part(
            progress, number / len(counts), (number + 1) / len(counts), f"Simulating {count:,} pools"
        )
        # Too few pools to hold the samples, or to give a threshold, have no point on the curve.
        with suppress(InputError):
            other = (
                layout
                if count == layout.pool_count
                else family.layout(count, pool_size).without_empty_pools()
            )
            runs = min(trials, 2 * study_trials(experiment, other))
            points.append(CurvePoint(count, experiment.run(other, runs, stage).outcome()))
    return tuple(points)


def _histogram(experiment: Experiment, layout: Layout, trials: int, progress: Progress) -> Histogram:
    if experiment.decoder == "threshold":
        reach = float(layout.degrees.max()) * (experiment.assay.sensitivity - experiment.assay.false_positive)
        label, edges, threshold = "Score minus threshold", np.linspace(-1.5 * reach, reach, _BINS + 1), 0.0
    else:
        label, edges, threshold = "Probability of being positive", np.linspace(0, 1, _BINS + 1), 0.5

    def count(block: tuple[int, int]) -> Floats:
        truth, estimate = experiment.run_block(layout, *block)
        scores = estimate.probability
        if scores is None:
            assert estimate.score is not None and estimate.threshold is not None
            scores = estimate.score - estimate.threshold
        scores = scores.clip(edges[0], edges[-1])
        return np.array([np.histogram(scores[side], edges)[0] for side in (~truth, truth)])

    negatives, positives = np.sum(
        in_parallel(count, experiment.blocks(layout.sample_count, trials), progress), 0
    )
    return Histogram(
        label, tuple(edges.tolist()), tuple(negatives.tolist()), tuple(positives.tolist()), threshold
    )
