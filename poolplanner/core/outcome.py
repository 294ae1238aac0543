"""What simulations found."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    """A set of simulated runs, of which `successes` achieved ε-recovery.

    The promise is asked of all runs, and of as many runs that each had a positive. `successes` is the lesser
    count; `rate_of_all` and `rate_with_positives` are None in plan files from before it was asked of both.

    `lower` and `upper` are one-sided Clopper-Pearson bounds on the success rate, each at `confidence`.
    `sensitivity` and `specificity` pool the samples of all runs; `overlap` is the share of a run's positives
    that were found, averaged over the runs that had any. `retests` is the mean number marked for retest,
    and `missed` the share of positives that were neither called nor marked.

    With a planned retest, the calls are those after it, but `retests` is the samples that it takes. It is
    needed in the share `second_rounds` of runs, and takes `retest_wells` and `retest_transfers` on average over
    all runs, which makes `mean_wells` in both rounds.
    """

    trials: int
    successes: int
    lower: float
    upper: float
    confidence: float
    sensitivity: float
    specificity: float
    overlap: float
    retests: float
    missed: float
    rate_of_all: float | None = None
    rate_with_positives: float | None = None
    second_rounds: float = 0.0
    retest_wells: float = 0.0
    retest_transfers: float = 0.0
    mean_wells: float | None = None

    @property
    def rate(self) -> float:
        return self.successes / self.trials


@dataclass(frozen=True)
class CurvePoint:
    """Success with another number of pools."""

    pools: int
    outcome: Outcome


@dataclass(frozen=True)
class Scenario:
    """Success when the lab is not as the plan assumed. `label` says how, in words."""

    label: str
    prevalence: float
    sensitivity: float
    outcome: Outcome


@dataclass(frozen=True)
class Histogram:
    """How truly negative and truly positive samples score; a score above `threshold` is called positive."""

    label: str
    edges: tuple[float, ...]
    negatives: tuple[int, ...]
    positives: tuple[int, ...]
    threshold: float


@dataclass(frozen=True)
class Study:
    """The simulations around a plan: success against pools, the scores, and what-ifs."""

    curve: tuple[CurvePoint, ...]
    histogram: Histogram
    scenarios: tuple[Scenario, ...]
