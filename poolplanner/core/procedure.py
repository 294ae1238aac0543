"""How a run is meant to go, beyond its first layout."""

from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np

from poolplanner.core.assay import Assay, Decoder, Goal
from poolplanner.core.layout import Floats

StrategyName = Literal["regular", "dorfman", "grid", "individual"]
STRATEGIES: tuple[StrategyName, ...] = get_args(StrategyName)

TOO_RISKY = 0.3
"""From about this risk on, groups of any size take more wells than their members would alone."""


@dataclass(frozen=True, eq=False)
class Procedure:
    """All that calling and retesting depend on. Simulated runs and real ones follow the same procedure.

    With 2 `rounds` the promise is kept after a planned retest. `risks` are the samples' own priors, where they
    differ. A later well holds at most `max_pool_size` samples, and a sample gives at most `max_aliquots` over
    all rounds. Each of the `analytes` is called apart, and they share the second round. The more `care` that is
    planned with, the smaller the doubts that it spends wells on.
    """

    assay: Assay
    goal: Goal = field(default_factory=Goal)
    decoder: Decoder = "bayes"
    strategy: StrategyName = "regular"
    rounds: int = 1
    risks: Floats | None = None
    max_pool_size: int = 32
    max_aliquots: int | None = None
    analytes: int = 1
    care: float = 1.0

    @property
    def designs_retest(self) -> bool:
        """Whether the second round is laid out from the probabilities, instead of one well a sample."""
        return self.rounds == 2 and self.strategy == "regular" and self.decoder == "bayes"

    def priors(self, sample_count: int) -> Floats:
        return np.full(sample_count, self.assay.prevalence) if self.risks is None else self.risks
