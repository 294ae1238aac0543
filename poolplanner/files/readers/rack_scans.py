"""A list of wells and ids with no known heading, as rack scanners write it. Its columns are told by their content."""

import re
from typing import NamedTuple

from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.ids import read_id
from poolplanner.files.readers.placeholders import placeholder
from poolplanner.files.readers.sample_rows import FIRST_PLATE, Found
from poolplanner.files.readers.sheet import Sheet, column_label, folded, vocabulary, whole_number
from poolplanner.files.readers.tables import FOOTER
from poolplanner.files.readers.well_names import split_well, well_named
from poolplanner.lab.bench.wells import Position, Well, parse_row, row_name

_FINE = vocabulary("ok, code ok, read ok, good, read, success, valid, decoded, true, false, yes, no, 0, 1")
_MOMENT = re.compile(r"\d+([-/.])\d+\1\d+.*|\d\d?:\d\d.*")
_ROWS_OF_96 = 8


class Scan(NamedTuple):
    """`column` names the one that the ids were taken from, and `columns` all that could have been."""

    found: list[Found]
    column: str
    columns: tuple[str, ...]


def read_scan(sheet: Sheet, chosen: str | None) -> Scan | None:
    """None if no column is plainly of wells."""
    wells, taken = _wells(sheet)
    rows = list(wells)
    width = max((len(sheet.texts(row)) for row in rows), default=0)
    columns = {c: [sheet.text(row, c) for row in rows] for c in range(width) if c not in taken}
    parts = [[row_name(well.row) for well in wells.values()], [str(w.column + 1) for w in wells.values()]]
    columns = {
        column: texts
        for column, texts in columns.items()
        if any(texts) and [text.lstrip("0") for text in texts] not in parts
    }
    if not columns:
        return None
    statuses = [
        c for c, texts in columns.items() if all(not t or folded(t) in _FINE or placeholder(t) for t in texts)
    ]
    columns = {
        column: texts
        for column, texts in columns.items()
        if column not in statuses and not all(map(_MOMENT.fullmatch, texts))
    } or columns
    ids = _id_column(sheet, rows[0], columns, chosen)
    racks = _racks(sheet, wells, [column for column in columns if column != ids])
    status = next((column for column in statuses if column != ids), -1)
    found = [Found(sheet, row, ids, Position(racks[row], wells[row]), status_column=status) for row in rows]
    return Scan(found, column_label(ids), tuple(map(column_label, columns)))


def _wells(sheet: Sheet) -> tuple[dict[int, Well], tuple[int, ...]]:
    """The well of each row, and the columns that give it. Ids such as S1 or R17 are named like wells too."""
    rows = [row for row in range(len(sheet.rows)) if len(sheet.texts(row)) > 1]
    rows = [row for row in rows if not FOOTER.match(sheet.text(row, 0))]
    options: list[tuple[dict[int, Well], tuple[int, ...]]] = []
    for c in range(max((len(sheet.texts(row)) for row in rows[:200]), default=0)):
        options.append(({row: well for row in rows if (well := well_named(sheet.cell(row, c)))}, (c,)))
        lettered = [row for row in rows if parse_row(sheet.text(row, c)) is not None]
        for other in (c + 1, c - 1):
            split = {row: well for row in lettered if (well := split_well(sheet, row, c, other))}
            options.append((split, (c, other)))
    options = [
        (wells, columns)
        for wells, columns in options
        if 2 * len(wells) > len(rows) and min(wells.values()).row < _ROWS_OF_96
        if len(columns) == 1 or Well(0, 0) in wells.values()
    ]
    if not options:
        return {}, ()
    wells, columns = min(options, key=lambda option: (-len(set(option[0].values())), min(option[0].values())))
    first, last = min(wells), max(wells)
    for row in rows:
        among = first < row < last or (row == last + 1 and len(sheet.texts(row)) == len(sheet.texts(last)))
        if among and row not in wells and sheet.texts(row) != sheet.texts(first - 1):
            found = sheet.text(row, columns[0])
            raise sheet.error(row, columns[0], f'expected a well such as B4, found "{found}".')
    return wells, columns


def _id_column(sheet: Sheet, first: int, columns: dict[int, list[str]], chosen: str | None) -> int:
    """The one column in which nearly every tube has another name, and which does not just count them."""

    def names_tubes(texts: list[str]) -> bool:
        names = [text for text in texts if text and placeholder(text) is None]
        counts = list(map(whole_number, texts)) == list(range(1, len(texts) + 1))
        return 4 * len(set(names)) > 3 * len(names) and not counts

    labels = {column_label(column): column for column in columns}
    if chosen is not None:
        if found := [
            column for label, column in labels.items() if folded(chosen) in (folded(label), folded(label[7:]))
        ]:
            return found[0]
    elif len(likely := [c for c, texts in columns.items() if names_tubes(texts)] or list(columns)) == 1:
        return likely[0]
    examples = {label: f"such as {sheet.text(first, column)}" for label, column in labels.items()}
    raise AmbiguousError(
        f"{sheet} has no heading for the ids. Which column holds them?", "column", labels, examples
    )


def _racks(sheet: Sheet, wells: dict[int, Well], columns: list[int]) -> dict[int, str]:
    """Each row's rack: by the one column that is the same throughout, or else that tells like wells apart."""
    repeated = len(set(wells.values())) < len(wells)
    fitting = []
    for column in columns:
        names = {row: sheet.text(row, column) for row in wells}
        distinct = len({(names[row], well) for row, well in wells.items()}) == len(wells)
        most = max(1, len(wells) // 2) if repeated else 1
        if all(names.values()) and distinct and len(set(names.values())) <= most:
            fitting.append(column)
    if len(fitting) == 1 or (fitting and repeated):
        return {row: read_id(sheet, row, fitting[0]) for row in wells}
    return dict.fromkeys(wells, FIRST_PLATE)
