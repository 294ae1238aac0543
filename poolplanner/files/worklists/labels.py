"""Plate names that a robot's format can hold."""

from collections.abc import Callable
from itertools import count

from poolplanner.lab.run.round import Round


def source_labels(plan: Round, allowed: Callable[[str], bool]) -> tuple[dict[str, str], list[str]]:
    """Each source plate's label, and a warning for each that had to differ from its name."""
    taken = {name.casefold() for name in plan.pool_plates}
    in_use = taken | {name.casefold() for name in plan.source_plates}
    spare = (label for number in count(1) if (label := f"Source {number}").casefold() not in in_use)
    labels, warnings = {}, []
    for name in plan.source_plates:
        labels[name] = name if allowed(name) and name.casefold() not in taken else next(spare)
        taken.add(labels[name].casefold())
        if labels[name] != name:
            warnings.append(
                f'The worklist cannot use the plate name "{name}", and calls that plate "{labels[name]}".'
            )
    return labels, warnings
