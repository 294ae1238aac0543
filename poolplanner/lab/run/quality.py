"""Checking the controls, and putting a round's readings on the scale that the decoders take."""

import math
from dataclasses import dataclass, replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.statistics import most_likely_seen
from poolplanner.lab.run.calibration import Calibration, fit_controls, refine, tolerance
from poolplanner.lab.run.calls import Notice
from poolplanner.lab.run.controls import Control, ControlCheck
from poolplanner.lab.run.pipetted import as_pipetted
from poolplanner.lab.run.readings import NON_DETECT, Readings, reading_text
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.words import counted, listed


@dataclass(frozen=True)
class Checked:
    """The layout as pipetted, and a reading per pool: nan if it has none, and a count if it was a signal."""

    layout: Layout
    readings: Floats
    controls: tuple[ControlCheck, ...]
    notices: tuple[Notice, ...]


def prepare_round(plan: Round, readings: Readings, fallback: Calibration | None = None) -> Checked:
    """`fallback` calibrates signals if neither typed values nor the controls do."""
    pipetted, assay = as_pipetted(plan), plan.reading_assay
    usable = replace(readings, values={k: v for k, v in readings.values.items() if k not in pipetted.spoiled})
    values = usable.of(plan.pool_ids)
    notices: list[Notice] = []
    if np.isnan(values).all():
        raise InputError("No pool has a reading, so there is nothing to decode. Fill in the values first.")
    lines: dict[str, Calibration | None] = {}
    if assay.readout == "ct":
        values[(values == 0) | (values >= assay.ct_cutoff)] = NON_DETECT
    if assay.readout == "signal":
        lines = calibrations(plan, usable)
        values, notices = _calibrated(plan, usable, lines, fallback)
    checks = tuple(
        _check(plan, c, usable.values.get(c.id, math.nan), lines.get(c.position.plate)) for c in plan.controls
    )
    notices = _control_notices(plan, checks) + notices + _gap_notices(plan, readings, pipetted.spoiled)
    values[pipetted.layout.pool_sizes == 0] = math.nan
    return Checked(
        pipetted.layout,
        values,
        checks,
        (*notices, *(Notice(text) for entry in plan.imports for text in entry.warnings)),
    )


def calibrations(plan: Round, readings: Readings) -> dict[str, Calibration | None]:
    """Each plate's line: the typed one, else that of its own controls, else that of the other plates'."""
    assay = plan.reading_assay
    if assay.signal_blank is not None and assay.signal_unit is not None:
        return dict.fromkeys(plan.pool_plates, Calibration(assay.signal_blank, assay.signal_unit))
    points: dict[str, list[tuple[int, float]]] = {plate: [] for plate in plan.pool_plates}
    for control in plan.controls:
        if control.id in readings.values:
            points[control.position.plate].append((control.level, readings.values[control.id]))
    signals = readings.of(plan.pool_ids)
    plates = np.array([position.plate for position in plan.pool_positions])
    lines = {
        plate: refine(assay, line, own, signals[plates == plate])
        for plate, own in points.items()
        if (line := fit_controls(assay, own)) is not None
    }
    others = (
        Calibration(*np.median([(li.blank, li.unit) for li in lines.values()], axis=0)) if lines else None
    )
    return {plate: lines.get(plate, others) for plate in plan.pool_plates}


def _calibrated(
    plan: Round, readings: Readings, lines: dict[str, Calibration | None], fallback: Calibration | None
) -> tuple[Floats, list[Notice]]:
    signals = readings.of(plan.pool_ids)
    if known := {plate: line for plate, line in lines.items() if line is not None}:
        blank, unit = np.array([(known[p.plate].blank, known[p.plate].unit) for p in plan.pool_positions]).T
        return (signals - blank) / unit, []
    if fallback is not None:
        return fallback.counts(signals), [
            Notice("The signals were calibrated with the first round's controls.")
        ]
    read = signals[~np.isnan(signals)]
    controls = [readings.values[control.id] for control in plan.controls if control.id in readings.values]
    if len({control.level for control in plan.controls if control.id in readings.values}) > 1:
        # The controls were read but fall where they should rise. Their failure is reported with the calls.
        line = Calibration(float(np.quantile(read, 0.25)), (max(controls) - min(controls)) or 1.0)
        return line.counts(signals), [
            Notice("The controls give no calibration, so the counts are a guess.", True)
        ]
    if (
        read.min() < -1.5
        or np.median(np.abs(read - read.round())) > tolerance(plan.reading_assay, 0) / 2
        or (read.max() > plan.layout.pool_sizes.max() + 1.5)
    ):
        raise InputError(
            "The signals cannot be turned into counts: the controls have no readings and no calibration was "
            "typed. Import the control wells too, or give the blank signal and the signal of one positive.",
            field="signal_blank",
        )
    return signals, [
        Notice("There is no calibration, so the signals were taken as counts (blank 0, unit 1).", True)
    ]


def _check(plan: Round, control: Control, value: float, line: Calibration | None) -> ControlCheck:
    assay = plan.reading_assay
    if math.isnan(value):
        return ControlCheck(control, value, "absent", "no reading")
    expected = "target" if control.level else "no target"
    if assay.readout == "ct":
        passed = assay.detects(value) == (control.level > 0)
    elif assay.readout == "signal" and line is not None:
        wanted = line.blank + line.unit * control.level
        passed = bool(
            abs(value - wanted) <= line.unit * (tolerance(assay, control.level) + _stray_reads(plan))
        )
        expected = f"about {reading_text(float(f'{wanted:.3g}'), 'signal')}"
    elif assay.readout == "signal":
        passed, expected = False, "signals that rise from the negative controls to the standards"
    else:
        passed = value > 0 if control.level else value <= _stray_reads(plan)
    detail = f"expected {expected}, read {reading_text(value, assay.readout)}"
    return ControlCheck(control, value, "passed" if passed else "failed", detail)


def _stray_reads(plan: Round) -> int:
    """The false reads that the planned S01 makes likely in a well of negative material."""
    assay = plan.reading_assay
    return (
        most_likely_seen(int(plan.layout.pool_sizes.max()), assay.false_positive, 0.01)
        if assay.adds_up
        else 0
    )


def _control_notices(plan: Round, checks: tuple[ControlCheck, ...]) -> list[Notice]:
    notices = []
    at = {check.control.position: check for check in checks}
    for check in (check for check in checks if check.status == "failed"):
        control, position = check.control, check.control.position
        text = f"Control failed: {control.id} in {position} ({control.name.lower()}): {check.detail}."
        opposite = at.get(position._replace(well=plan.pool_format.turned(position.well)))
        if (
            control.kind == "negative"
            and opposite
            and opposite.control.kind == "positive"
            and (
                opposite.status == "failed"
                or (plan.reading_assay.readout == "signal" and opposite.reading < check.reading)
            )
        ):
            text += f" {position.plate} may have been turned by 180°."
        notices.append(Notice(f"{text} Do not report these calls until it is explained.", serious=True))
    if absent := [check.control.id for check in checks if check.status == "absent"]:
        notices.append(
            Notice(
                f"No usable reading for {counted(len(absent), 'control')} ({listed(absent)}), so the run is "
                f"not fully checked."
            )
        )
    return notices


def _gap_notices(plan: Round, readings: Readings, spoiled: frozenset[str]) -> list[Notice]:
    notices = []
    if flagged := [f"{name}: {readings.flagged[name]}" for name in plan.pool_ids if name in readings.flagged]:
        notices.append(
            Notice(f"Decoded without {counted(len(flagged), 'flagged well')} ({listed(flagged)}).")
        )
    if missing := [n for n in plan.pool_ids if n not in readings.values and n not in readings.flagged]:
        notices.append(
            Notice(f"Decoded without {counted(len(missing), 'well')} with no reading ({listed(missing)}).")
        )
    if 5 * (len(missing) + len(flagged)) > len(plan.pool_ids) and not plan.is_retest:
        notices.append(
            Notice("Over a fifth of the pools have no reading, so the plan's promise does not hold.", True)
        )
    if plan.steps_done and plan.steps_done < (steps := len(Steps(plan))):
        text = f"Guided pipetting stopped after step {plan.steps_done:,} of {steps:,}; the rest is taken as done."
        notices.append(Notice(text))
    if plan.slips:
        text = f"Decoded as pipetted, with {counted(len(plan.slips), 'recorded slip')}."
        notices.append(
            Notice(text + (f" They spoil {listed(sorted(spoiled))}, left out." if spoiled else ""))
        )
    return notices
