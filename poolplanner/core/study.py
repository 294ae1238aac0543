"""The simulations around a plan: other numbers of pools, the spread of the scores, and what-ifs."""

from dataclasses import replace

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.bound import least_threshold_pools, theorem_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.outcome import CurvePoint, Histogram, Outcome, Scenario, Study
from poolplanner.core.parallel import in_parallel
from poolplanner.core.progress import Progress, part
from poolplanner.core.simulation import Experiment
from poolplanner.core.trials import LEAST_TRIALS

_POOL_FACTORS = (0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5)
# Where the curve is flat, it is followed in such strides, at most so often, to where it rises.
_STRIDE, _MOST_STRIDES = 1.3, 8
_FLAT_BELOW, _FLAT_ABOVE = 0.6, 0.99
_BINS = 40


def study_trials(experiment: Experiment, layout: Layout) -> int:
    """The runs behind each point of the curve and each scenario."""
    return max(40, min(LEAST_TRIALS, experiment.affordable_trials(layout, 0.5) // 20 * 20))


def run_study(
    experiment: Experiment, layout: Layout, own: Outcome, family: Family, progress: Progress
) -> Study:
    """`own` is the plan's validation, its one figure for success. `family` has the other numbers of pools."""
    trials, assay = study_trials(experiment, layout), experiment.procedure.assay
    histogram = _histogram(experiment, layout, trials, part(progress, 0, 0.1, "Scoring samples"))
    cases, scenarios = what_ifs(assay), [Scenario("As planned", assay.prevalence, assay.sensitivity, own)]
    for number, (label, actual) in enumerate(cases):
        stage = part(part(progress, 0.1, 0.4, label), number / len(cases), (number + 1) / len(cases))
        outcome = replace(experiment, actual=actual).run(layout, trials, stage).outcome()
        scenarios.append(Scenario(label, actual.prevalence, actual.sensitivity, outcome))
    curve = _curve(experiment, layout, own, family, part(progress, 0.4, 1))
    return Study(curve, histogram, tuple(scenarios))


def what_ifs(assay: Assay) -> list[tuple[str, Assay]]:
    """Labs that differ from the plan's assumptions in one way each. The decoder is not told."""
    gap = assay.sensitivity - assay.false_positive
    return [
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
    experiment: Experiment, layout: Layout, own: Outcome, family: Family, progress: Progress
) -> tuple[CurvePoint, ...]:
    procedure, step, size = experiment.procedure, family.channels, int(layout.pool_sizes.max())
    points, trials = {layout.pool_count: own}, study_trials(experiment, layout)
    tried = {step * -(-layout.pool_count // step)}

    def success_at(wanted: float) -> float | None:
        """None for too few pools to hold the samples or to give a threshold, and for too many to fill."""
        count = max(1, round(wanted / step)) * step
        if count not in tried:
            tried.add(count)
            done = 1 - 0.8 ** len(points)
            try:
                other = family.layout(count, max(size, -(-family.pooled_count * step // count)))
                runs = min(trials, 2 * study_trials(experiment, other))
                stage = part(progress, done, done, f"Simulating {count:,} pools")
                points[count] = experiment.run(other.without_empty_pools(), runs, stage).outcome()
            except InputError:
                return None
        return points[count].rate if count in points else own.rate

    middle, rate = float(layout.pool_count), own.rate
    if family.strategy == "regular":
        stride = 1 / _STRIDE if rate > _FLAT_ABOVE else _STRIDE
        for _ in range(_MOST_STRIDES):
            is_flat = (
                rate > _FLAT_ABOVE if stride < 1 else rate < _FLAT_BELOW and middle < layout.sample_count
            )
            if not is_flat or (further := success_at(middle * stride)) is None:
                break
            middle, rate = middle * stride, further
    wanted = [factor * middle for factor in _POOL_FACTORS]
    if procedure.decoder == "threshold":
        wanted.append(1.1 * least_threshold_pools(layout.sample_count, procedure.assay))
    if procedure.assay.adds_up and procedure.rounds == 1 and family.strategy == "regular":
        theorem = theorem_pools(layout.sample_count, procedure.assay, procedure.goal)
        wanted += [theorem] if max(wanted) < theorem <= 8 * layout.pool_count else []
    for count in sorted(wanted):
        success_at(count)
    return tuple(CurvePoint(count, points[count]) for count in sorted(points))


def _histogram(experiment: Experiment, layout: Layout, trials: int, progress: Progress) -> Histogram:
    assay = experiment.procedure.assay
    if experiment.procedure.decoder == "threshold":
        reach = float(layout.degrees.max()) * (assay.sensitivity - assay.false_positive)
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
