"""From a table to its blocks: one for each column of values, target and plate."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from poolplanner.core.errors import InputError
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.exclusions import Exclusions, exclusions_of
from poolplanner.files.readers.headings import columns_named, kind_of, without_replicate
from poolplanner.files.readers.sheet import Cell, folded, text_of
from poolplanner.files.readers.tables import Table
from poolplanner.files.readers.titles import table_title
from poolplanner.files.readers.values import are_readings, number, word_kind

OMITTED = "Omitted"

_MISTYPED_WELL = re.compile(r"[A-Za-z]{1,3}\W?\d{1,4}[A-Za-z]?|\d{1,2}[A-Za-z]")
_WHERE = (*words.WELL, *words.WELL_OR_SAMPLE, *words.POOL, *words.ROW, *words.COLUMN, *words.PLATE)
_ROWS_SAMPLED = 400

_Group = tuple[tuple[str, ...] | None, str]
"""The names of a target, or None where a table names targets but not in this row; and the plate."""


def table_blocks(table: Table, *, all_values: bool = False) -> list[Block]:
    """`all_values` takes every column but the well, pool and plate for values, whatever its heading."""
    labels = [""] * len(table.headings) if all_values else list(table.headings)
    exclusions = exclusions_of(table, labels)
    taken = {*table.key_columns, *columns_named(table.headings, _WHERE), *columns_named(labels, words.TARGET)}
    taken.update(exclusions.columns)
    samples = next((c for c in columns_named(labels, words.SAMPLE) if c not in table.key_columns), -1)
    title = table_title(table.sheet, table.header)
    groups = _groups(table, labels)
    blocks = []
    for heading, columns in _value_columns(table, taken, all_values):
        beside, fault = _names_beside(table, columns[0]), _fault(table, columns[0])
        for (targets, plate), rows in groups.items():
            entries = list(_entries(table, rows, columns, samples, exclusions))
            if targets is None:
                # A well with no target was not set up, so its empty Ct is no non-detect.
                entries, targets = [entry for entry in entries if entry.cell != ""], ()
            if entries:
                blocks.append(
                    Block(
                        table.sheet,
                        table.header,
                        entries,
                        heading,
                        (*targets, *beside) if any(targets) or beside else title.targets,
                        plate or title.plate,
                        table.headings,
                        title.aliases,
                        plate_from_column=bool(plate),
                        rotor=table.tubes or title.rotor,
                        fault=fault,
                    )
                )
    return blocks


def _cells(table: Table, column: int) -> list[Cell]:
    return [table.sheet.cell(row, column) for row in islice(table.places, _ROWS_SAMPLED)]


def _value_columns(table: Table, taken: set[int], all_values: bool) -> list[tuple[str, list[int]]]:
    """Each heading with its column, or with the columns of its replicates."""
    free = [column for column in range(len(table.headings)) if column not in taken]
    free = [column for column in free if table.headings[column] or column > min(table.key_columns)]
    found: dict[object, tuple[str, list[int]]] = {}
    for column in free:
        heading, cells = table.headings[column], _cells(table, column)
        # A column that is plainly the reading stays even if it is empty or full of mistakes, to be refused.
        plainly = kind_of(heading) in ("ct", "plain") or len(free) == 1 or all_values
        if plainly or are_readings(cells) or (heading and all(cell == "" for cell in cells)):
            shared = without_replicate(heading)
            found.setdefault(shared or column, (shared or heading, []))[1].append(column)
    return list(found.values())


def _names_beside(table: Table, column: int) -> tuple[str, ...]:
    """What a column of values is of, if said above or below its heading, to its left, or under "Target FAM"."""
    headings, sheet = table.headings, table.sheet
    twins = [other for other, heading in enumerate(headings) if heading and heading == headings[column]]
    if len(twins) < 2:
        dye = folded(words.target_in(headings[column]))
        naming = columns_named(headings, (f"target{dye}", f"{dye}target")) if dye else []
        targets = {text_of(cell) for other in naming for cell in _cells(table, other)} - {""}
        return tuple(targets) if len(targets) == 1 else ()
    left = [headings[c - 1] if c - 1 not in (*twins, *table.key_columns) else "" for c in twins]
    above = [sheet.text(table.header - 1, c) or sheet.text(table.header - 1, c - 1) for c in twins]
    below = [sheet.text(table.header + 1, c) for c in twins if table.header + 1 not in table.places]
    return tuple(
        names[twins.index(column)]
        for names in (left, above, below)
        if all(names) and len(set(names)) == len(twins)
    )


def _groups(table: Table, labels: list[str]) -> dict[_Group, list[int]]:
    sheet = table.sheet
    named = [c for c in columns_named(labels, words.TARGET) if any(cell != "" for cell in _cells(table, c))]
    named = named or _telling_apart(table, labels)
    plates = columns_named(table.headings, words.PLATE)[:1]
    wells_repeat = len(set(table.places.values())) < len(table.places)
    groups: dict[_Group, list[int]] = {}
    plate = ""
    for row, place in table.places.items():
        texts = [sheet.text(row, column) for column in named]
        names = ["" if folded(text) in ("", "none") else text for text in texts]
        # A dye stands in for a missing target only where it is needed to tell a well's rows apart.
        targets = tuple(filter(None, names) if wells_repeat else names)
        plate = " ".join((sheet.text(row, plates[0]) if plates else place.plate).split()) or plate
        groups.setdefault((None if named and not any(texts) else targets, plate), []).append(row)
    return groups


def _telling_apart(table: Table, labels: list[str]) -> list[int]:
    """A column under an unknown heading, such as Virus or Day, by which wells or pools repeat."""
    plates = columns_named(table.headings, words.PLATE)[:1]
    keys = {
        row: place.pool or (place, *(table.sheet.cell(row, column) for column in plates))
        for row, place in table.places.items()
    }
    repeats = max(Counter(keys.values()).values())
    for column, heading in enumerate(labels if repeats > 1 else ()):
        if not heading or folded(heading).startswith("rep") or folded(heading) in _WHERE:
            continue
        pairs = {(key, table.sheet.cell(row, column)) for row, key in keys.items()}
        names = {name for _, name in pairs}
        is_label = not are_readings(names) or folded(heading) in ("run", "day", "dilution", "batch", "round")
        if is_label and all(names) and len(names) == repeats and len(pairs) == len(table.places):
            return [column]
    return []


def _entries(
    table: Table, rows: list[int], columns: list[int], samples: int, exclusions: Exclusions
) -> Iterator[Entry]:
    for row in rows:
        place = table.places[row]
        for replicate, column in enumerate(columns):
            cell = table.sheet.cell(row, column)
            # A passive dye has a row in some exports, with this word for its Ct.
            if cell in ("Reference", "Ref") or (row in exclusions.unused and not number(cell, "either")):
                continue
            if row in exclusions.left_out:
                cell = OMITTED
            elif row in exclusions.failed and not number(cell, "either"):
                cell = "Invalid"
            sample, negative = table.sheet.text(row, samples), row in exclusions.negative
            yield Entry(place.well, place.pool, cell, row, column, sample, replicate, negative)


def _fault(table: Table, column: int) -> InputError | None:
    sheet, key = table.sheet, table.key_columns[0]
    for row in table.strays:
        name = sheet.text(row, key)
        if _MISTYPED_WELL.fullmatch(name) and number(sheet.cell(row, column), "point") is not None:
            return sheet.error(row, key, f'expected a well such as B4, found "{name}". Correct it.')
        if len(table.key_columns) == 2 and "0" in (sheet.text(row, other) for other in table.key_columns):
            return sheet.error(row, key, "a plate's rows and columns count from 1, found 0. Add 1 to each.")
    last = max(table.places)
    if sheet.delimiter and last == sheet.filled[-1] and len(sheet.rows[last]) <= column and column > 1:
        others = [sheet.text(row, column) for row in table.places if row != last]
        if all(others) and any(word_kind(text) == "undetected" for text in others):
            return sheet.error(last, column, "the file ends in the middle of this line. Export it again.")
    if sheet.delimiter == "," and column == len(sheet.texts(table.header) or table.headings) - 1:
        for row in table.places:
            if sheet.text(row, column + 1).isdecimal():
                found = f"{sheet.text(row, column)},{sheet.text(row, column + 1)}"
                return sheet.error(
                    row, column, f'"{found}" is split over two columns. Use a decimal point, or quotes.'
                )
    return None
