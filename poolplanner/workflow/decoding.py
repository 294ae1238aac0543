"""From a plan and its readings to calls."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from poolplanner.core.assay import Decoder
from poolplanner.core.errors import InputError
from poolplanner.lab.run.analytes import analyte_names, targets_of
from poolplanner.lab.run.calls import Calls, Finding, Notice, about, notices_among, remarks_among
from poolplanner.lab.run.entries import ONLY_TARGET, Import, Reading
from poolplanner.lab.run.panel import Panel, target_key
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.quality import Checked, check_round
from poolplanner.lab.run.retest import samples_of
from poolplanner.words import listed
from poolplanner.workflow.accidents import mixup_findings
from poolplanner.workflow.anomalies import analyte_findings, promise_findings
from poolplanner.workflow.calling import call_analyte, union_of


def decode(plan: Plan, values: ArrayLike, *, decoder: Decoder | None = None) -> Calls:
    """The calls for `values`: a float per pool, in the order of `plan.pool_ids`.

    nan is no reading and inf a Ct non-detect. Signals need the plan's typed calibration, or must be counts.
    With a panel, the values are those of any one analyte.
    """
    try:
        numbers = np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The values must be numbers: {error}.") from error
    if numbers.shape != (len(plan.pool_ids),):
        raise InputError(
            f"Expected {len(plan.pool_ids)} values, one per pool, but got the shape {numbers.shape}."
        )
    first, readings = plan.first, {}
    for name, position, value in zip(plan.pool_ids, plan.pool_positions, numbers.tolist(), strict=True):
        if fault := plan.reading_assay.model.fault(value, first.most_aliquots[name]):
            raise InputError(f"Pool {name}: {fault}. Use nan for a pool with no reading.")
        if not math.isnan(value):
            readings[position] = Reading(value)
    if not readings:
        raise InputError(_NOTHING_READ)
    settings = replace(first.settings, panel=Panel()) if first.settings.panel else first.settings
    first = replace(first, settings=settings, entries=(Import((), {ONLY_TARGET: readings}),), controls=())
    return decode_plan(replace(plan, rounds=(first,)), decoder)


_NOTHING_READ = "No pool has a reading, so there is nothing to decode. Fill in the values first."


def decode_plan(plan: Plan, decoder: Decoder | None = None) -> Calls:
    """The calls from the stored readings of all rounds. A retest that waits for its readings changes none."""
    if not plan.first.has_readings:
        raise InputError("The plan holds no readings yet. Import the results first.")
    if all(np.isnan(readings.of(plan.pool_ids)).all() for readings in plan.first.readings_by_target.values()):
        raise InputError(_NOTHING_READ)
    decoder = decoder or plan.settings.decoder
    first = check_round(plan.first)
    rounds = [first, *(check_round(later, first) for later in plan.rounds[1 : plan.read_rounds[-1].number])]
    called = {name: call_analyte(plan, rounds, name, decoder) for name in analyte_names(plan.first)}
    inhibitors = _inhibitors(plan, rounds)
    mixup, accidents = mixup_findings(rounds, called)
    shared = [
        *accidents,
        *(f for each in rounds for f in about(each.title, each.findings) if each.round.has_readings),
        *_mixed_targets(plan),
        *_inhibitor_findings(inhibitors),
        *promise_findings(plan, decoder),
    ]
    # A mix-up upsets all else that the readings could show, which would only bury it.
    own = {name: [] if mixup else analyte_findings(plan, each) for name, each in called.items()}
    common = [f for f in next(iter(own.values())) if all(f in findings for findings in own.values())]
    shared += common
    own = {name: about(name, [f for f in findings if f not in common]) for name, findings in own.items()}

    def completed(calls: Calls, analyte: str, findings: list[Finding]) -> Calls:
        targets = targets_of(plan.first, analyte)
        checks = (check for each in rounds if each.round.has_readings for check in each.controls)
        return replace(
            calls,
            controls=tuple(check for check in checks if check.target in targets),
            notices=notices_among([*shared, *findings]),
            remarks=remarks_among([*shared, *findings]),
            unread_controls=tuple(each.round.number for each in rounds if each.awaits_controls),
            inhibitors=inhibitors,
            mixup=mixup,
        )

    analytes = {name: completed(each.calls, name, own[name]) for name, each in called.items() if name}
    whole = completed(
        union_of([each.calls for each in called.values()]),
        ONLY_TARGET,
        [f for findings in own.values() for f in findings],
    )
    return replace(whole, analytes=analytes)


def _mixed_targets(plan: Plan) -> Iterator[Notice]:
    """An import on another target is refused unless it is forced, but a plan of format 1 may hold one."""
    files = {target_key(e.target): e for round in plan.rounds for e in round.imports if e.target}
    if len(files) > 1:
        which = listed([f'"{entry.target}" in {entry.name}' for entry in files.values()])
        yield Notice(f"Readings of different targets were decoded together: {which}.")


def _inhibitors(plan: Plan, rounds: Sequence[Checked]) -> tuple[str, ...]:
    """The samples whose pools all failed their internal control, in the last round that read any."""
    blamed = np.zeros(len(plan.samples), bool)
    if plan.settings.panel.internal_control is None:
        return ()
    for each in rounds:
        failed, sound = each.pools.failed, ~np.isnan(each.values(ONLY_TARGET))
        failures, successes = each.pipetted.layout.sample_sums(np.array([failed, sound]))
        # Where most of a first round fails, the fault is the plate's or the kit's.
        telling = each.round.is_retest or failed.sum() <= sound.sum()
        places, read = np.array(samples_of(plan, each.round)), failures + successes > 0
        blamed[places[read]] = (successes[read] == 0) & telling
    return tuple(plan.samples.ids[sample] for sample in np.flatnonzero(blamed))


def _inhibitor_findings(inhibitors: Sequence[str]) -> Iterator[Notice]:
    if len(inhibitors) == 1:
        yield Notice(
            f"{inhibitors[0]} is a likely inhibitor: the internal control failed in all its pools. Dilute it or "
            f"extract it again before its retest."
        )
    elif inhibitors:
        yield Notice(
            f"A likely inhibitor is among {listed(inhibitors, 32)}: the internal control failed in all their "
            f"pools. Retest them, and dilute or extract again any that fails alone."
        )
