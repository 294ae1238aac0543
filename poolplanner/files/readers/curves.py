"""Telling raw curves from results. They have many numbers for each well, and none of them is its reading."""

import re
from itertools import pairwise

from poolplanner.files.readers import headings as words
from poolplanner.files.readers.headings import columns_named, kind_of, names_axis
from poolplanner.files.readers.sheet import Sheet, folded, whole_number
from poolplanner.files.readers.values import is_readable, number

_LEAST_POINTS = 10
_LEAST_CYCLES = 25
_LINES_NEAR = 12
_CYCLE_WORD = re.compile(r"^(?:cycle|x)[ _.#]*", re.IGNORECASE)


def curve_rows(sheet: Sheet, headers: dict[int, int]) -> set[int]:
    """The rows of every table of curves. `headers` are those of the tables with a row per well."""
    rows: set[int] = set()
    for header, end in headers.items():
        if _lists_points(sheet, header, end):
            rows.update(range(header, _end_of(sheet, header, end)))
    for header, cells in enumerate(sheet.rows):
        if header in rows:
            continue
        if len(cells) > _LEAST_CYCLES and _has_a_column_per_cycle(sheet, header):
            rows.update(range(header, _end_of(sheet, header, headers.get(header, len(sheet.rows)))))
        elif header not in headers and _runs_down(sheet, header, list(cells[:2])):
            rows.update(range(header, _end_of(sheet, header, len(sheet.rows))))
    return rows


def _end_of(sheet: Sheet, header: int, end: int) -> int:
    """The first line of text after a gap, or `end`."""
    gap = False
    for row in range(header + 1, end):
        cells = sheet.rows[row]
        if not any(cells):
            gap = True
        elif gap:
            if not any(number(cell, "either") for cell in cells[1:]):
                return row
            gap = False
    return end


def _lists_points(sheet: Sheet, header: int, end: int) -> bool:
    """A row for each well and cycle, or for each well and temperature."""
    headings = sheet.texts(header)
    wells = columns_named(headings, (*words.WELL, *words.WELL_OR_SAMPLE, *words.TUBE))
    if not wells or any(kind_of(heading) == "ct" for heading in headings):
        return False
    axes = [column for column, heading in enumerate(headings) if names_axis(heading)]
    axes = [column for column in axes if kind_of(headings[column]) != "plain" or len(axes) > 1]
    rows = (row for row in range(header + 1, end) if not sheet.is_blank(row))
    first = next(rows, None)
    if not axes or first is None:
        return False
    well, points = sheet.cell(first, wells[0]), {tuple(sheet.cell(first, axis) for axis in axes)}
    needed = 2 if columns_named(headings, words.CYCLE) else _LEAST_POINTS
    for row in rows:
        if sheet.cell(row, wells[0]) == well:
            points.add(tuple(sheet.cell(row, axis) for axis in axes))
            if len(points) >= needed:
                return True
    return False


def _has_a_column_per_cycle(sheet: Sheet, header: int) -> bool:
    headings = sheet.texts(header)
    cycles = [cycle for heading in headings if (cycle := whole_number(_CYCLE_WORD.sub("", heading)))]
    # A plate of 1,536 has 48 columns.
    if len(cycles) < _LEAST_CYCLES or len(cycles) == 48 or cycles != list(range(1, len(cycles) + 1)):
        return False
    # A Ct may stand beside its curve, and what is counted may be tubes, pools or a part of a plate's columns.
    side, near = len(headings) - len(cycles) - 1, range(header - _LINES_NEAR, header + _LINES_NEAR)
    lettered = "".join(sheet.text(row, side) for row in near if row > header).startswith("AB")
    labels = [sheet.text(row, column) for row in near if len(sheet.texts(row)) > 2 for column in (0, side)]
    of_places = lettered or any(
        not is_readable(label) and kind_of(label) in ("ct", "plain", "measured")
        for label in labels
        if label not in headings
    )
    return not of_places and not any(kind_of(heading) == "ct" for heading in headings)


def _runs_down(sheet: Sheet, header: int, first_cells: list[str | float]) -> bool:
    """A column of rising cycles or temperatures, with a column for each well beside it."""
    for column, cell in enumerate(first_cells):
        if not isinstance(cell, str) or not cell[:1].isalpha():
            continue
        name = folded(cell)
        if name in words.CYCLE or (name.startswith("temp") and not any(first_cells[:column])):
            rows = [r for r in range(header + 1, min(len(sheet.rows), header + 40)) if not sheet.is_blank(r)]
            least = 3 if name in words.CYCLE else _LEAST_POINTS
            points = [point for row in rows[:least] if (point := number(sheet.cell(row, column), "either"))]
            if len(points) == least and all(a < b for a, b in pairwise(points)):
                return len(sheet.texts(header)) > column + 1
    return False
