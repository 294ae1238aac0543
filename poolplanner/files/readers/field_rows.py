"""Finding tables whose headings run down the first column. Turned upright, they are tables like any other."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from poolplanner.files.readers.exclusions import is_exclusion
from poolplanner.files.readers.headings import kind_of
from poolplanner.files.readers.sheet import Sheet, folded
from poolplanner.files.readers.tables import KEY_HEADINGS, Table, headed_tables
from poolplanner.files.readers.values import is_readable
from poolplanner.files.readers.well_names import is_own_id, well_named
from poolplanner.lab.bench.wells import parse_row

_MOST_FIELDS = 80


def find_field_rows(sheet: Sheet, headers: Iterable[int]) -> Iterator[tuple[list[int], Table]]:
    """Each such table, and the rows of the sheet that it takes. `headers` hold a heading such as Well."""
    done = -1
    for header in headers:
        if header <= done or (first := _lists_places(sheet, header)) is None:
            continue
        rows = [*reversed(list(_above(sheet, header, first, done))), *_below(sheet, header, first)]
        if not any(_names_readings(sheet.text(row, first)) for row in rows):
            continue
        # Cells past the last line are not of this table, so nothing in it is split over two columns.
        turned = replace(sheet.turned(rows), delimiter="")
        for table in headed_tables(turned, first, len(turned.rows)):
            done = rows[-1]
            yield rows, table


def _lists_places(sheet: Sheet, row: int) -> int | None:
    """The column of the heading, if the row goes on with wells, pools or their numbers."""
    texts = sheet.texts(row)
    filled = [column for column, text in enumerate(texts) if text]
    if len(filled) < 3 or folded(texts[filled[0]]) not in KEY_HEADINGS:
        return None
    places = (texts[column] for column in filled[1:])
    named = all(parse_row(text) is not None or any(map(str.isdigit, text)) for text in places)
    return filled[0] if named else None


def _names_readings(label: str) -> bool:
    return not is_readable(label) and kind_of(label) in ("ct", "plain", "measured")


def _is_label(text: str) -> bool:
    return bool(text) and well_named(text) is None and not is_own_id(text)


def _is_a_remark(sheet: Sheet, header: int, row: int, first: int) -> bool:
    """A line that is not full is no part of the table, unless its empty cells mean something."""
    label = sheet.text(row, first)
    telling = is_exclusion(label) or (kind_of(label) == "ct" and not label.endswith(":"))
    return len(sheet.texts(row)) != len(sheet.texts(header)) and not telling


def _above(sheet: Sheet, header: int, first: int, floor: int) -> Iterator[int]:
    for row in range(header - 1, max(floor, header - _MOST_FIELDS), -1):
        if not sheet.is_blank(row):
            if not _is_label(sheet.text(row, first)) or _is_a_remark(sheet, header, row, first):
                return
            yield row


def _below(sheet: Sheet, header: int, first: int) -> Iterator[int]:
    """From the header on, until a heading comes again, or a gap is followed by a line that is not full."""
    seen: set[str] = set()
    for row in range(header, min(len(sheet.rows), header + _MOST_FIELDS)):
        if sheet.is_blank(row):
            continue
        label = sheet.text(row, first)
        apart = row > header and (sheet.is_blank(row - 1) or label.endswith(":"))
        if not _is_label(label) or label in seen or (apart and _is_a_remark(sheet, header, row, first)):
            return
        seen.add(label)
        yield row
