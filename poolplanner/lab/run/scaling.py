"""Putting a round's readings on the scale that the decoders take."""

import math
from collections.abc import Sequence

import numpy as np

from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.calibration import Calibration, blank_of, fit_controls, learnt_line, refine
from poolplanner.lab.run.readings import Readings
from poolplanner.lab.run.round import Round

Lines = dict[str, Calibration]
"""One target's calibration by plate. It is empty where the readout needs none, or none is to be had."""

# How far from the blank a clean well may read, in standard deviations.
_CLEAN = 4.0

_Points = dict[str, list[tuple[int, float]]]
"""By plate, the level and the signal of each control that was read."""


def lines_of(round: Round, target: str, first: Lines) -> Lines:
    """Each plate's line: the typed one, else that of its own controls, else that of the other plates'.

    `first` are the lines of the first round, if this is a later one.
    """
    assay, readings = round.reading_assay, round.readings_by_target[target]
    if not assay.model.needs_calibration:
        return {}
    points: _Points = {plate: [] for plate in round.pool_plates}
    spoiled = {slip.landed for slip in round.slips}
    for control in round.controls:
        if control.id in readings.values and control.position not in spoiled:
            points[control.position.plate].append((control.level, readings.values[control.id]))
    if not assay.adds_up:
        return _from_blanks(round, readings, points, first)
    if assay.signal_blank is not None and assay.signal_unit is not None:
        return dict.fromkeys(round.pool_plates, Calibration(assay.signal_blank, assay.signal_unit))
    return _from_standards(round, readings, points)


def _from_standards(round: Round, readings: Readings, points: _Points) -> Lines:
    assay, signals = round.reading_assay, readings.of(round.pool_ids)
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


def _from_blanks(round: Round, readings: Readings, points: _Points, first: Lines) -> Lines:
    """Each plate has its own blank. All share one unit, since a sample's strength is compared across them."""
    assay, signals = round.reading_assay, readings.of(round.pool_ids)
    if assay.signal_blank is None:
        negatives = {plate: [signal for level, signal in own if not level] for plate, own in points.items()}
    else:
        negatives = {plate: [assay.signal_blank] for plate in points}
    if not any(negatives.values()):
        return {}
    replicates = np.array([len(readings.replicates.get(name, ())) or 1 for name in round.pool_ids], np.int32)
    plates = np.array([position.plate for position in round.pool_positions])

    def fitted(slack: float) -> tuple[dict[str, float], Calibration]:
        known = {p: blank_of(own, signals[plates == p], slack) for p, own in negatives.items() if own}
        blanks = {plate: known.get(plate, float(np.median([*known.values()]))) for plate in points}
        net = signals - [blanks[plate] for plate in plates.tolist()]
        return blanks, learnt_line(assay, net, round.layout.pool_sizes, replicates)

    # A few pools can make the noise seem far smaller than it is. The positive controls, if read, hold it up.
    lowest = min(min(own) for own in negatives.values() if own)
    steps = [(signal - lowest) / level for own in points.values() for level, signal in own if level]
    step = max(float(np.median(steps)), 0.0) if steps else 0.0
    slack = _CLEAN * assay.signal_noise * step or _CLEAN * fitted(math.inf)[1].noise
    blanks, line = fitted(slack)
    unit = assay.signal_unit or min(max(step, line.unit), 2 * line.unit)
    if earlier := next(iter(first.values()), None):
        unit, line = earlier.unit, min(line, earlier, key=lambda each: each.noise)
    slack = max(slack, _CLEAN * line.noise, unit / 2)
    return {plate: Calibration(blank, unit, line.noise, slack) for plate, blank in blanks.items()}


def scaled(round: Round, target: str, wells: Sequence[Position], lines: Lines) -> Floats:
    """A value for each of these wells, or nan."""
    assay = round.reading_assay
    values = assay.model.cleaned(assay, round.readings_by_target[target].at(wells))
    if not lines:
        return values
    own = [lines[position.plate] for position in wells]
    return (values - [line.blank for line in own]) / [line.unit for line in own]


def internal_control_shown(round: Round, target: str, wells: Sequence[Position]) -> Flags:
    """No standard tells what its signal should be, so there it is held against that of the better pools."""
    assay, values = round.reading_assay, scaled(round, target, wells, {})
    pools = round.readings_by_target[target].of(round.pool_ids)
    if assay.model.needs_calibration and not np.isnan(pools).all():
        values = values / max(float(np.nanquantile(pools, 0.75)), np.finfo(float).eps)
    return assay.model.shows_target(assay, values)
