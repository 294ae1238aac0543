"""Which round a results file belongs to."""

from collections.abc import Sequence

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.results import Results
from poolplanner.lab.run.entries import Import
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.sample_names import parse_sample_name
from poolplanner.words import counted, listed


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
    if numbers := sorted({_round_answering(plan, file, plan_id) for plan_id in _plan_ids(file)}):
        if len(numbers) > 1:
            raise InputError(
                f"{file.document.name} has wells of rounds {listed(list(map(str, numbers)))}, by their sample "
                f"names. Export each round's plates to a file of their own."
            )
        return numbers[0]
    pools = {reading.pool.casefold() for plate in file.plates for reading in plate.readings}
    plates = {plate.name.casefold() for plate in file.plates}
    for rounds in (
        [round for round in plan.rounds if not pools.isdisjoint(map(str.casefold, round.pool_ids))],
        [round for round in plan.rounds if not plates.isdisjoint(map(str.casefold, round.pool_plates))],
    ):
        if len(rounds) == 1:
            return rounds[0].number
    return None


def _plan_ids(file: Results) -> list[str]:
    """Our workbooks carry the plan id, and so do the sample names that come from our set-up sheets."""
    texts = [text for plate in file.plates for text in plate.sample_names.values()]
    texts += [reading.pool for plate in file.plates for reading in plate.readings]
    named = {name.plan_id for name in map(parse_sample_name, texts) if name}
    return sorted(named if file.plan_id is None else named | {file.plan_id})


def _round_answering(plan: Plan, file: Results, plan_id: str) -> int:
    for round in plan.rounds:
        if round.answers_to(plan_id):
            return round.number
    raise InputError(
        f"{file.document.name} belongs to another plan ({plan_id}), not to this one ({plan.id}). Open the plan "
        f"that it was made from, or choose this plan's results."
    )
