"""A design as a matrix of 0 and 1, with pools or samples in its rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Literal

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_POOLS, MAX_SAMPLES, MAX_TRANSFERS, require_within
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.ids import Register, read_id
from poolplanner.files.readers.sheet import Cell, Sheet, folded, vocabulary
from poolplanner.files.readers.values import number
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.samples import Samples

Side = Literal["pool", "sample"]

SAMPLE_HEADINGS = vocabulary(
    "sample, samples, sample id, sample ids, sample name, sample no, specimen, specimen id, barcode, patient, "
    "individual"
)
_SILENT_CORNERS = vocabulary(", id, name, unnamed 0")
_TOTALS = vocabulary("total, totals, sum, count, pool size, size")
_BITS: dict[Cell, int] = {
    "": 0,
    "0": 0,
    "1": 1,
    0.0: 0,
    1.0: 1,
    "-": 0,
    ".": 0,
    "✓": 1,
    "✔": 1,
    "●": 1,
    "×": 1,
}
_WORDS = dict.fromkeys(vocabulary("x, true, yes, y, wahr"), 1) | dict.fromkeys(
    vocabulary("false, no, n, falsch"), 0
)
_OTHER: dict[Side | None, Side] = {"pool": "sample", "sample": "pool"}
_NAMED: dict[Side, re.Pattern[str]] = {
    "pool": re.compile(r"pool.*|p\W?\d+", re.IGNORECASE),
    "sample": re.compile(r"sample.*|s\W?\d+", re.IGNORECASE),
}


def bit(cell: Cell) -> float | None:
    if cell in _BITS:
        return _BITS[cell]
    value = _WORDS.get(folded(cell), number(cell, "either"))
    return value if value in (0, 1) else None


def side_named(corner: str) -> Side | None:
    """What a corner such as "Pool" or "Sample \\ Pool" says the rows are."""
    first = folded(re.split(r"[\\/]", corner)[0])
    return "pool" if first in words.POOL else "sample" if first in SAMPLE_HEADINGS else None


def side_of(names: list[str]) -> Side | None:
    """What these are, if all are named like P1 or "Sample 1"."""
    return next(
        (side for side, pattern in _NAMED.items() if names and all(map(pattern.fullmatch, names))), None
    )


def is_corner(text: str) -> bool:
    return side_named(text) is not None or folded(text) in _SILENT_CORNERS


def labelled_matrix(sheet: Sheet, header: int, first: int) -> Design:
    """`first` is the column of the rows' ids."""
    width = len(sheet.texts(header))
    rows = _rows(sheet, header, first)
    if not rows:
        raise InputError(
            f"{sheet}: expected a row of 0 and 1 for each pool under the header, and found none."
        )
    columns = [
        column
        for column in range(first + 1, width)
        if column < width - 1 or not _is_total(sheet, header, column)
    ]
    while len(columns) > 1 and _is_label(sheet, header, rows[0], columns[0]):
        del columns[0]
    across = [(header, column) for column in columns]
    down = [(row, first) for row in rows]
    side = _side_of_rows(sheet, header, first, *([sheet.text(*place) for place in p] for p in (down, across)))
    pool_places, sample_places = (down, across) if side == "pool" else (across, down)
    require_within(len(pool_places), MAX_POOLS, "pools")
    require_within(len(sample_places), MAX_SAMPLES, "samples")
    sample_ids, pool_ids = _ids(sheet, sample_places, "sample id"), _ids(sheet, pool_places, "pool id")
    for row in rows:
        if len(sheet.texts(row)) > width:
            raise sheet.error(row, width, "this row is longer than the header.")
        # A row of marks may stop at its last, but one that spells out its zeros has lost some.
        if (
            sheet.delimiter
            and len(sheet.rows[row]) < width
            and "" not in sheet.rows[row]
            and "0" in sheet.rows[row]
        ):
            raise sheet.error(
                row, len(sheet.rows[row]), "this row is shorter than the header. Give 0 or 1 in every column."
            )
    layout = _layout(sheet, rows, columns, side)
    for pool, place in enumerate(pool_places):
        if not len(layout.samples_in(pool)):
            raise sheet.error(*place, f'pool "{pool_ids[pool]}" holds no sample. Delete it.')
    return Design(Samples(sample_ids), pool_ids, layout)


def bare_matrix(sheet: Sheet) -> Design | None:
    """A sheet full of 0 and 1, with ids along one side at most. Pooling saves tests, so pools are the fewer."""
    rows = list(dropwhile(lambda row: len(sheet.texts(row)) == 1, sheet.filled))
    lines = [sheet.texts(row) for row in rows]
    if len(rows) < 2 or {len(line) for line in lines} != {len(lines[0])} or is_corner(lines[0][0]):
        return None
    top = 0 if _are_bits(lines[0][1:]) else 1
    left = 0 if top or _are_bits(lines[0][:1]) else 1
    height, width = len(rows) - top, len(lines[0]) - left
    if min(height, width) < 2 or not all(_are_bits(line[left:]) for line in lines[top:]):
        return None
    down, across = [line[0] for line in lines if left], list(lines[0] if top else ())
    side = side_of(down) or _OTHER.get(side_of(across)) or _by_shape(height, width)
    if side is None:
        return None
    down = down or [f"{side[0].upper()}{number}" for number in range(1, height + 1)]
    across = across or [f"{_OTHER[side][0].upper()}{number}" for number in range(1, width + 1)]
    labelled = [
        [side, *across],
        *([name, *line[left:]] for name, line in zip(down, lines[top:], strict=True)),
    ]
    shown = replace(
        sheet, rows=labelled, places=lambda r, c: sheet.spot(rows[max(r + top - 1, 0)], max(c + left - 1, 0))
    )
    return labelled_matrix(shown, 0, 0)


def _are_bits(cells: Sequence[Cell]) -> bool:
    return all(cell != "" and bit(cell) is not None for cell in cells)


def _by_shape(rows: int, columns: int) -> Side | None:
    return None if rows == columns else "pool" if rows < columns else "sample"


def _is_total(sheet: Sheet, row: int, column: int) -> bool:
    return folded(sheet.cell(row, column)) in _TOTALS


def _is_label(sheet: Sheet, header: int, row: int, column: int) -> bool:
    """Whether the column says where a pool or sample stands."""
    return (
        folded(sheet.cell(header, column)) in (*words.WELL, *words.PLATE)
        and bit(sheet.cell(row, column)) is None
    )


def _rows(sheet: Sheet, header: int, first: int) -> list[int]:
    """A title or a footer fills the first column alone, and so does a row without marks among the others."""
    rows = [row for row in range(header + 1, len(sheet.rows)) if len(sheet.texts(row)) > first + 1]
    if rows and _is_total(sheet, rows[-1], first):
        return [row for row in range(rows[0], rows[-1]) if not sheet.is_blank(row)]
    stems = {sheet.text(row, first).rstrip("0123456789") for row in rows}
    return [
        row
        for row in range(header + 1, len(sheet.rows))
        if len(texts := sheet.texts(row)) > first + 1
        or (rows and texts and (rows[0] < row < rows[-1] or texts[-1].rstrip("0123456789") in stems))
    ]


def _side_of_rows(sheet: Sheet, header: int, first: int, down: list[str], across: list[str]) -> Side:
    """By the corner, the ids and the shape. A design that is read the wrong way round is still a design."""
    corner = side_named(sheet.text(header, first))
    by_ids, by_shape = (
        {side_of(down), _OTHER.get(side_of(across))} - {None},
        _by_shape(len(down), len(across)),
    )
    agreed = side_of(down) is not None and side_of(down) == _OTHER.get(side_of(across))
    # A corner may name the columns instead, but patients P1 and P2 may also stand in the pools S1 and S2.
    if corner and not (agreed and corner not in by_ids and (corner == "sample" or by_shape in by_ids)):
        return corner
    signs = by_ids if agreed else (by_ids | {by_shape}) - {None}
    if len(signs) == 1 and (side := signs.pop()):
        return side
    raise sheet.error(
        header,
        first,
        'the rows could be pools or samples. Write "Pool" or "Sample" in this cell, for what they are.',
    )


def _ids(sheet: Sheet, places: list[tuple[int, int]], what: str) -> tuple[str, ...]:
    names, seen = tuple(read_id(sheet, *place) for place in places), Register(what)
    for name, place in zip(names, places, strict=True):
        if not name:
            raise sheet.error(*place, f"expected a {what}, found nothing.")
        seen.add(name, sheet, *place)
    return names


def _layout(sheet: Sheet, rows: list[int], columns: list[int], side: Side) -> Layout:
    down: list[int] = []
    across: list[int] = []
    for line, row in enumerate(rows):
        for place, cell in enumerate(sheet.rows[row][columns[0] : columns[-1] + 1]):
            value = bit(cell)
            if value is None:
                found = sheet.text(row, columns[place])
                raise sheet.error(row, columns[place], f'expected 0 or 1, found "{found}".')
            if value:
                down.append(line)
                across.append(place)
    require_within(len(down), MAX_TRANSFERS, "transfers")
    if side == "pool":
        return Layout.from_pairs(len(columns), len(rows), across, down)
    return Layout.from_pairs(len(rows), len(columns), down, across)
