"""Where the controls go: in wells that the lab pins, or in spare ones that are drawn for each plate."""

import hashlib
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.plates import PlateFormat, plate_format
from poolplanner.lab.bench.wells import Position, Well, parse_place
from poolplanner.lab.run.controls import Control, kinds_for, plate_controls
from poolplanner.lab.run.mixups import plate_moves
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.settings import Settings

SPARE_WELLS = 16
"""Kept free of pools, so that two positive controls have over 100 pairs of wells to be drawn from."""

PASSES_RARELY = 0.15
"""Controls catch an accident if they pass it no more often than this, whatever share of the pools is lit."""

_TRIES_OF_POSITIVES, _CHOICE_OF_NEGATIVES = 60, 6


def pinned_wells(settings: Settings) -> list[Well]:
    """The wells that the lab has fixed, if any, in the order of `kinds_for`."""
    if not settings.controls or not settings.control_wells:
        return []
    plate, kinds, wells = plate_format(settings.plate), kinds_for(settings.assay), []
    for name in re.findall(r"[^\s,;]+", " ".join(settings.control_wells)):
        if (well := parse_place(name)) is None or not plate.holds(well):
            problem = f'A {plate.description} has no {plate.place_noun} "{name}" for a control.'
            raise InputError(problem, field="control_wells")
        if well in wells:
            raise InputError(f"Two controls cannot both go into {well}.", field="control_wells")
        wells.append(well)
    if not 2 <= len(wells) <= len(kinds):
        raise InputError(
            f"Pin from 2 to {len(kinds)} control wells, not {len(wells)}, in the order {', '.join(kinds)}.",
            field="control_wells",
        )
    return wells


def filling_order(settings: Settings) -> list[Well]:
    """A plate's wells as pools would fill them, but for those that pinned controls take or block."""
    plate, taken = plate_format(settings.plate), set(pinned_wells(settings))
    groups = [[well] for well in plate.wells()] if settings.channels == 1 else plate.strips()
    return [well for group in groups if taken.isdisjoint(group) for well in group]


def new_controls(round: Round, origin: str) -> tuple[Control, ...]:
    """The controls of each plate that has none yet. `origin` is the id of what the round follows from."""
    settings, samples = round.settings, round.samples
    if not settings.controls:
        return ()
    marks = [origin, round.identity.name, str(settings.seed), *samples.ids, *filter(None, samples.barcodes)]
    seed = hashlib.sha256("\0".join(marks).encode("utf-8", "replace")).digest()
    pools: dict[str, set[Well]] = {plate: set() for plate in round.pool_plates}
    for plate, well in round.pool_positions:
        pools[plate].add(well)
    have, largest = {c.position.plate for c in round.controls}, int(round.layout.pool_sizes.max())
    controls: list[Control] = []
    drawn: set[frozenset[Well]] = set()
    for number, plate in enumerate(round.pool_plates, 1):
        if plate not in have:
            wells = pinned_wells(settings) or _drawn(settings, pools[plate], seed + plate.encode(), drawn)
            controls += plate_controls(settings.assay, number, largest, [Position(plate, w) for w in wells])
    return tuple(controls)


@lru_cache(maxsize=8)
def origins(plate: PlateFormat, channels: int) -> dict[str, dict[Well, Well]]:
    """For each move of a plate, the well whose content each well then holds."""
    return {
        kind: {to: well for well, to in move.items()} for kind, move in plate_moves(plate, channels).items()
    }


def chance_to_pass(
    lit: Sequence[Well], dark: Sequence[Well], pools: set[Well], origin: dict[Well, Well]
) -> float:
    """The most often that controls in these wells all pass, if each well holds the content of its `origin`."""
    if any(origin.get(well) in lit for well in dark):
        return 0.0
    if any(origin.get(well) not in pools and origin.get(well) not in lit for well in lit):
        return 0.0
    on, off = (sum(origin.get(well) in pools for well in wells) for wells in (lit, dark))
    # With a share s of the pools lit the chance is s^on (1 − s)^off, which peaks at s = on / (on + off).
    return float((on / (on + off)) ** on * (off / (on + off)) ** off) if on else 1.0


def _drawn(settings: Settings, pools: set[Well], seed: bytes, drawn: set[frozenset[Well]]) -> list[Well]:
    """Wells that catch every move of the plate, and tell it from those whose lit wells were `drawn` before.

    Another run's file can pass only if its lit controls are in the same wells. So those are drawn first and
    evenly, and the negative controls are then fitted to them.
    """
    spare = _spare(settings, pools)
    kinds = kinds_for(settings.assay)[: len(spare)]
    moves = origins(plate_format(settings.plate), settings.channels).values()
    dark_count, tried = kinds.count("negative"), []

    def worst(lit: list[Well], dark: list[Well]) -> float:
        return max(chance_to_pass(lit, dark, pools, origin) for origin in moves)

    for attempt in range(_TRIES_OF_POSITIVES):
        wells = _shuffled(spare, seed + bytes([attempt]))
        lit, rest = wells[: len(kinds) - dark_count], wells[len(kinds) - dark_count :]
        options = combinations(rest[:_CHOICE_OF_NEGATIVES], dark_count)
        chance, dark = min(((worst(lit, list(o)), list(o)) for o in options), key=lambda option: option[0])
        tried.append(((max(chance, PASSES_RARELY), frozenset(lit) in drawn), lit, dark))
        if tried[-1][0] == (PASSES_RARELY, False):
            break
    _, lit, dark = min(tried, key=lambda option: option[0])
    drawn.add(frozenset(lit))
    return [(dark if kind == "negative" else lit).pop(0) for kind in kinds]


def _spare(settings: Settings, pools: set[Well]) -> list[Well]:
    """The wells after the last pool. A layout that leaves too few of those has to use its gaps too."""
    order = filling_order(settings)
    after = order[max(place for place, well in enumerate(order) if well in pools) + 1 :]
    return after if len(after) >= SPARE_WELLS else [well for well in order if well not in pools]


def _shuffled(wells: Sequence[Well], seed: bytes) -> list[Well]:
    """By hashes, which unlike a library's generator stay the same from one version to the next."""
    return sorted(wells, key=lambda well: hashlib.sha256(seed + str(well).encode()).digest())
