"""Finding a plate's values that have no column numbers, by their shape alone."""

from collections.abc import Iterator

from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.grids import ROWS_FOR_COLUMNS, grid_block
from poolplanner.files.readers.sheet import Sheet, whole_number
from poolplanner.files.readers.titles import grid_title
from poolplanner.files.readers.values import are_readings, is_readable
from poolplanner.lab.bench.wells import parse_row


def find_bare_grids(sheet: Sheet) -> list[Block]:
    """Blocks of 8 × 12, 16 × 24 or 32 × 48 cells, as copied from a spreadsheet or printed under a preamble."""
    blocks, floor = [], 0
    for run in _runs(sheet):
        for rows in _plates(sheet, run):
            if columns := _columns(sheet, rows):
                lines = [(row, number, "") for number, row in enumerate(rows)]
                title = grid_title(sheet, rows[0], floor, 0)
                blocks.append(grid_block(sheet, -1, {c: c - columns[0] for c in columns}, lines, title))
            floor = rows[-1] + 1
    return blocks


def _runs(sheet: Sheet) -> Iterator[list[int]]:
    """The rows of readings between lines of text."""
    run: list[int] = []
    for row in sheet.filled:
        cells = sheet.rows[row]
        first = next(cell for cell in cells if cell != "")
        if (
            len(cells) > 2
            and (is_readable(first) or parse_row(str(first)) is not None)
            and are_readings(cells)
        ):
            run.append(row)
        elif run:
            yield run
            run = []
    if run:
        yield run


def _plates(sheet: Sheet, run: list[int]) -> list[list[int]]:
    """A run of one plate, or of several with empty lines between them. A preamble may end in a few numbers."""
    widths = [len(sheet.texts(row)) for row in run]
    first = next(place for place, width in enumerate(widths) if 2 * width > max(widths))
    if first and run[first] > run[first - 1] + 1 and len(run) not in ROWS_FOR_COLUMNS.values():
        run = run[first:]
    starts = [place for place, row in enumerate(run) if place == 0 or run[place - 1] != row - 1]
    parts = [run[start:stop] for start, stop in zip(starts, [*starts[1:], len(run)], strict=True)]
    return parts if all(len(part) in ROWS_FOR_COLUMNS.values() for part in parts) else [run]


def _columns(sheet: Sheet, rows: list[int]) -> range:
    """Where the plate's columns are, if these rows have a plate's shape."""
    filled = {column for row in rows for column, cell in enumerate(sheet.rows[row]) if cell != ""}
    first = min(filled)
    if [parse_row(sheet.text(row, first)) for row in rows] == list(range(len(rows))):
        spans = [range(first + 1, stop) for stop in (max(filled) + 1, len(sheet.rows[rows[0]]))]
    else:
        spans = [range(first, max(filled) + 1), range(max(len(sheet.rows[row]) for row in rows))]
    columns = next((span for span in spans if ROWS_FOR_COLUMNS.get(len(span)) == len(rows)), range(0))
    if not columns:
        return columns
    # A table of just that size has headings, or counts its rows.
    above = next((sheet.texts(row) for row in range(rows[0] - 1, -1, -1) if not sheet.is_blank(row)), ())
    headed = len(above) >= columns.stop and all(above[column] for column in columns)
    counted = [whole_number(sheet.cell(row, columns[0])) for row in rows] == list(range(1, len(rows) + 1))
    numbers = [whole_number(sheet.cell(rows[0], column)) for column in columns]
    if (headed and not are_readings(above)) or (counted and numbers[1:2] != [len(rows) + 1]):
        return range(0)
    return columns
