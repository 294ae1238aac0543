"""Scoring simulated calls against the truth."""

from dataclasses import astuple, dataclass

import numpy as np

from poolplanner.core.assay import Goal
from poolplanner.core.layout import Flags
from poolplanner.core.outcome import Outcome
from poolplanner.core.statistics import lower_bound, upper_bound


@dataclass(frozen=True)
class Tally:
    """Sums over runs, which add up across blocks of runs. `mostly_found` is the paper's measure of success."""

    trials: int = 0
    successes: int = 0
    positives: int = 0
    found: int = 0
    negatives: int = 0
    false_alarms: int = 0
    retests: int = 0
    missed: int = 0
    runs_with_positives: int = 0
    mostly_found: int = 0
    overlap: float = 0.0

    @classmethod
    def of(cls, truth: Flags, positive: Flags, retest: Flags, goal: Goal) -> "Tally":
        """Score runs × samples of calls."""
        present, found = np.count_nonzero(truth, axis=1), np.count_nonzero(truth & positive, axis=1)
        false_alarms = np.count_nonzero(positive, axis=1) - found
        allowed = np.array([goal.allowed_errors(count) for count in present.tolist()])
        return cls(
            trials=len(truth),
            successes=int((present - found + false_alarms <= allowed).sum()),
            positives=int(present.sum()),
            found=int(found.sum()),
            negatives=int(truth.size - present.sum()),
            false_alarms=int(false_alarms.sum()),
            retests=int(np.count_nonzero(retest)),
            missed=int(np.count_nonzero(truth & ~positive & ~retest)),
            runs_with_positives=int(np.count_nonzero(present)),
            mostly_found=int((10 * found > 9 * present).sum()),
            overlap=float((found / np.maximum(present, 1)).sum()),
        )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    def outcome(self, risk: float = 0.05) -> Outcome:
        return Outcome(
            trials=self.trials,
            successes=self.successes,
            lower=lower_bound(self.successes, self.trials, risk),
            upper=upper_bound(self.successes, self.trials, risk),
            confidence=1 - risk,
            sensitivity=self.found / self.positives if self.positives else 1.0,
            specificity=1 - self.false_alarms / max(self.negatives, 1),
            overlap=self.overlap / self.runs_with_positives if self.runs_with_positives else 1.0,
            retests=self.retests / self.trials,
            missed=self.missed / max(self.positives, 1),
        )
