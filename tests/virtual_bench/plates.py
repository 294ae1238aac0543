"""Whole 96-well plates: what can happen to them, and what the instrument then reads."""

from itertools import pairwise

import numpy as np

from tests.virtual_bench.instruments import Qpcr

ROWS, COLUMNS = 8, 12
DOWN = [(row, column) for column in range(COLUMNS) for row in range(ROWS)]
ACROSS = sorted(DOWN)

MOVES = {
    "turned": {(row, column): (ROWS - 1 - row, COLUMNS - 1 - column) for row, column in DOWN},
    "across": dict(zip(DOWN, ACROSS, strict=True)),
    "one on": dict(pairwise(DOWN)),
    "one back": dict(pairwise(reversed(DOWN))),
    "next channel": {(row, column): (row + 1, column) for row, column in DOWN if row + 1 < ROWS},
}


def read_plates(instrument, rng, round, amounts, moves=None, *, controls_move=True, every_well=True):
    """{"Pools 1 A1": value} for a round's pools and controls. `moves` has a move for each plate that had one.

    Controls and pools suffer the same accidents of single wells. Unless `every_well` is read, only the
    filled ones are.
    """
    size = int(round.matrix.sum(axis=1).max())
    pools = zip(round.pool_positions, instrument.read(rng, round.matrix, amounts), strict=True)
    controls = [
        (control.position, instrument.control(rng, control.level, size)) for control in round.controls
    ]
    values, stronger = {}, min if isinstance(instrument, Qpcr) else max
    for wells, move_too in ((controls, controls_move), (pools, True)):
        for (plate, well), value in wells:
            move = (moves or {}).get(plate) if move_too else None
            if to := tuple(well) if move is None else move.get(tuple(well)):
                values[plate, to] = stronger(value, values.get((plate, to), value))
    if every_well:
        empty = [(plate, well) for plate in round.pool_plates for well in DOWN if (plate, well) not in values]
        blanks = instrument.values(rng, np.zeros(len(empty)), np.ones(len(empty), int))
        values |= dict(zip(empty, blanks, strict=True))
    return {
        f"{plate} {chr(65 + row)}{column + 1}": float(value)
        for (plate, (row, column)), value in values.items()
    }


def swapped(values, one, other):
    """The readings with the labels of these two plates changed round."""
    labels = {one: other, other: one}
    wells = ((*key.rsplit(" ", 1), value) for key, value in values.items())
    return {f"{labels.get(plate, plate)} {well}": value for plate, well, value in wells}
