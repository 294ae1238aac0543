"""The answer: a call for every sample, and the reasons to doubt it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from poolplanner.core.assay import Decoder
from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.round import Round
from poolplanner.words import rough_percent

Call = Literal["Positive", "Negative", "Retest"]


@dataclass(frozen=True)
class Notice:
    """A warning. A `serious` one means that the calls should not be reported until it is explained."""

    text: str
    serious: bool = False


Finding = Notice | str
"""A warning, or a routine remark."""


def notices_among(findings: Iterable[Finding]) -> tuple[Notice, ...]:
    return tuple(dict.fromkeys(each for each in findings if isinstance(each, Notice)))


def remarks_among(findings: Iterable[Finding]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each for each in findings if isinstance(each, str)))


def about(subject: str, findings: Iterable[Finding]) -> list[Finding]:
    """The findings, each beginning with the round or the analyte that it is about, if any."""
    start = f"{subject}: " if subject else ""
    return [start + f if isinstance(f, str) else Notice(start + f.text, f.serious) for f in findings]


@dataclass(frozen=True)
class Prevalence:
    """The positive rate that a run shows, with its 95% interval."""

    estimate: float
    lower: float
    upper: float

    def advice(self, planned: float) -> str:
        """What to plan for tomorrow, or nothing while the interval holds the `planned` rate."""
        if self.lower <= planned <= self.upper:
            return ""
        # A plan for too low a rate gives wrong calls, and one for too high a rate only costs wells.
        side, rate = (
            ("above", self.estimate) if planned < self.lower else ("below", (self.estimate + self.upper) / 2)
        )
        return f"That is {side} the planned {rough_percent(planned)}: plan the next run for {rough_percent(rate)}."


def planned_rate(round: Round) -> float:
    """p, or with known risks their mean."""
    risks = round.samples.priors(round.settings.assay.prevalence)
    return round.settings.assay.prevalence if risks is None else float(risks.mean())


@dataclass(frozen=True, eq=False)
class Calls:
    """Arrays have an entry per sample, in the plan's order.

    `positive` is the decoder's best estimate and `retest` marks the uncertain samples on either side of it.
    The Bayesian decoder gives `probability`, and for Ct `own_ct`: the Ct that a sample would have on its own
    (nan for negatives). The threshold decoder gives `score` and `threshold`. `retested` marks the samples
    with a reading from a later round, and is None before there is one. `suspect_pools` are the ids of the
    pools whose readings do not fit the calls.

    With a panel, `analytes` has each one's own calls, and these are their union. `remarks` are routine, and
    no reason for doubt. `mixup` is an accident that explains the readings better than the plan does.
    `unread_controls` has the numbers of the rounds that wait for their controls to be read or waived.
    `inhibitors` are the ids of the samples whose pools all failed their internal control.
    `read_pools` counts each sample's pools that have a reading, and `lit_pools` those that show target.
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
    inhibitors: tuple[str, ...] = ()
    read_pools: Floats | None = None
    lit_pools: Floats | None = None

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
