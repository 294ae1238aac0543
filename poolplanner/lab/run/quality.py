"""What can be said of a round's readings before they are decoded: its controls, its scale and its gaps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Flags, Floats
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.analytes import Multiplex, target_lines
from poolplanner.lab.run.calibration import Calibration, tolerance
from poolplanner.lab.run.calls import Finding, Notice, notices_among, remarks_among
from poolplanner.lab.run.control_checks import awaits_controls, control_findings, judged_controls
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.gaps import gap_findings
from poolplanner.lab.run.pipetted import Pipetted, as_pipetted
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.scaling import Lines

_NOISY_SPARE = 0.25


@dataclass(frozen=True)
class Checked:
    """A round as it was pipetted and read. `lines` calibrate each target."""

    round: Round
    pipetted: Pipetted
    lines: dict[str, Lines]
    pools: Multiplex
    controls: tuple[ControlCheck, ...]
    findings: tuple[Finding, ...]

    @property
    def title(self) -> str:
        """What its findings begin with, among those of the run."""
        return f"Round {self.round.number}" if self.round.is_retest else ""

    @property
    def notices(self) -> tuple[Notice, ...]:
        return notices_among(self.findings)

    @property
    def remarks(self) -> tuple[str, ...]:
        return remarks_among(self.findings)

    @property
    def awaits_controls(self) -> bool:
        return awaits_controls(self.round, self.controls)

    @cached_property
    def spoiled(self) -> Flags:
        """The pools that slips have spoilt, or left empty."""
        named = [name in self.pipetted.spoiled for name in self.round.pool_ids]
        return np.asarray(named | (self.pipetted.layout.pool_sizes == 0))

    @cached_property
    def lit_spare_wells(self) -> list[Position]:
        """The wells that the plan leaves empty, but that show target."""
        round, assay = self.round, self.round.reading_assay
        read = {position: None for own in round.readings_by_target.values() for position in own.by_well}
        spare = [position for position in read if position not in round.well_ids]
        values = Multiplex(round, self.lines, spare).values(ONLY_TARGET) if spare else np.zeros(0)
        # Among so many wells, noise alone takes a signal past the half that makes a pool lit.
        clearly = values - _NOISY_SPARE if assay.model.needs_calibration else values
        return list(compress(spare, assay.model.shows_target(assay, clearly)))

    def values(self, analyte: str) -> Floats:
        """A reading for each pool, on the decoder's scale: nan if it has none that can be used."""
        return np.where(self.spoiled | self.pools.failed, math.nan, self.pools.values(analyte))


def check_round(round: Round, first: Checked | None = None) -> Checked:
    """The `first` round calibrates the signals of a later one, if neither typed values nor its controls do."""
    own = target_lines(round, None if first is None else first.lines)
    controls = judged_controls(round, own)
    findings, lines = list(control_findings(round, controls)), dict(own)
    if round.reading_assay.model.needs_calibration and round.has_readings:
        for target in (target for target in own if not own[target]):
            line, notice = _stand_in(round, target, first)
            lines[target] = dict.fromkeys(round.pool_plates, line)
            findings.append(notice)
    pipetted, pools = as_pipetted(round), Multiplex(round, lines)
    findings += [*gap_findings(round, pools.failed, pipetted.spoiled), *_of_the_files(round)]
    return Checked(round, pipetted, lines, pools, controls, tuple(findings))


def _of_the_files(round: Round) -> Iterator[Finding]:
    for entry in round.imports:
        yield from map(Notice, entry.warnings)
        yield from entry.remarks


def _stand_in(round: Round, target: str, first: Checked | None) -> tuple[Calibration, Notice]:
    """The best line to be had for signals that nothing calibrates, and what is wrong with it."""
    if first is not None and first.lines[target]:
        line = first.lines[target][first.round.pool_plates[0]]
        return line, Notice("The signals were calibrated with the first round's controls.")
    if not round.reading_assay.adds_up:
        raise InputError(
            "The signals have no blank: no negative control has a reading, and none was typed. Import the "
            "control wells too, or give the blank signal.",
            field="signal_blank",
        )
    readings = round.readings_by_target[target].values
    pools = np.array([readings[name] for name in round.pool_ids if name in readings] or [0.0])
    controls = [control for control in round.controls if control.id in readings]
    if len({control.level for control in controls}) > 1:
        # They were read but fall where they should rise. Their failure is reported with the calls.
        span = float(np.ptp([readings[control.id] for control in controls]))
        line = Calibration(float(np.quantile(pools, 0.25)), span or 1.0)
        return line, Notice("The controls give no calibration, so the counts are a guess.", serious=True)
    if (
        pools.min() < -1.5
        or np.median(np.abs(pools - pools.round())) > tolerance(round.reading_assay, 0) / 2
        or pools.max() > round.layout.pool_sizes.max() + 1.5
    ):
        raise InputError(
            "The signals cannot be turned into counts: the controls have no readings and no calibration was "
            "typed. Import the control wells too, or give the blank signal and the signal of one positive.",
            field="signal_blank",
        )
    text = "There is no calibration, so the signals were taken as counts (blank 0, unit 1)."
    return Calibration(0.0, 1.0), Notice(text, serious=True)
