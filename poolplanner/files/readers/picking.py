"""Which of a file's tables and grids hold the readings."""

import re
from dataclasses import replace

from poolplanner.core.assay import Readout
from poolplanner.core.errors import InputError
from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.grids import find_grids, whole_sheet_grid
from poolplanner.files.readers.sheet import Sheet, folded, pick_sheets, text_of
from poolplanner.files.readers.tables import Table, find_tables, unheaded_table
from poolplanner.files.readers.values import is_readable, names_ct, number, word_kind
from poolplanner.files.readers.wide import find_wide_lines

RESULTS_SHEET = "Results"

_PLAIN_NAMES = ("value", "values", "reading", "result", "results", "count", "counts", "signal")
_DERIVED = re.compile(
    r"mean|avg|average|sd$|stdev|stddev|cv$|error|threshold|conf|delta|ddc|ci\d*$|^adj|^log"
)
_MEASURED = re.compile(r"rfu|rlu|^od|^abs|^fluorescence|^lumin|^conc|copies|intensity|signal|value|^rawdata")
_LAYOUT = re.compile(r"layout|platemap|wellid|concdil|samplename|sampleid")
_GRID_RANK, _OTHER_RANK = 1, 3


def pick_blocks(document: Document, selection: Selection, readout: Readout | None) -> list[Block]:
    """The blocks of one column and one target. Several are several plates, or a choice still to be made."""
    own = document.plan_id is not None and any(sheet.name == RESULTS_SHEET for sheet in document.sheets)
    sheets = pick_sheets(document.sheets, selection.sheet or (RESULTS_SHEET if own else None))
    tables, grids = [], []
    for sheet in sheets:
        sheet_tables, sheet_grids = _contents(sheet)
        tables += sheet_tables
        grids += sheet_grids
    blocks = _by_column(document.name, tables, grids, selection, readout)
    if not blocks:
        raise InputError(
            f"{sheets[0] if len(sheets) == 1 else document.name}: found no readings. Expected a table with a Well "
            f"or Pool column beside the values, or a plate-shaped grid with column numbers and row letters."
        )
    blocks = _without_copies(_by_target(document.name, blocks, selection.target))
    if selection.block is None:
        return blocks
    if not selection.block.isdecimal() or not 1 <= int(selection.block) <= len(blocks):
        raise which_block(f"{document.name} has no block {selection.block}.", blocks)
    return [blocks[int(selection.block) - 1]]


def which_block(question: str, blocks: list[Block]) -> AmbiguousError:
    choices = {str(place): block.description for place, block in enumerate(blocks, 1)}
    return AmbiguousError(question, "block", choices, choices)


def _contents(sheet: Sheet) -> tuple[list[Table], list[Block]]:
    tables, grids = find_tables(sheet), find_grids(sheet)
    if not tables and not grids:
        grids = find_wide_lines(sheet) or whole_sheet_grid(sheet)
        tables = [] if grids else unheaded_table(sheet)
    in_grids = {entry.row for grid in grids for entry in grid.entries}
    tables = [table for table in tables if next(iter(table.keys), -1) not in in_grids]
    readable = [grid for grid in grids if _holds_readings(grid)]
    measured = [grid for grid in readable if not _LAYOUT.search(folded("".join(grid.targets)))]
    return tables, measured or ([] if tables else readable)


def _holds_readings(grid: Block) -> bool:
    cells = [e.cell for e in grid.entries if not isinstance(e.cell, str) or word_kind(e.cell) != "dash"]
    return bool(cells) and 2 * sum(is_readable(cell) or "formula" in str(cell) for cell in cells) >= len(
        cells
    )


def _rank(heading: str, readout: Readout | None) -> int:
    """How plainly a heading says that its column is the reading; 0 is plainest."""
    name = folded(heading)
    if _DERIVED.search(name) or heading.startswith(("Δ", "∆")):
        return _OTHER_RANK + 1
    if names_ct(heading):
        return 0 if readout in ("ct", None) else _OTHER_RANK
    if name in _PLAIN_NAMES or (name == "call" and readout == "binary"):
        return 1
    return 2 if _MEASURED.search(name) else _OTHER_RANK


def _by_column(
    file: str, tables: list[Table], grids: list[Block], selection: Selection, readout: Readout | None
) -> list[Block]:
    columns = [(table, column) for table in tables for column in table.value_columns]
    if selection.column is not None:
        return _named_column(file, columns, grids, selection.column)
    # A table with a column that repeats a grid is a summary of it.
    summaries = [
        t
        for t, c in columns
        if grids and t.holds_readings(c) and any(_repeats(b, g) for b in t.blocks(c) for g in grids)
    ]
    columns = [(table, column) for table, column in columns if table not in summaries]
    ranked = [
        # Tables with a row per cycle hold raw curves.
        (rank + 10 * bool(table.columns_named(("cycle", "cyclenumber"))), table, column)
        for table, column in columns
        if (rank := _rank(table.headings[column], readout)) <= 1
        or table.holds_readings(column)
        or len(columns) == 1
    ]
    best = min([rank for rank, _, _ in ranked] + [_GRID_RANK] * bool(grids), default=0)
    chosen = [(table, column) for rank, table, column in ranked if rank == best]
    if selection.target is not None:
        # A wide table has a column for each target.
        named = [
            (t, c)
            for _, t, c in ranked
            if folded(selection.target) in map(folded, [t.headings[c], *t.headings[c].split()])
        ]
        if named := [pair for pair in named if pair in chosen] or named:
            return [replace(b, targets=(*b.targets, selection.target)) for t, c in named for b in t.blocks(c)]
    if len({folded(table.headings[column]) for table, column in chosen}) > 1:
        names = dict.fromkeys(
            table.headings[column] for _, table, column in sorted(ranked, key=lambda item: item[0])
        )
        raise AmbiguousError(f"{file} has several columns that could be the reading.", "column", names)
    return (grids if best == _GRID_RANK else []) + [
        block for table, column in chosen for block in table.blocks(column)
    ]


def _named_column(file: str, columns: list[tuple[Table, int]], grids: list[Block], name: str) -> list[Block]:
    for same in (str.strip, folded):
        blocks = [grid for grid in grids if same(name) in map(same, (grid.column, *grid.targets))]
        blocks += [
            b for table, c in columns if same(table.headings[c]) == same(name) for b in table.blocks(c)
        ]
        if blocks:
            return blocks
    if names := dict.fromkeys(table.headings[c] for table, c in columns if table.holds_readings(c)):
        raise AmbiguousError(f'{file} has no column "{name}".', "column", names)
    raise InputError(f'{file} has no column "{name}": it holds no table of readings with headings.')


def _by_target(file: str, blocks: list[Block], target: str | None) -> list[Block]:
    names = dict.fromkeys(block.target for block in blocks if block.target)
    if target is None:
        if len(names) > 1:
            raise AmbiguousError(f"{file} has several targets, dyes or reads.", "target", names)
        return _joined(blocks)
    for same in (str.strip, folded):
        if chosen := [b for b in blocks if same(target) in map(same, (*b.targets, b.column, b.plate))]:
            return _joined(chosen)
    if names:
        raise AmbiguousError(f'{file} has no target, dye or read "{target}".', "target", names)
    raise InputError(f'{file} has no target, dye or read "{target}": it names none.')


def _joined(blocks: list[Block]) -> list[Block]:
    """One block for the rows of a table's plate that go by the chosen name and differ in another."""
    joined: dict[object, Block] = {}
    for block in blocks:
        key = (block.sheet, block.row, block.entries[0].column, block.plate) if block.headings else id(block)
        joined[key] = (
            replace(joined[key], entries=joined[key].entries + block.entries) if key in joined else block
        )
    return list(joined.values())


def _without_copies(blocks: list[Block]) -> list[Block]:
    """Exports repeat their readings in summaries of another shape, often rounded. Blocks of the same shape
    may be two plates that happen to read the same, so they stay."""
    kept: list[Block] = []
    for block in blocks:
        if not any(other.headings != block.headings and _repeats(block, other) for other in kept):
            kept.append(block)
    return kept


def _repeats(block: Block, original: Block) -> bool:
    known = {entry.well or entry.pool: entry for entry in original.entries}
    return all(
        _agree(entry, known.get(entry.well or entry.pool)) for entry in block.entries if entry.cell != ""
    )


def _agree(entry: Entry, original: Entry | None) -> bool:
    if original is None:
        return False
    value, exact = number(entry.cell, "either"), number(original.cell, "either")
    if value is None or exact is None:
        return folded(entry.cell) == folded(original.cell)
    decimals = len(re.split("[.,]", text_of(entry.cell) + ".")[1])
    return abs(value - exact) <= (0.6 * 10.0**-decimals if decimals else 0)
