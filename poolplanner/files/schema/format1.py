"""Plan format 1, which had at most one retest and one set of readings a round, as a `Plan` of today."""

import re
from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.core.outcome import Outcome, Study
from poolplanner.files.schema.records import Record, SlipRecord, Value, WellsRecord, check_rounds, value_of
from poolplanner.lab.run.entries import ONLY_TARGET, Import, Reading, Source
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.strategy import Comparison
from poolplanner.words import counted

_TARGET = re.compile(r'target "(.*?)"(?:,|$)')


class _Readings(Record):
    values: dict[str, Value]
    flagged: dict[str, str]
    sources: tuple[Source, ...]
    notes: tuple[str, ...]

    def entry(self, round: Round) -> Import:
        """The format did not say which file gave which reading, nor whether they came by pool id."""
        readings = {name: Reading(value_of(value)) for name, value in self.values.items()}
        readings |= {name: Reading(None, flag) for name, flag in self.flagged.items()}
        if unknown := readings.keys() - round.positions.keys():
            raise InputError(f"the reading of {min(unknown)}: there is no such well")
        target = _TARGET.search(self.sources[-1].selection) if self.sources else None
        return Import(
            self.sources,
            {ONLY_TARGET: {round.positions[name]: reading for name, reading in readings.items()}},
            target=target[1] if target else "",
            warnings=self.notes,
            number=round.number,
        )


class Format1Record(WellsRecord):
    own_design: bool
    validation: Outcome | None
    study: Study | None
    comparison: Comparison | None
    deviations: list[SlipRecord]
    readings: _Readings | None
    scale: ReadingScale
    retest: "Format1Record | None"

    def plan(self) -> Plan:
        rounds = [self._round(1, "")]
        if self.retest is not None:
            rounds.append(self.retest._round(2, self.id))
        check_rounds(rounds)
        history = []
        for round in rounds:
            wells = f"{counted(len(round.samples), 'sample')} in {counted(len(round.pool_ids), 'well')}"
            history.append(Event("", "retested" if round.is_retest else "planned", round.number, wells))
            history += [Event("", "imported", round.number, entry.name) for entry in round.imports]
        evidence = self.validation, self.study, self.comparison
        return Plan(tuple(rounds), *evidence, self.own_design, history=tuple(history)).with_scale(self.scale)

    def _round(self, number: int, salt: str) -> Round:
        round = self.bare_round(number, salt)
        entries = () if self.readings is None else (self.readings.entry(round),)
        return replace(round, slips=tuple(slip.slip() for slip in self.deviations), entries=entries)
