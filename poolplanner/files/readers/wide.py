"""Finding tables with a column per well, and a line for each read."""

from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.sheet import Sheet
from poolplanner.files.readers.values import is_readable
from poolplanner.lab.bench.wells import parse_well

_LEAST_WELLS = 4


def find_wide_lines(sheet: Sheet) -> list[Block]:
    """A block for each line of readings under a row of well names. The text before the readings names it."""
    blocks = []
    for header, cells in enumerate(sheet.rows):
        wells = {
            c: well for c, cell in enumerate(cells) if isinstance(cell, str) and (well := parse_well(cell))
        }
        # Pools (P1), samples (S1) and targets (N1) are named like wells too, but of the lower rows.
        if len(set(wells.values())) < _LEAST_WELLS or min(wells.values()).row > 1:
            continue
        for row in range(header + 1, len(sheet.rows)):
            entries = [Entry(well, "", sheet.cell(row, c), row, c) for c, well in wells.items()]
            filled = [entry.cell for entry in entries if entry.cell != ""]
            if not filled or 2 * sum(map(is_readable, filled)) < len(filled):
                break
            name = sheet.text(row, 0) if min(wells) > 0 else ""
            blocks.append(Block(sheet, row, entries, targets=(name,) if name else ()))
    return blocks
