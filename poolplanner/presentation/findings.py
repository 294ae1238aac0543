"""What a run found: the positives and retests, where their tubes stand, and the positive rate."""

from dataclasses import dataclass

import numpy as np

from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.calls import Call, Calls, Prevalence
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.heat import target_titles
from poolplanner.presentation.listings import Rows, number_at
from poolplanner.words import counted

NOT_REPORTABLE = "DO NOT REPORT"


@dataclass(frozen=True)
class Finding:
    """A call other than Negative. `analyte` is empty in a run with no panel."""

    sample: int
    analyte: str
    call: Call
    probability: float | None
    own_ct: float | None


def findings(plan: Plan, calls: Calls) -> list[Finding]:
    """The positives, then the retests, each in the order of the samples. A sample has one for each analyte."""
    found = [
        Finding(
            sample, name, own.call(sample), number_at(own.probability, sample), number_at(own.own_ct, sample)
        )
        for name, own in (calls.analytes or {"": calls}).items()
        for sample in np.flatnonzero(own.positive | own.retest).tolist()
    ]
    return sorted(found, key=lambda finding: (finding.call != "Positive", finding.sample))


def source_calls(
    plan: Plan, calls: Calls, analyte: str | None = None
) -> dict[str, dict[Well, tuple[int, Call]]]:
    """By source plate and well, the sample that stands there and its call: for this analyte, or for any."""
    own = calls if analyte is None else calls.analytes[analyte]
    plates: dict[str, dict[Well, tuple[int, Call]]] = {name: {} for name in plan.first.source_plates}
    for sample, (plate, well) in enumerate(plan.samples.positions):
        plates[plate][well] = sample, own.call(sample)
    return plates


def verdict_sentence(calls: Calls) -> str:
    """Whether the calls can be given out."""
    if not calls.reportable:
        return f"{NOT_REPORTABLE} these calls until the reasons below are explained."
    text = "The calls can be reported"
    if retests := int(calls.retest.sum()):
        text += f", but for the {counted(retests, 'sample')} to retest"
    return (
        f"{text}. Read the {counted(len(calls.notices), 'warning')} first." if calls.notices else f"{text}."
    )


def rate_text(rate: Prevalence) -> str:
    return f"{_share(rate.estimate)} (95% interval {_share(rate.lower)} to {_share(rate.upper)})"


def _share(share: float) -> str:
    return f"{100 * share:.{2 if 0 < share < 0.001 else 1}f}%" if share >= 5e-5 else "0%"


def result_rows(plan: Plan, calls: Calls) -> Rows:
    """A row for each analyte, or one for the run: what was read, the counts and the positive rate."""
    targets = {analyte.name: ", ".join(analyte.targets) for analyte in plan.settings.panel.analytes}
    rows = [["Analyte", "Targets", "Positive", "Retest", "Negative", "Positive rate"]]
    for name, own in (calls.analytes or {"": calls}).items():
        retest, positive = int(own.retest.sum()), int((own.positive & ~own.retest).sum())
        counts = (f"{count:,}" for count in (positive, retest, len(own.retest) - positive - retest))
        rate = rate_text(own.prevalence) if own.prevalence else ""
        rows.append([name, targets.get(name, ""), *counts, rate])
    return rows if calls.analytes else [row[2:] for row in rows]


def targets_read(plan: Plan) -> list[str]:
    """The targets that the calls rest on, as far as they have names."""
    if plan.settings.panel.analytes:
        return list(target_titles(plan.first).values())
    named = dict.fromkeys(
        entry.target for round in plan.read_rounds for entry in round.imports if entry.target
    )
    return [*named, *(title for key, title in target_titles(plan.first).items() if key != ONLY_TARGET)]
