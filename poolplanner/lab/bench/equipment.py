"""The labware, pipette, droplet and dyes that the user has named, and the choices for each."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

from poolplanner.core.errors import InputError, require_number
from poolplanner.lab.bench.catalogue import CATALOGUE, HEADS, Head
from poolplanner.lab.bench.labware import Labware
from poolplanner.words import listed

DROPLETS_NL = (2.5, 25.0)
AUTOMATIC = "auto"

_PIPETTE_NAMES = tuple(dict.fromkeys(name for head in HEADS for name in (head.single, head.multi) if name))


@dataclass(frozen=True)
class Equipment:
    """What is None is guessed at each export, and a fault of a guess is only a warning.

    Labware goes by its key in the catalogue, and `robot_pipette` by its Opentrons load name. Each of `dyes`
    is written TARGET=DYE.
    """

    source_labware: str | None = None
    pool_labware: str | None = None
    robot_pipette: str | None = None
    droplet_nl: float | None = None
    dyes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        _require_known(self.source_labware, "source_labware", "labware", CATALOGUE)
        _require_known(self.pool_labware, "pool_labware", "labware", CATALOGUE)
        _require_known(self.robot_pipette, "robot_pipette", "Opentrons pipette", _PIPETTE_NAMES)
        if self.pools is not None and self.pools.wells < 96:
            raise InputError(f"Pools are made in plates, and {self.pools} is a rack.", field="pool_labware")
        if self.droplet_nl is not None:
            require_number(self.droplet_nl, "droplet_nl", "The droplet (nL)", 0, open_ends=True)
        for text in self.dyes:
            if not all(part.strip() for part in text.rpartition("=")):
                raise InputError(f'A dye is written TARGET=DYE, as in N1=FAM, unlike "{text}".', field="dyes")

    def overridden(self, **given: Any) -> "Equipment":
        """With what is `given` in place of what was chosen. None or () keeps a choice, and "auto" drops it."""
        if unknown := given.keys() - vars(self).keys():
            raise InputError(f'There is no option "{min(unknown)}".', field=min(unknown))
        changes = {name: value for name, value in given.items() if value not in (None, (), [])}
        if "dyes" in changes:
            changes["dyes"] = tuple(dye for dye in changes["dyes"] if dye != AUTOMATIC)
        changes.update({name: None for name, value in changes.items() if value == AUTOMATIC})
        return replace(self, **changes)

    @property
    def source(self) -> Labware | None:
        return CATALOGUE.get(self.source_labware or "")

    @property
    def pools(self) -> Labware | None:
        return CATALOGUE.get(self.pool_labware or "")

    @property
    def heads(self) -> list[Head]:
        """The ways in which the named pipette can be set up."""
        return [head for head in HEADS if self.robot_pipette in (head.single, head.multi)]

    @property
    def reporters(self) -> dict[str, str]:
        """Each target's dye."""
        parts = (text.rpartition("=") for text in self.dyes)
        return {target.strip(): dye.strip() for target, _, dye in parts}


def labware_choices(wells: int, kind: str = "", *, source: bool = True) -> dict[str, str]:
    """The titles, by key, of the labware of this size that a kind of worklist can draw from or pool into."""
    robot = kind.partition("-")[0]
    own_only = robot == "opentrons" or (robot == "echo" and source)
    return {
        key: item.name
        for key, item in CATALOGUE.items()
        if item.wells == wells and (item.robot == robot or not own_only)
    }


def pipette_choices(kind: str, channels: int) -> dict[str, str]:
    """The titles, by load name, of an Opentrons robot's pipettes with so many channels."""
    heads = (head for head in HEADS if head.robot == kind and head.load_name(channels))
    return {head.load_name(channels): head.pipette.name for head in heads}


def _require_known(name: str | None, field: str, thing: str, known: Collection[str]) -> None:
    if name is None or name in known:
        return
    holding = [key for key in known if name.casefold() in key.casefold()]
    likely = holding or get_close_matches(name, known, 5) or list(known)
    raise InputError(f'There is no {thing} "{name}". Did you mean one of {listed(likely, 40)}?', field=field)
