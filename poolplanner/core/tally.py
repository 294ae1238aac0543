"""Scoring simulated calls against the truth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poolplanner.core.assay import Goal
from poolplanner.core.layout import Flags
from poolplanner.core.outcome import Outcome
from poolplanner.core.statistics import lower_bound, upper_bound


@dataclass(frozen=True)
class Tally:
    """Sums over runs, which add up across blocks of runs. `mostly_found` is the paper's measure of success.

    The fields up to `retest_transfers` are of the `trials` as they came. The rest are of the
    `runs_with_positives`, among which stand-ins replace the trials that had none.
    """

    trials: int = 0
    successes: int = 0
    negatives: int = 0
    false_alarms: int = 0
    retests: int = 0
    first_wells: int = 0
    second_rounds: int = 0
    retest_wells: int = 0
    retest_transfers: int = 0
    runs_with_positives: int = 0
    successes_with_positives: int = 0
    positives: int = 0
    found: int = 0
    missed: int = 0
    mostly_found: int = 0
    overlap: float = 0.0

    @classmethod
    def of(
        cls, truth: Flags, positive: Flags, retest: Flags, goal: Goal, trials: int | None = None
    ) -> "Tally":
        """Score runs × samples of calls. The runs after the first `trials` are stand-ins."""
        trials = len(truth) if trials is None else trials
        present, found = np.count_nonzero(truth, axis=1), np.count_nonzero(truth & positive, axis=1)
        false_alarms = np.count_nonzero(positive, axis=1) - found
        allowed = np.array([goal.allowed_errors(count) for count in present.tolist()])
        succeeded = present - found + false_alarms <= allowed
        return cls(
            trials=trials,
            successes=int(succeeded[:trials].sum()),
            negatives=int(trials * truth.shape[1] - present[:trials].sum()),
            false_alarms=int(false_alarms[:trials].sum()),
            retests=int(np.count_nonzero(retest[:trials])),
            runs_with_positives=int(np.count_nonzero(present)),
            successes_with_positives=int(succeeded[present > 0].sum()),
            positives=int(present.sum()),
            found=int(found.sum()),
            missed=int(np.count_nonzero(truth & ~positive & ~retest)),
            mostly_found=int((10 * found > 9 * present).sum()),
            overlap=float((found / np.maximum(present, 1)).sum()),
        )

    def with_second(self, rounds: Sequence[Sequence[tuple[int, ...]]]) -> "Tally":
        """With the samples in each well of each trial's second round."""
        return replace(
            self,
            retests=sum(len(set().union(*wells)) for wells in rounds),
            second_rounds=sum(map(bool, rounds)),
            retest_wells=sum(map(len, rounds)),
            retest_transfers=sum(len(well) for wells in rounds for well in wells),
        )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(**{name: mine + getattr(other, name) for name, mine in vars(self).items()})

    @property
    def failures(self) -> int:
        """Among all runs or among those with a positive, whichever has more."""
        return max(self.trials - self.successes, self.runs_with_positives - self.successes_with_positives)

    @property
    def failure_rate(self) -> float:
        return self.failures / self.trials

    @property
    def mean_wells(self) -> float:
        return (self.first_wells + self.retest_wells) / self.trials

    def outcome(self, risk: float = 0.05) -> Outcome:
        """The promise is claimed only if both its halves pass, so each may be tested at the whole `risk`."""
        successes, with_positives = self.trials - self.failures, self.runs_with_positives
        return Outcome(
            trials=self.trials,
            successes=successes,
            lower=lower_bound(successes, self.trials, risk),
            upper=upper_bound(successes, self.trials, risk),
            confidence=1 - risk,
            sensitivity=self.found / self.positives if self.positives else 1.0,
            specificity=1 - self.false_alarms / max(self.negatives, 1),
            overlap=self.overlap / with_positives if with_positives else 1.0,
            retests=self.retests / self.trials,
            missed=self.missed / max(self.positives, 1),
            rate_of_all=self.successes / self.trials,
            rate_with_positives=self.successes_with_positives / with_positives if with_positives else None,
            second_rounds=self.second_rounds / self.trials,
            retest_wells=self.retest_wells / self.trials,
            retest_transfers=self.retest_transfers / self.trials,
            mean_wells=self.mean_wells,
        )
