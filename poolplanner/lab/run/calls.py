"""The answer: a call for every sample, and the reasons to doubt it."""

from dataclasses import dataclass, field
from typing import Literal

from poolplanner.core.assay import Decoder
from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.mixups import Mixup

Call = Literal["Positive", "Negative", "Retest"]


@dataclass(frozen=True)
class Notice:
    """A warning. A `serious` one means that the calls should not be reported until it is explained."""

    text: str
    serious: bool = False


@dataclass(frozen=True)
class Prevalence:
    """The positive rate that a run shows, with its 95% interval."""

    estimate: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Calls:
    """Arrays have an entry per sample, in the plan's order.

    `positive` is the decoder's best estimate and `retest` marks the uncertain samples on either side of it.
    The Bayesian decoder gives `probability`, and for Ct `own_ct`: the Ct that a sample would have on its own
    (nan for negatives). The threshold decoder gives `score` and `threshold`. `retested` marks the samples
    with a reading from the retest round, and is None before there is one. `suspect_pools` are the ids of the
    pools whose readings do not fit the calls.

    With a panel, `analytes` has each one's own calls, and these are their union. `remarks` are routine, and
    no reason for doubt. `mixup` is an accident that explains the readings better than the plan does.
    `unread_controls` has the numbers of the rounds that wait for their controls to be read or waived.
    """

    decoder: Decoder
    positive: Flags
    retest: Flags
    probability: Floats | None = None
    own_ct: Floats | None = None
    score: Floats | None = None
    threshold: Floats | None = None
    retested: Flags | None = None
    suspect_pools: tuple[str, ...] = ()
    controls: tuple[ControlCheck, ...] = ()
    notices: tuple[Notice, ...] = ()
    remarks: tuple[str, ...] = ()
    analytes: dict[str, "Calls"] = field(default_factory=dict)
    prevalence: Prevalence | None = None
    mixup: Mixup | None = None
    unread_controls: tuple[int, ...] = ()

    @property
    def reportable(self) -> bool:
        """False while a serious warning stands."""
        return not any(notice.serious for notice in self.notices)

    @property
    def ranked_notices(self) -> list[Notice]:
        """The serious ones first."""
        return sorted(self.notices, key=lambda notice: not notice.serious)

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in self.ranked_notices]

    def call(self, sample: int) -> Call:
        """What people are told about a sample."""
        return "Retest" if self.retest[sample] else "Positive" if self.positive[sample] else "Negative"

    @property
    def summary(self) -> str:
        """For example "3 positive, 1 to retest, 380 negative"."""
        positive, retest = int((self.positive & ~self.retest).sum()), int(self.retest.sum())
        return (
            f"{positive:,} positive, {retest:,} to retest, {len(self.retest) - positive - retest:,} negative"
        )
