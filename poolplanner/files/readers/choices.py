"""What the user says about a file that can be read in more than one way."""

from collections.abc import Iterable
from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import CellScale
from poolplanner.lab.bench.plates import PlateFormat


@dataclass(frozen=True)
class Selection:
    """`block` counts from 1. `well_order` is "row", "column" or "rotor", `decimal` is "point" or "comma", and
    `plate` names the plan's plate that a file holds."""

    sheet: str | None = None
    column: str | None = None
    target: str | None = None
    block: str | None = None
    well_order: str | None = None
    decimal: str | None = None
    plate: str | None = None


@dataclass(frozen=True)
class Expected:
    """What the plan says of its results, where there is one. Among `targets`, "" is the one not named."""

    scale: CellScale | None = None
    plate: PlateFormat | None = None
    targets: tuple[str, ...] = ()


class AmbiguousError(InputError):
    """`field` names the part of the `Selection` to set; `choices` maps its values to their descriptions."""

    def __init__(
        self, question: str, field: str, choices: Iterable[str], descriptions: dict[str, str] | None = None
    ) -> None:
        self.question = question
        self.choices = {choice: (descriptions or {}).get(choice, choice) for choice in choices}
        lines = (
            f'  "{value}"' + ("" if text == value else f"  {text}") for value, text in self.choices.items()
        )
        super().__init__(
            "\n".join([f"{question} Choose one with --{field.replace('_', '-')}:", *lines]), field=field
        )
