"""The tables that the window, the terminal, the workbooks and the PDFs all show."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from poolplanner.core.layout import Floats
from poolplanner.core.outcome import Study
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.analytes import CONTROL_FAILED, analyte_readings, targets_of
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.entries import Edit
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.strategy import Comparison
from poolplanner.words import measured, percent

Rows = list[list[str]]
"""The headings, then the rows."""

_EDITS = {"excluded": "excluded by hand", "corrected": "corrected by hand", "typed": "typed in"}


@dataclass(frozen=True)
class CallColumn:
    """`value` gives a sample's entry. A column of numbers has `decimals`, and None for a sample without one.

    `kind` says what the column holds, for the whole run or for one `analyte`.
    """

    kind: str
    title: str
    value: Callable[[int], str | float | None]
    decimals: int | None = None
    analyte: str = ""

    @property
    def key(self) -> str:
        return f"{self.kind}:{self.analyte}" if self.analyte else self.kind

    def text(self, sample: int) -> str:
        value = self.value(sample)
        if not isinstance(value, float):
            return value or ""
        if self.kind == "risk":
            return percent(value)
        return probability_text(value) if self.kind == "probability" else f"{value:.{self.decimals}f}"


def probability_text(probability: float) -> str:
    if not 0.001 <= probability <= 0.999:
        return "<0.1%" if probability < 0.5 else ">99.9%"  # No model is surer than that of a real plate.
    return f"{probability:.1%}"


def call_columns(plan: Plan, calls: Calls) -> list[CallColumn]:
    samples = plan.samples
    columns = [
        CallColumn("sample", "Sample", samples.ids.__getitem__),
        CallColumn("call", "Call", calls.call),
        *(CallColumn("call", name, own.call, analyte=name) for name, own in calls.analytes.items()),
        *_number_columns(calls, ""),
        CallColumn(
            "best_estimate", "Best estimate", lambda i: "positive" if calls.positive[i] else "negative"
        ),
        CallColumn("source_plate", "Source plate", lambda i: samples.positions[i].plate),
        CallColumn("source_well", "Source well", lambda i: str(samples.positions[i].well)),
    ]
    if samples.barcodes:
        columns.append(CallColumn("barcode", "Barcode", samples.barcodes.__getitem__))
    if (retested := calls.retested) is not None:
        columns.append(CallColumn("retested", "Retested", lambda i: "yes" if retested[i] else ""))
    if samples.risks:
        columns.append(CallColumn("risk", "Risk", samples.risks.__getitem__, 4))
    return columns + [column for name, own in calls.analytes.items() for column in _number_columns(own, name)]


def _number_columns(calls: Calls, analyte: str) -> Iterator[CallColumn]:
    for kind, title, values, decimals in (
        ("probability", "Probability", calls.probability, 3),
        ("own_ct", "Own Ct", calls.own_ct, 1),
        ("score", "Score", calls.score, 2),
        ("threshold", "Threshold", calls.threshold, 2),
    ):
        if values is not None:
            named = f"{title}, {analyte}" if analyte else title
            yield CallColumn(kind, named, partial(number_at, values), decimals, analyte)


def number_at(values: Floats | None, sample: int) -> float | None:
    return None if values is None or math.isnan(values[sample]) else float(values[sample])


def by_urgency(calls: Calls) -> list[int]:
    """The samples with the positives first, then those to retest."""
    return np.argsort(np.where(calls.retest, 1, np.where(calls.positive, 0, 2)), kind="stable").tolist()


def well_notes(round: Round, calls: Calls, target: str | None = None) -> Iterator[tuple[Position, str, str]]:
    """Each used well of a round with its id, and what is the matter with its reading of this target, or of any."""
    by_target = round.readings_by_target
    readings = list(by_target.values()) if target is None else [by_target[target]]
    notes = dict.fromkeys(_suspects(round, calls, target), "does not fit the calls")
    if round.settings.panel.internal_control is not None:
        notes |= {
            name: flag for name, flag in analyte_readings(round).flagged.items() if flag == CONTROL_FAILED
        }
    for own in readings:
        notes |= dict.fromkeys(own.flagged, "flagged by the instrument")
        notes |= {name: _EDITS[by.kind] for name, by in own.supplied_by.items() if isinstance(by, Edit)}
    checks = (c for c in calls.controls if c.round == round.number and target in (None, c.target))
    failed = {check.control.position for check in checks if check.status == "failed"}
    for position, name in round.well_ids.items():
        yield position, name, "control failed" if position in failed else notes.get(name, "")


def _suspects(round: Round, calls: Calls, target: str | None) -> list[str]:
    if target is None or not calls.analytes:
        return list(calls.suspect_pools)
    return [
        p
        for name, own in calls.analytes.items()
        if target in targets_of(round, name)
        for p in own.suspect_pools
    ]


def comparison_rows(comparison: Comparison) -> Rows:
    strategies = comparison.strategies
    priced = any(strategy.cost is not None for strategy in strategies)
    multichannel = any(strategy.strokes != strategy.transfers for strategy in strategies)
    rows = [
        [
            "Strategy",
            "Wells",
            "Plates",
            "Transfers",
            *["Strokes"] * multichannel,
            "Rounds",
            *["Cost"] * priced,
            "Success",
        ]
    ]
    for s in strategies:
        figures = [s.wells or 0, s.plates, s.transfers, *[s.strokes] * multichannel, s.rounds]
        cells = [*(f"{figure:,}" for figure in figures), *[f"{s.cost or 0:,.2f}"] * priced]
        cells.append(measured(s.success.rate) if s.success else "not simulated")
        rows.append([s.name, *(cells if s.wells is not None else ["–"] * len(cells))])
    return rows


def comparison_notes(comparison: Comparison) -> list[str]:
    """The verdict, and why each strategy without figures has none."""
    return [comparison.verdict, *(f"{s.name}: {s.note}" for s in comparison.strategies if s.wells is None)]


def scenario_rows(study: Study) -> Rows:
    rows = [
        [
            "If the lab has",
            "Positive rate",
            "Sensitivity",
            "Runs right",
            "Retests",
            "Positives called negative",
        ]
    ]
    for scenario in study.scenarios:
        outcome = scenario.outcome
        inputs = percent(scenario.prevalence), percent(scenario.sensitivity)
        rows.append(
            [
                scenario.label,
                *inputs,
                measured(outcome.rate),
                f"{outcome.retests:.1f}",
                f"{100 * outcome.missed:.1f}%",
            ]
        )
    return rows
