"""A design file: the header `pool,<sample ids>`, then a row of 0 and 1 for each pool."""

from collections.abc import Iterator

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_POOLS, MAX_TRANSFERS, require_within
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.ids import Register, read_id
from poolplanner.files.readers.sheet import Cell, Sheet, folded, pick_sheets
from poolplanner.files.readers.values import number
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.samples import Samples

_HEADER_WITHIN = 100
_BITS: dict[Cell, float] = {"": 0, "0": 0, "1": 1, 0.0: 0, 1.0: 1, "FALSE": 0, "TRUE": 1}


def read_design(document: Document, sheet_name: str | None = None) -> Design:
    for sheet, row, first in _headers(pick_sheets(document.sheets, sheet_name)):
        return _design(sheet, row, first)
    raise InputError(f'{document.name}: expected a header of "pool" and then the sample ids, and found none.')


def is_design(document: Document) -> bool:
    return document.plan_id is None and any(
        all(cell in _BITS for cell in sheet.rows[row + 1][first + 1 :])
        for sheet, row, first in _headers(document.sheets)
        if row + 1 < len(sheet.rows)
    )


def _headers(sheets: list[Sheet]) -> Iterator[tuple[Sheet, int, int]]:
    """Each sheet, row and column with the word "pool" at the start of a header."""
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows[:_HEADER_WITHIN]):
            first = next((column for column, cell in enumerate(cells) if cell != ""), 0)
            if (
                folded(sheet.cell(row, first)) in ("pool", "pools", "poolid")
                and len(sheet.texts(row)) > first + 1
            ):
                yield sheet, row, first


def _design(sheet: Sheet, header: int, first: int) -> Design:
    columns = range(first + 1, len(sheet.texts(header)))
    sample_ids, seen = tuple(read_id(sheet, header, column) for column in columns), Register("sample id")
    for name, column in zip(sample_ids, columns, strict=True):
        if not name:
            raise sheet.error(header, column, "expected a sample id, found nothing.")
        seen.add(name, sheet, header, column)
    # A title or a footer fills the first column alone.
    rows = [row for row in range(header + 1, len(sheet.rows)) if len(sheet.texts(row)) > first + 1]
    if not rows:
        raise InputError(
            f"{sheet}: expected a row of 0 and 1 for each pool under the header, and found none."
        )
    require_within(len(rows), MAX_POOLS, "pools")
    pool_ids, seen = tuple(read_id(sheet, row, first) for row in rows), Register("pool id")
    samples: list[int] = []
    pools: list[int] = []
    for pool, (name, row) in enumerate(zip(pool_ids, rows, strict=True)):
        if not name:
            raise sheet.error(row, first, "expected a pool id, found nothing.")
        seen.add(name, sheet, row, first)
        members = _members(sheet, row, columns)
        if not members:
            raise sheet.error(row, first, f'pool "{name}" holds no sample. Delete its row.')
        samples += members
        pools += [pool] * len(members)
    require_within(len(samples), MAX_TRANSFERS, "transfers")
    return Design(
        Samples(sample_ids), pool_ids, Layout.from_pairs(len(sample_ids), len(pool_ids), samples, pools)
    )


def _members(sheet: Sheet, row: int, columns: range) -> list[int]:
    if len(sheet.texts(row)) > columns.stop:
        raise sheet.error(row, columns.stop, "this row is longer than the header.")
    if sheet.delimiter and len(sheet.rows[row]) < columns.stop:
        raise sheet.error(
            row, len(sheet.rows[row]), "this row is shorter than the header. Give 0 or 1 for every sample."
        )
    members = []
    for sample, cell in enumerate(sheet.rows[row][columns.start : columns.stop]):
        bit = _BITS[cell] if cell in _BITS else number(cell, "either")
        if bit not in (0, 1):
            raise sheet.error(
                row, columns[sample], f'expected 0 or 1, found "{sheet.text(row, columns[sample])}".'
            )
        if bit:
            members.append(sample)
    return members
