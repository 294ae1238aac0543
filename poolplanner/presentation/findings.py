"""What a run found: the positives and retests, where their tubes stand, and the positive rate."""

from dataclasses import dataclass

import numpy as np

from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.calls import Call, Calls, Prevalence, planned_rate
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.evidence import prevalence_sentence
from poolplanner.presentation.heat import target_titles
from poolplanner.presentation.listings import Rows, call_columns, number_at
from poolplanner.words import counted, rough_percent

NOT_REPORTABLE = "DO NOT REPORT"


@dataclass(frozen=True)
class Found:
    """A call other than Negative. `analyte` is empty in a run with no panel."""

    sample: int
    analyte: str
    call: Call
    probability: float | None
    own_ct: float | None


def findings(plan: Plan, calls: Calls) -> list[Found]:
    """The positives, then the retests, each in the order of the samples. A sample has one for each analyte."""
    found = [
        Found(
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
        text += f", apart from {counted(retests, 'sample')} to retest"
    if not calls.notices:
        return f"{text}."
    return f"{text}. Read the {'warnings' if len(calls.notices) > 1 else 'warning'} first."


def rate_text(rate: Prevalence) -> str:
    return f"{rough_percent(rate.estimate)} (95% interval {rough_percent(rate.lower)} to {rough_percent(rate.upper)})"


def rate_sentences(plan: Plan, calls: Calls) -> list[str]:
    """The positive rate. With a panel `result_rows` has the rates, so these are only those not as planned."""
    if not calls.analytes:
        return [prevalence_sentence(plan, calls)] if calls.prevalence else []
    planned = planned_rate(plan.first)
    off = (name for name, own in calls.analytes.items() if own.prevalence and own.prevalence.advice(planned))
    return [prevalence_sentence(plan, calls, name) for name in off]


def finding_rows(plan: Plan, calls: Calls, found: list[Found], *, brief: bool = False) -> Rows:
    """A row for each. If `brief`, all have the same call, and a row only says which tube it is."""
    samples, numbers = plan.samples, [each.sample for each in found]
    columns = {
        found[0].call if brief else "Sample": [samples.ids[sample] for sample in numbers],
        "Call": ["" if brief else each.call for each in found],
        "Analyte": [each.analyte for each in found],
        plan.first.source_format.noun.title(): [samples.positions[sample].plate for sample in numbers],
        plan.first.source_format.place_noun.title(): [
            str(samples.positions[sample].well) for sample in numbers
        ],
    }
    if samples.barcodes and samples.barcodes != samples.ids:
        columns["Barcode"] = [samples.barcodes[sample] for sample in numbers]
    if not brief:
        own = {(column.kind, column.analyte): column for column in call_columns(plan, calls)}
        for kind in ("probability", "own_ct", "score", "threshold"):
            if (kind, found[0].analyte) in own:
                title = own[kind, found[0].analyte].title.partition(",")[0]
                columns[title] = [own[kind, each.analyte].text(each.sample) for each in found]
        for column in (own[kind, ""] for kind in ("risk", "retested") if (kind, "") in own):
            columns[column.title] = list(map(column.text, numbers))
    kept = {title: cells for title, cells in columns.items() if any(cells)}
    return [list(kept), *map(list, zip(*kept.values(), strict=True))]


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
