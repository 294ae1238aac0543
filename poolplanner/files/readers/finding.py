"""From sheets to all the blocks in them that could be readings."""

import re
from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.bare import find_bare_grids
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.columns import table_blocks
from poolplanner.files.readers.curves import curve_rows
from poolplanner.files.readers.field_rows import find_field_rows
from poolplanner.files.readers.grids import find_grids, find_turned_grids
from poolplanner.files.readers.sheet import Sheet, folded, text_of
from poolplanner.files.readers.sideways import find_sideways
from poolplanner.files.readers.tables import find_headers, headed_tables, unheaded_table
from poolplanner.files.readers.values import are_readings, word_kind

_LAYOUT = re.compile(r"layout|platemap|wellid|concdil|samplename|sampleid")


def find_blocks(sheets: list[Sheet]) -> list[Block]:
    blocks, curves = [], any(sheet.unread_curves for sheet in sheets)
    for sheet in sheets:
        headers = find_headers(sheet)
        if skipped := curve_rows(sheet, headers):
            sheet, curves = sheet.without(skipped), True
            headers = {header: end for header, end in headers.items() if header not in skipped}
        blocks += _blocks_in(sheet, headers)
    if blocks:
        return blocks
    where = sheets[0] if len(sheets) == 1 else sheets[0].file
    if curves:
        raise InputError(
            f"{where}: found raw curves, but no readings. Export the results table, with one Ct or value a well."
        )
    raise InputError(
        f"{where}: found no readings. Expected a table with a Well or Pool column beside the values, or a "
        f"plate-shaped grid with column numbers and row letters."
    )


def _blocks_in(sheet: Sheet, headers: dict[int, int]) -> list[Block]:
    """Each kind of shape is looked for in the rows that the surer kinds have left."""
    grids = find_grids(sheet)
    taken = {entry.row for grid in grids for entry in grid.entries} | {grid.row for grid in grids}
    sideways = list(find_field_rows(sheet.without(taken), headers))
    taken.update(row for rows, _ in sideways for row in rows)
    sideways += find_sideways(sheet.without(taken))
    taken.update(row for rows, _ in sideways for row in rows)
    tables = [
        table
        for header, end in headers.items()
        for table in headed_tables(sheet, header, end)
        if header not in taken and min(table.places) not in taken
    ]
    taken.update(row for table in tables for row in (table.header, *table.places))
    grids += find_turned_grids(sheet.without(taken))
    taken.update(entry.row for grid in grids for entry in grid.entries)
    grids += find_bare_grids(sheet.without(taken))
    tables = [table for _, table in sideways] + tables
    readable = [grid for grid in grids if _holds_readings(grid)]
    if not tables and not readable:
        tables = unheaded_table(sheet.without(taken))
    measured = [grid for grid in readable if not _is_layout(grid)] or ([] if tables else readable)
    named = [_with_samples(grid, grids) for grid in _cts_first(measured)]
    return named + [block for table in tables for block in table_blocks(table)]


def _holds_readings(grid: Block) -> bool:
    return are_readings(
        e.cell for e in grid.entries if not isinstance(e.cell, str) or word_kind(e.cell) != "dash"
    )


def _names_samples(grid: Block) -> bool:
    return any(folded(name) in words.SAMPLE for name in (grid.column, *grid.targets))


def _is_layout(grid: Block) -> bool:
    return _names_samples(grid) or _LAYOUT.search(folded("".join((grid.column, *grid.targets)))) is not None


def _cts_first(grids: list[Block]) -> list[Block]:
    """A plate view shows quantities, means and the like in the same grid as the Cts."""

    def kinds(grid: Block) -> set[str]:
        return {words.kind_of(name) for name in grid.targets[:2]}

    with_cts = {grid.row for grid in grids if "ct" in kinds(grid)}
    return [grid for grid in grids if grid.row not in with_cts or "ct" in kinds(grid)]


def _with_samples(grid: Block, grids: list[Block]) -> Block:
    """With the names from the grid of samples that is part of it or follows it, or from the only one."""
    layouts = [other for other in grids if other is not grid and _names_samples(other)]
    layout = next((other for other in layouts if other.row >= grid.row or len(layouts) == 1), None)
    if layout is None:
        return grid
    names = {key: text_of(entry.cell) for key, entry in layout.filled.items()}
    return replace(grid, entries=[entry._replace(sample=names.get(entry.key, "")) for entry in grid.entries])
