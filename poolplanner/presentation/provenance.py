"""Which run a document is of, where its calls came from, and what was done by hand."""

from poolplanner.core.assay import DECODER_NAMES
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.entries import Edit, Import, Remap
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.presentation.listings import Rows
from poolplanner.presentation.record import entry_sentence, history_rows
from poolplanner.presentation.wording import Facts, slip_sentence
from poolplanner.version import __version__
from poolplanner.words import counted, listed

_SCALES = {
    "ct_cutoff": "Ct cutoff used",
    "signal_blank": "Blank signal used",
    "signal_unit": "Signal of one positive",
}


def round_stamp(round: Round) -> str:
    return f"Plan {round.id}, round {round.number}"


def identity_facts(identity: Identity) -> Facts:
    facts = ("Run", identity.name), ("Operator", identity.operator), ("Date", identity.date)
    return [fact for fact in (*facts, ("Notes", identity.notes)) if fact[1]]


def provenance_facts(plan: Plan, calls: Calls) -> Facts:
    """The rounds, and those files that still supply a reading."""
    facts = []
    for round in plan.rounds:
        wells = f"{counted(len(round.samples), 'sample')} in {counted(len(round.pool_ids), 'well')}"
        state = "" if round.has_readings else ", not read yet"
        facts.append((f"Round {round.number}", f"Plan {round.id}: {wells}{state}"))
        for source in (source for entry in round.imports for source in entry.sources):
            facts.append(("File", f"{source.name} ({source.selection})" if source.selection else source.name))
            facts.append(("SHA-256", source.sha256))
    facts += [(_SCALES[name], f"{value:g}") for name, value in plan.scale.given.items()]
    return [*facts, ("Software", f"PoolPlanner {__version__}, {DECODER_NAMES[calls.decoder]} decoder")]


def record_rows(plan: Plan) -> Rows:
    """The history, which marks the imports that supply nothing now, and the slips that it has no time for."""
    header, *rows = history_rows(plan)
    for round in plan.rounds:
        imports = [entry for entry in round.entries if isinstance(entry, Import)]
        events = [
            r
            for r, e in zip(rows, plan.history, strict=True)
            if (e.action, e.round) == ("imported", round.number)
        ]
        for row, entry in zip(events, imports, strict=False):
            if all(entry is not used for used in round.imports):
                row[-1] += " (no longer used)"
    told = {event.detail for event in plan.history}
    for round in plan.rounds:
        slips = (slip_sentence(round, slip) for slip in round.slips)
        rows += [["not kept", str(round.number), "Slip", slip] for slip in slips if slip not in told]
    return [header, *rows]


def decision_sentences(plan: Plan) -> list[str]:
    """The waivers and mix-ups that the calls rest on, and how many edits and slips."""
    sentences, edits = [], set()
    for round in plan.read_rounds:
        start = f"Round {round.number}: " if len(plan.rounds) > 1 else ""
        if round.waiver is not None:
            sentences.append(f"{start}Unread controls were waived. Reason: {round.waiver.reason}")
        accepted = (entry for entry in round.entries if isinstance(entry, Remap) and not entry.undone)
        sentences += [start + entry_sentence(round, entry) for entry in accepted]
        for readings in round.readings_by_target.values():
            edits |= {entry.number for entry in readings.supplied_by.values() if isinstance(entry, Edit)}
    counts = (len(edits), "edited reading"), (sum(len(round.slips) for round in plan.read_rounds), "slip")
    if by_hand := " and ".join(counted(count, noun) for count, noun in counts if count):
        sentences.append(f"The calls allow for {by_hand}, listed under What was done.")
    return sentences


def controls_sentence(calls: Calls) -> str:
    wells = _by_well(calls)
    if not wells:
        return "The plan has no controls."
    rounds = len({checks[0].round for checks in wells}) > 1
    parts = []
    for status, verb in (("failed", "FAILED"), ("absent", "not read")):
        named = [own[0] for own in wells if _status(own) == status]
        if names := [f"{c.control.id} of round {c.round}" if rounds else c.control.id for c in named]:
            parts.append(f"{listed(names, 4)} {verb}")
    passed = sum(_status(checks) == "passed" for checks in wells)
    return f"Controls: {'; '.join([f'{passed} of {len(wells)} passed', *parts])}."


def control_rows(plan: Plan, calls: Calls) -> Rows:
    """A row for each control well, with what it read for each target."""
    model, rows = plan.settings.assay.model, [["Round", "Control", "Well", "Result", "Detail"]]
    for checks in _by_well(calls):
        control, status = checks[0].control, _status(checks)
        details = (
            f"{c.target}: {c.detail if c.status == 'failed' else model.text(c.reading)}"
            if c.target
            else c.detail
            for c in checks
        )
        result = {"passed": "passed", "absent": "not read", "failed": "FAILED"}[status]
        rows.append([str(checks[0].round), control.id, str(control.position), result, "; ".join(details)])
    return rows


def _by_well(calls: Calls) -> list[list[ControlCheck]]:
    wells: dict[tuple[int, str], list[ControlCheck]] = {}
    for check in calls.controls:
        wells.setdefault((check.round, check.control.id), []).append(check)
    return list(wells.values())


def _status(checks: list[ControlCheck]) -> str:
    return max((check.status for check in checks), key=("passed", "absent", "failed").index)
