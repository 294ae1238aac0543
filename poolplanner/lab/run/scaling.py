"""Putting a round's readings on the scale that the decoders take."""

from collections.abc import Sequence

import numpy as np

from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.run.calibration import Calibration, fit_controls, refine
from poolplanner.lab.run.round import Round

Lines = dict[str, Calibration]
"""One target's calibration by plate. It is empty where the readout needs none, or none is to be had."""


def lines_of(round: Round, target: str) -> Lines:
    """Each plate's line: the typed one, else that of its own controls, else that of the other plates'."""
    assay, readings = round.reading_assay, round.readings_by_target[target]
    if not assay.model.needs_calibration:
        return {}
    if assay.signal_blank is not None and assay.signal_unit is not None:
        return dict.fromkeys(round.pool_plates, Calibration(assay.signal_blank, assay.signal_unit))
    points: dict[str, list[tuple[int, float]]] = {plate: [] for plate in round.pool_plates}
    spoiled = {slip.landed for slip in round.slips}
    for control in round.controls:
        if control.id in readings.values and control.position not in spoiled:
            points[control.position.plate].append((control.level, readings.values[control.id]))
    signals = readings.of(round.pool_ids)
    plates = np.array([position.plate for position in round.pool_positions])
    lines = {
        plate: refine(assay, line, own, signals[plates == plate])
        for plate, own in points.items()
        if (line := fit_controls(assay, own)) is not None
    }
    if not lines:
        return {}
    others = Calibration(*np.median([(line.blank, line.unit) for line in lines.values()], axis=0))
    return {plate: lines.get(plate, others) for plate in round.pool_plates}


def scaled(round: Round, target: str, wells: Sequence[str], lines: Lines) -> Floats:
    """A value for each of these pools and controls, or nan."""
    assay = round.reading_assay
    values = assay.model.cleaned(assay, round.readings_by_target[target].of(wells))
    if not lines:
        return values
    own = [lines[round.positions[name].plate] for name in wells]
    return (values - [line.blank for line in own]) / [line.unit for line in own]


def internal_control_shown(round: Round, target: str, wells: Sequence[str]) -> Flags:
    """No standard tells what its signal should be, so there it is held against that of the better pools."""
    assay, values = round.reading_assay, scaled(round, target, wells, {})
    pools = round.readings_by_target[target].of(round.pool_ids)
    if assay.model.needs_calibration and not np.isnan(pools).all():
        values = values / max(float(np.nanquantile(pools, 0.75)), np.finfo(float).eps)
    return assay.model.shows_target(assay, values)
