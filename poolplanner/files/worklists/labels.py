"""The names that a worklist gives to the run and to its plates."""

from collections.abc import Callable
from itertools import count

from poolplanner.lab.run.round import Round


def source_labels(round_: Round, allowed: Callable[[str], bool]) -> tuple[dict[str, str], list[str]]:
    """Each source plate's label, and a warning for each that had to differ from its name."""
    taken = {name.casefold() for name in round_.pool_plates}
    in_use = taken | {name.casefold() for name in round_.source_plates}
    spare = (label for number in count(1) if (label := f"Source {number}").casefold() not in in_use)
    labels, warnings = {}, []
    for name in round_.source_plates:
        labels[name] = name if allowed(name) and name.casefold() not in taken else next(spare)
        taken.add(labels[name].casefold())
        if labels[name] != name:
            warnings.append(
                f'The worklist cannot use the plate name "{name}", and calls that plate "{labels[name]}".'
            )
    return labels, warnings


def run_caption(round_: Round) -> str:
    """The plan id, the round and the run's identity, on one line."""
    later = f", round {round_.number}" if round_.number > 1 else ""
    identity = f": {round_.identity.caption}" if round_.identity.caption else ""
    return f"Plan {round_.id}{later}{identity}"
