"""What a round's readings and its pipetting lack."""

from collections.abc import Iterator

from poolplanner.core.layout import Flags
from poolplanner.lab.run.analytes import targets_of
from poolplanner.lab.run.calls import Finding, Notice
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.readings import EXCLUDED
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.words import counted, listed

_MOST_LOST = 0.2


def gap_findings(round: Round, failed: Flags, spoiled: frozenset[str]) -> Iterator[Finding]:
    """`failed` marks the pools whose internal control failed, and `spoiled` names those that slips spoilt."""
    flags: dict[str, str] = {}
    missing: dict[str, None] = {}
    for target in targets_of(round, ONLY_TARGET):
        readings = round.readings_by_target[target]
        flags |= {name: readings.flagged[name] for name in round.pool_ids if name in readings.flagged}
        missing |= dict.fromkeys(name for name in round.pool_ids if name not in readings.supplied_by)
    if excluded := [name for name, flag in flags.items() if flag == EXCLUDED]:
        yield f"Decoded without {counted(len(excluded), 'excluded well')} ({listed(excluded)})."
    if flagged := [f"{name}: {flag}" for name, flag in flags.items() if flag != EXCLUDED]:
        yield Notice(f"Decoded without {counted(len(flagged), 'flagged well')} ({listed(flagged)}).")
    if missing:
        yield Notice(
            f"Decoded without {counted(len(missing), 'well')} with no reading ({listed([*missing])})."
        )
    if silent := [name for name, flag in zip(round.pool_ids, failed, strict=True) if flag]:
        yield Notice(
            f"Decoded without {counted(len(silent), 'pool')} that showed neither the internal control "
            f"{round.settings.panel.internal_control} nor any target ({listed(silent)})."
        )
    if len({*flags, *missing, *silent}) > _MOST_LOST * len(round.pool_ids) and not round.is_retest:
        yield Notice("Over a fifth of the pools have no reading, so the plan's promise does not hold.", True)
    yield from _of_the_pipetting(round, spoiled)


def _of_the_pipetting(round: Round, spoiled: frozenset[str]) -> Iterator[Finding]:
    if round.steps_done and round.steps_done < (steps := len(Steps(round))):
        done = f"after step {round.steps_done:,} of {steps:,}"
        yield Notice(f"Guided pipetting stopped {done}; the rest is taken as done.")
    if round.slips:
        text = f"Decoded as pipetted, with {counted(len(round.slips), 'recorded slip')}."
        yield Notice(f"{text} They spoil {listed(sorted(spoiled))}, left out.") if spoiled else text
