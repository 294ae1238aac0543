"""Judging a round's controls."""

import math
from collections.abc import Iterator

from poolplanner.core.statistics import most_likely_seen
from poolplanner.lab.run.calibration import tolerance
from poolplanner.lab.run.calls import Finding, Notice
from poolplanner.lab.run.controls import Control, ControlCheck
from poolplanner.lab.run.entries import Edit, Import
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.scaling import Lines, scaled
from poolplanner.words import counted, listed

# The share of sound negative controls that stray reads may fail.
_STRAY_RISK = 0.005
# Where positives differ in strength, a positive control need only be so many standard deviations up.
_ABOVE_NOISE = 2.5


def judged_controls(round: Round, lines: dict[str, Lines]) -> tuple[ControlCheck, ...]:
    """A check for each control and each target of `lines`.

    An internal control is not among them: whether a control should show it depends on what it is made of.
    """
    return tuple(
        _check(round, control, target, own) for control in round.controls for target, own in lines.items()
    )


def _check(round: Round, control: Control, target: str, lines: Lines) -> ControlCheck:
    readings, model = round.readings_by_target[target], round.reading_assay.model
    if any(slip.landed == control.position for slip in round.slips):
        return ControlCheck(control, math.nan, "absent", "a sample went into it", target, round.number)
    if (value := readings.values.get(control.id)) is None:
        detail = readings.flagged.get(control.id, "no reading")
        return ControlCheck(control, math.nan, "absent", detail, target, round.number)
    passed, expected = _verdict(round, control, target, lines)
    detail = f"expected {expected}, read {model.text(value)}"
    return ControlCheck(control, value, "passed" if passed else "failed", detail, target, round.number)


def _verdict(round: Round, control: Control, target: str, lines: Lines) -> tuple[bool, str]:
    """Whether the control passes, and what it was to read."""
    assay, value = round.reading_assay, scaled(round, target, [control.position], lines)
    size = int(round.layout.pool_sizes.max())
    strays = most_likely_seen(size, assay.false_positive, _STRAY_RISK) if assay.adds_up else 0
    if not assay.model.needs_calibration:
        shown = bool(assay.model.shows_target(assay, value if control.level else value - strays)[0])
        return shown == (control.level > 0), "target" if control.level else "no target"
    if not lines and not assay.adds_up:
        return True, "anything, with no blank to hold it against"
    if not lines:
        return False, "signals that rise from the negative controls to the positive ones"
    line = lines[control.position.plate]
    if line.noise:
        if control.level:
            return bool(value[0] * line.unit > _ABOVE_NOISE * line.noise), "well above the blank"
        passed = abs(value[0]) * line.unit <= line.slack
        return bool(passed), f"the blank, about {assay.model.text(float(f'{line.blank:.3g}'))}"
    wanted = float(f"{line.blank + line.unit * control.level:.3g}")
    passed = abs(value[0] - control.level) <= tolerance(assay, control.level) + strays
    return bool(passed), f"about {assay.model.text(wanted)}"


def awaits_controls(round: Round, checks: tuple[ControlCheck, ...]) -> bool:
    """Only the controls can show that a file which goes by wells is this plate's, the right way round."""
    by_position = any(
        isinstance(entry := readings.supplied_by.get(name), Import) and entry.by_position
        for readings in round.readings_by_target.values()
        for name in round.pool_ids
    )
    return by_position and round.waiver is None and bool(_unaccounted(round, checks))


def _unaccounted(round: Round, checks: tuple[ControlCheck, ...]) -> list[str]:
    """The controls without a reading, but for those that the technician has given a reason for."""
    slipped = {slip.landed for slip in round.slips}
    names = (
        check.control.id
        for check in checks
        if check.status == "absent"
        and check.control.position not in slipped
        and not isinstance(round.readings_by_target[check.target].supplied_by.get(check.control.id), Edit)
    )
    return list(dict.fromkeys(names))


def control_findings(round: Round, checks: tuple[ControlCheck, ...]) -> Iterator[Finding]:
    failed = [check for check in checks if check.status == "failed"]
    if failed:
        each = [f"{c.label} in {c.control.position} ({c.control.name.lower()}): {c.detail}" for c in failed]
        more = f"; and {len(each) - 4:,} more" if len(each) > 4 else ""
        text = f"Control failed: {'; '.join(each[:4])}{more}."
        yield Notice(f"{text} Do not report these calls until it is explained.", serious=True)
    absent = list(dict.fromkeys(check.control.id for check in checks if check.status == "absent"))
    text = f"No usable reading for {counted(len(absent), 'control')} ({listed(absent)})"
    if awaits_controls(round, checks):
        yield Notice(
            f"{text}. The readings were matched by their wells alone, so nothing shows that they are this "
            f"plate's. Import the control wells too, or waive the controls with a reason.",
            serious=True,
        )
    elif absent and round.waiver is not None:
        yield Notice(f"{text}. The controls were waived: {round.waiver.reason}")
    elif absent:
        yield Notice(f"{text}, so the run is not fully checked.")
