"""What was done to a run, in words."""

from poolplanner.lab.run.entries import Edit, Entry, Import
from poolplanner.lab.run.history import short_time
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round

_ACTIONS = {
    "planned": "Planned",
    "imported": "Imported",
    "edited": "Edited",
    "undone": "Undone",
    "restored": "Restored",
    "slip": "Slip",
    "waived": "Controls waived",
    "mix-up": "Mix-up",
    "retested": "Retest planned",
}


def entry_sentence(round: Round, entry: Entry) -> str:
    if isinstance(entry, Import):
        return f"Import of {entry.name}."
    if not isinstance(entry, Edit):
        reason = f" Reason: {entry.reason}" if entry.reason else ""
        return f"Decoded as: {entry.mixup.description}.{reason}"
    target = f", {entry.targets[0]}" if len(entry.targets) < len(round.targets) and entry.targets[0] else ""
    well = f"{entry.well_id} ({round.positions[entry.well_id]}{target})"
    if entry.value is None:
        return f"{well} excluded. Reason: {entry.reason}"
    verb = "corrected to" if entry.kind == "corrected" else "typed in as"
    return f"{well} {verb} {round.settings.assay.model.text(entry.value)}. Reason: {entry.reason}"


def entry_rows(plan: Plan) -> list[list[str]]:
    """The headings, then each import and edit under the number that undoes it."""
    rows = [["No.", "When", "Round", "What", "State"]]
    for round, entry in plan.entries:
        replaced = isinstance(entry, Import) and all(entry is not used for used in round.imports)
        state = "undone" if entry.undone else "replaced" if replaced else "in force"
        rows.append(
            [
                str(entry.number),
                short_time(entry.time),
                str(round.number),
                entry_sentence(round, entry),
                state,
            ]
        )
    return rows


def history_rows(plan: Plan) -> list[list[str]]:
    """The headings, then what was done when."""
    rows = [
        [short_time(e.time) or "not kept", str(e.round), _ACTIONS[e.action], e.detail] for e in plan.history
    ]
    return [["When", "Round", "What", "Detail"], *rows]
