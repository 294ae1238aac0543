"""Which round a results file belongs to."""

from collections.abc import Sequence

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.results import Results
from poolplanner.lab.run.entries import Import
from poolplanner.lab.run.plan import Plan
from poolplanner.words import counted


def which_round(plan: Plan, question: str) -> AmbiguousError:
    choices = {
        str(round.number): f"Round {round.number}: {counted(len(round.samples), 'sample')} in "
        f"{counted(len(round.pool_ids), 'well')}, {'has readings' if round.has_readings else 'no readings yet'}"
        for round in plan.rounds
    }
    error = AmbiguousError(question, "round", choices, choices)
    error.args = (f"{error}\n--retest stands for the latest round.",)
    return error


def by_round(plan: Plan, files: Sequence[Results], asked: int | None) -> dict[int, list[Results]]:
    """The files under the numbers of their rounds. `asked` is the round that the user named."""
    rounds: dict[int, list[Results]] = {}
    for file in files:
        rounds.setdefault(_round_of(plan, file, asked), []).append(file)
    return rounds


def _round_of(plan: Plan, file: Results, asked: int | None) -> int:
    name = file.document.name
    if (own := _marked_round(plan, file)) is not None:
        if asked not in (None, own):
            raise InputError(
                f"{name} is of round {own}, not of round {asked}. Check that it is the right file."
            )
        return own
    if asked is not None or len(plan.rounds) == 1:
        return plan.round(asked or 1).number
    before = {
        round.number
        for round, entry in plan.entries
        if isinstance(entry, Import) and not entry.undone
        if any(source.sha256 == file.document.sha256 for source in entry.sources)
    }
    if len(before) == 1:
        return before.pop()
    raise which_round(plan, f"{name} does not say which round it is of.")


def _marked_round(plan: Plan, file: Results) -> int | None:
    """The round that the file itself names: by plan id, by its pools' ids, or by its plates' names."""
    if file.plan_id is not None:
        for round in plan.rounds:
            if round.answers_to(file.plan_id):
                return round.number
        raise InputError(
            f"{file.document.name} belongs to another plan ({file.plan_id}), not to this one ({plan.id}). Open the "
            f"plan that it was exported from, or use this plan's workbook."
        )
    pools = {reading.pool.casefold() for plate in file.plates for reading in plate.readings}
    plates = {plate.name.casefold() for plate in file.plates}
    for rounds in (
        [round for round in plan.rounds if not pools.isdisjoint(map(str.casefold, round.pool_ids))],
        [round for round in plan.rounds if not plates.isdisjoint(map(str.casefold, round.pool_plates))],
    ):
        if len(rounds) == 1:
            return rounds[0].number
    return None
