"""Calling one analyte from all the rounds, and the union of several."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from poolplanner.core.assay import Decoder
from poolplanner.core.decoders.evidence import log_evidence, log_foreign
from poolplanner.core.decoders.fit import suspect_wells
from poolplanner.core.decoders.rate import positive_rate
from poolplanner.core.layout import Flags, Floats
from poolplanner.core.procedure import Procedure
from poolplanner.core.rounds import Assayed, Combined, call_rounds
from poolplanner.lab.run.calls import Calls, Prevalence
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.lab.run.quality import Checked
from poolplanner.lab.run.retest import over_the_run, samples_of


@dataclass(frozen=True)
class Called:
    """An analyte's `calls`, still without findings, and what they came from.

    `underread` marks the samples that are to be retested because most of their pools have no reading.
    """

    calls: Calls
    procedure: Procedure
    combined: Combined
    underread: Flags
    rounds: Sequence[Assayed]
    _weighed: dict[bytes, float] = field(default_factory=dict)

    @property
    def any_lit(self) -> bool:
        return self.calls.lit_pools is not None and bool(self.calls.lit_pools.any())

    @property
    def wells_read(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.combined.together.readings)))

    def coherence(self, number: int = 1, rows: Floats | None = None) -> Floats:
        """The logarithm of how much likelier the layout makes the readings than unrelated pools would.

        There is a figure for each of the `rows`, which stand in for the readings of round `number`.
        """
        run, assay = self.combined.together, self.procedure.assay
        readings = np.tile(run.readings, (1 if rows is None else len(rows), 1))
        if run.layout.degrees.max() <= 1:
            return np.zeros(len(readings))  # Pools that share no sample are unrelated.
        if rows is not None:
            start = sum(len(each.readings) for each in self.rounds[: number - 1])
            readings[:, start : start + rows.shape[1]] = rows
        distinct = {row.tobytes(): row for row in readings}
        new = {key: row for key, row in distinct.items() if key not in self._weighed}
        if new:
            known: dict[str, Any] = {"risks": self.procedure.risks, "replicates": run.replicates}
            evidence = log_evidence(run.layout, assay, np.array([*new.values()]), **known)
            for (key, row), own in zip(new.items(), evidence.tolist(), strict=True):
                self._weighed[key] = own - log_foreign(run.layout, assay, row, **known)
        return np.array([self._weighed[row.tobytes()] for row in readings])


def call_analyte(plan: Plan, rounds: Sequence[Checked], analyte: str, decoder: Decoder) -> Called:
    procedure = procedure_for(plan.settings, plan.samples, plan.reading_assay, decoder)
    assayed = [_assayed(plan, each, analyte) for each in rounds]
    combined = call_rounds(procedure, assayed)
    estimate, together = combined.estimate, combined.together
    read = assayed[0].layout.sample_sums(~np.isnan(assayed[0].readings)[None])[0]
    underread = (2 * read < np.maximum(plan.layout.degrees, 1)) & ~combined.retested
    positive, retest, own_ct = estimate.positive[0], estimate.retest[0] | underread, _only(estimate.own_ct)
    suspect = suspect_wells(
        together.layout, procedure.assay, together.readings, estimate, replicates=together.replicates
    )
    pool_ids = [name for each in rounds for name in each.round.pool_ids]
    lit = procedure.assay.model.shows_target(procedure.assay, together.readings)
    read_pools, lit_pools = together.layout.sample_sums(np.array([~np.isnan(together.readings), lit]))
    calls = Calls(
        decoder,
        positive,
        retest,
        probability=_only(estimate.probability),
        own_ct=own_ct,
        score=_only(estimate.score),
        threshold=_only(estimate.threshold),
        retested=combined.retested if len(rounds) > 1 else None,
        suspect_pools=tuple(pool_ids[pool] for pool in np.flatnonzero(suspect)),
        prevalence=_prevalence(procedure, together),
        read_pools=read_pools,
        lit_pools=lit_pools,
    )
    return Called(calls, procedure, combined, underread, assayed)


def _prevalence(procedure: Procedure, run: Assayed) -> Prevalence:
    rate = positive_rate(
        run.layout, procedure.assay, run.readings, risks=procedure.risks, replicates=run.replicates
    )
    return Prevalence(rate.estimate, rate.lower, rate.upper)


def _only(values: Floats | None) -> Floats | None:
    return None if values is None else values[0].copy()


def _assayed(plan: Plan, checked: Checked, analyte: str) -> Assayed:
    round, taken = checked.round, np.zeros(len(plan.samples), bool)
    taken[samples_of(plan, round)] = True
    layout = over_the_run(plan, round, checked.pipetted.layout)
    return Assayed(layout, checked.values(analyte), taken, checked.pools.replicates(analyte))


def union_of(each: Sequence[Calls]) -> Calls:
    """Positive for any analyte, and to retest for any."""
    if len(each) == 1:
        return each[0]

    def stacked(name: str) -> Any:
        parts = [getattr(calls, name) for calls in each]
        return None if parts[0] is None else np.array(parts)

    union = Calls(
        each[0].decoder,
        stacked("positive").any(axis=0),
        stacked("retest").any(axis=0),
        suspect_pools=tuple(dict.fromkeys(name for calls in each for name in calls.suspect_pools)),
        read_pools=stacked("read_pools").max(axis=0),
        lit_pools=stacked("lit_pools").max(axis=0),
    )
    if rates := [calls.prevalence for calls in each if calls.prevalence]:
        union = replace(union, prevalence=_rate_of_any(rates))
    if (probability := stacked("probability")) is not None:
        union = replace(union, probability=1 - (1 - probability).prod(axis=0))
    if (own_ct := stacked("own_ct")) is not None:
        union = replace(union, own_ct=np.fmin.reduce(own_ct))
    if (retested := stacked("retested")) is not None:
        union = replace(union, retested=retested.any(axis=0))
    if (score := stacked("score")) is not None:
        threshold = stacked("threshold")
        highest = (score - threshold).argmax(axis=0), np.arange(score.shape[1])
        union = replace(union, score=score[highest], threshold=threshold[highest])
    return union


def _rate_of_any(rates: Sequence[Prevalence]) -> Prevalence:
    """For analytes that occur independently. The margins of independent estimates add as squares."""
    estimate = 1 - math.prod(1 - rate.estimate for rate in rates)
    below = math.hypot(*(rate.estimate - rate.lower for rate in rates))
    above = math.hypot(*(rate.upper - rate.estimate for rate in rates))
    return Prevalence(estimate, max(estimate - below, 0.0), min(estimate + above, 1.0))
