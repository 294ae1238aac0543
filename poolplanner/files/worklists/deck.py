"""An Opentrons deck: what stands in which slot, and when the operator has to come back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice
from typing import NamedTuple

TIPS_PER_RACK = 96
_SPARE_SLOTS = 4  # However many pool plates there are, two source plates and two tip racks get a slot.


class Need(NamedTuple):
    """The plates that one tip has to reach: a batch of pool plates, and a source plate unless it only mixes."""

    pools: tuple[str, ...]
    source: str | None


class Move(NamedTuple):
    slot: str
    leaving: str | None
    arriving: str


class Stop(NamedTuple):
    """The trash is emptied at every stop."""

    refill: bool
    moves: list[Move]


@dataclass(frozen=True)
class Deck:
    """`plates` has each plate's slot at the start. `stops` go by the number of pick-ups made before them."""

    plates: dict[str, str]
    tip_slots: Sequence[str]
    stops: dict[int, Stop]

    @property
    def burden(self) -> tuple[int, bool, int, int]:
        """What a better deck has less of. Each plate that is swapped by hand could be the wrong one."""
        moves = sum(len(stop.moves) for stop in self.stops.values())
        return len(self.stops), moves > 0, sum(stop.refill for stop in self.stops.values()), moves


def pool_batches(plates: Sequence[str], slots: Sequence[str]) -> list[tuple[str, ...]]:
    """The pool plates that are on the deck together."""
    size = len(slots) - _SPARE_SLOTS
    return [tuple(plates[first : first + size]) for first in range(0, len(plates), size)]


def best_deck(slots: Sequence[str], needs: Sequence[Need], channels: int, trash_tips: int) -> Deck:
    """The split of the slots between source plates and tip racks that troubles the operator least."""
    visits = [(need, len(list(same))) for need, same in groupby(needs)]
    pools = max(len(need.pools) for need, _ in visits)
    sources = len({need.source for need, _ in visits} - {None})
    racks = math.ceil(len(needs) * channels / TIPS_PER_RACK)
    decks = (
        _deck(slots[:pools], slots[pools:end], slots[end:][:racks], visits, channels, trash_tips)
        for end in range(pools + 1, min(pools + sources + 1, len(slots)))
    )
    return min(decks, key=lambda deck: deck.burden)


def _deck(
    pool_slots: Sequence[str],
    source_slots: Sequence[str],
    tip_slots: Sequence[str],
    visits: list[tuple[Need, int]],
    channels: int,
    trash_tips: int,
) -> Deck:
    """Stop only when there is no way on, and then do all that saves another stop. Counts are in pick-ups."""
    full_racks, empty_trash = len(tip_slots) * TIPS_PER_RACK // channels, trash_tips // channels
    standing: dict[str, str | None] = dict.fromkeys((*pool_slots, *source_slots))

    def restock(visit: int) -> list[Move]:
        coming = list(islice(_sources_from(visits, visit), len(source_slots)))
        return _bring(visits[visit][0].pools, pool_slots, standing) + _bring(coming, source_slots, standing)

    start = {move.arriving: move.slot for move in restock(0)}
    stops: dict[int, Stop] = {}
    done, total, tips, room = 0, sum(count for _, count in visits), full_racks, empty_trash
    for visit, (need, count) in enumerate(visits):
        while count:
            if not (tips and room and {*need.pools, need.source} <= {*standing.values(), None}):
                stops[done] = Stop(tips < min(full_racks, empty_trash, total - done), restock(visit))
                tips, room = full_racks if stops[done].refill else tips, empty_trash
            made = min(count, tips, room)
            done, count, tips, room = done + made, count - made, tips - made, room - made
    return Deck(start, tip_slots, stops)


def _sources_from(visits: list[tuple[Need, int]], first: int) -> Iterator[str]:
    seen: set[str] = set()
    for visit in range(first, len(visits)):
        source = visits[visit][0].source
        if source is not None and source not in seen:
            seen.add(source)
            yield source


def _bring(wanted: Sequence[str], slots: Sequence[str], standing: dict[str, str | None]) -> list[Move]:
    """Put the `wanted` plates that are not on the deck in the place of others, and note it in `standing`."""
    absent = [plate for plate in wanted if plate not in standing.values()]
    free = [slot for slot in slots if standing[slot] not in wanted]
    moves = [Move(slot, standing[slot], plate) for slot, plate in zip(free, absent, strict=False)]
    standing.update((move.slot, move.arriving) for move in moves)
    return moves
