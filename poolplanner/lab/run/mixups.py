"""Accidents that put a plate's contents, or its readings, in other wells than planned."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, TypeVar

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.words import listed

if TYPE_CHECKING:
    from poolplanner.lab.run.round import Round

Move = dict[Well, Well]
"""Where the content of each well ends up. What is not in it is lost."""

_Value = TypeVar("_Value")

SWAPPED = "swapped"
ACROSS_OWN_WELLS, ACROSS_PAST_CONTROLS = "across own wells", "across past controls"

_WORDS = {
    "turned": "turned by 180°",
    "across": "filled across instead of down",
    "reversed": "filled the other way round",
    "one on": "one {place} on",
    "one back": "one {place} back",
    "read across": "listed across and read as if down",
    "column on": "one column to the right",
    "column back": "one column to the left",
    "channel on": "one channel down",
    "channel back": "one channel up",
    ACROSS_OWN_WELLS: "filled across instead of down, within the planned wells",
    ACROSS_PAST_CONTROLS: "filled across instead of down, past the controls",
    SWAPPED: "swapped",
}


@dataclass(frozen=True)
class Mixup:
    """An accident of this `kind` to these `plates` of round number `round`.

    With `pools_only`, the controls went where they should. `place` is what a well is called.
    """

    kind: str
    round: int
    plates: tuple[str, ...]
    pools_only: bool = False
    place: str = "well"

    def __post_init__(self) -> None:
        if self.kind not in _WORDS or not self.plates or (self.kind == SWAPPED and len(self.plates) != 2):
            raise InputError(f'No mix-up "{self.kind}" can happen to {listed(self.plates) or "no plate"}.')

    @property
    def description(self) -> str:
        plates = " and ".join(self.plates) if len(self.plates) == 2 else listed(self.plates, 3)
        words = _WORDS[self.kind].format(place=self.place)
        if self.pools_only:
            return f"the pools on {plates} {words}"
        return f"everything on {plates} {words}" if words.startswith("one") else f"{plates} {words}"

    def read_at(self, round: "Round") -> dict[Position, Position | None]:
        """For each well of the plates, where its reading is found: None if it is lost, or mixed with another."""
        wells = round.pool_format.wells()
        if self.kind == SWAPPED:
            pairs = zip(self.plates, self.plates[::-1], strict=True)
            return {Position(plate, well): Position(other, well) for plate, other in pairs for well in wells}
        found: dict[Position, Position | None] = {}
        for plate in self.plates:
            move = self._move(round, plate)
            found |= {Position(plate, w): Position(plate, move[w]) if w in move else None for w in wells}
        return found

    def put_back(self, round: "Round", by_well: dict[Position, _Value]) -> dict[Position, _Value]:
        """What was found in these wells, under the wells that it was meant for."""
        kept = {position: value for position, value in by_well.items() if position.plate not in self.plates}
        return kept | {meant: by_well[at] for meant, at in self.read_at(round).items() if at in by_well}

    def _move(self, round: "Round", plate: str) -> Move:
        wells = round.pool_format.wells()
        whole = plate_moves(round.pool_format, round.settings.channels).get(self.kind, {})
        if not self.pools_only:
            return whole
        pools = [position.well for position in round.pool_positions if position.plate == plate]
        controls = {c.position.well for c in round.controls if c.position.plate == plate}
        if self.kind == ACROSS_OWN_WELLS:
            whole = dict(zip(pools, sorted(pools), strict=True))
        elif self.kind == ACROSS_PAST_CONTROLS:
            whole = dict(zip(pools, (well for well in sorted(wells) if well not in controls), strict=False))
        move = {well: whole[well] for well in pools if well in whole and whole[well] not in controls}
        move |= {well: well for well in controls}
        # The spare wells are all alike, so any of them stands for any that stayed empty.
        taken, used = set(move.values()), {*pools, *controls}
        spare, empty = [w for w in wells if w not in used], [w for w in wells if w not in taken]
        return move | dict(zip(spare, empty, strict=False))


@lru_cache(maxsize=8)
def plate_moves(plate: PlateFormat, channels: int) -> dict[str, Move]:
    """The ways to get a whole plate or rotor wrong, by their kind."""
    moves = dict(plate.symmetries)
    if plate.kind != "plate":
        return moves
    moves["read across"] = {to: well for well, to in moves["across"].items()}
    steps = {"column on": (0, 1), "column back": (0, -1)}
    if channels > 1:
        steps |= {"channel on": (plate.channel_pitch, 0), "channel back": (-plate.channel_pitch, 0)}
    for kind, (rows, columns) in steps.items():
        shifted = ((well, Well(well.row + rows, well.column + columns)) for well in plate.wells())
        moves[kind] = {well: to for well, to in shifted if plate.holds(to)}
    return moves


def plate_mixups(round: "Round", plates: tuple[str, ...]) -> list[Mixup]:
    """What can happen to each of these plates alike, the likelier accidents first."""
    plate = round.pool_format
    kinds = list(plate_moves(plate, round.settings.channels))
    of_pools = [*kinds, ACROSS_PAST_CONTROLS] if round.controls else []
    of_pools = [kind for kind in (*of_pools, ACROSS_OWN_WELLS) if plate.kind == "plate" or kind in kinds]
    return [
        Mixup(kind, round.number, plates, pools_only, plate.place_noun)
        for pools_only, some in ((False, kinds), (True, of_pools))
        for kind in some
    ]
