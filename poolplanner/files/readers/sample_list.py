"""Sample ids, with their wells and barcodes where given, from a list or from plate-shaped grids."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_SAMPLES, require_within
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.grids import find_grids
from poolplanner.files.readers.headings import columns_named
from poolplanner.files.readers.ids import Register, read_id
from poolplanner.files.readers.sheet import Sheet, folded, pick_sheets
from poolplanner.files.readers.well_names import split_well
from poolplanner.lab.bench.plates import smallest_format
from poolplanner.lab.bench.wells import Position, Well, parse_well
from poolplanner.lab.run.samples import Samples

SAMPLES_SHEET = "Samples"

_ID_HEADINGS = (
    *(
        f"{noun}{suffix}"
        for noun in ("sample", "specimen")
        for suffix in ("id", "ids", "", "s", "name", "names", "no", "number", "code")
    ),
    *(
        "id",
        "ids",
        "identifier",
        "accession",
        "accessionnumber",
        "labid",
        "patientid",
        "subjectid",
        "name",
        "patient",
        "subject",
        "tubeid",
        "tube",
    ),
)
_BARCODE_HEADINGS = ("barcode", "barcodes", "samplebarcode", "tubebarcode", "tubecode")
_FOOTER = re.compile(r"(total|end of|generated|exported|printed)\b", re.IGNORECASE)
_HEADER_WITHIN = 60


@dataclass(frozen=True)
class SampleList:
    samples: Samples
    notes: tuple[str, ...]


class _Found(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    position: Position | None = None
    barcode_column: int = -1


def read_sample_list(document: Document, selection: Selection) -> SampleList:
    sheets = pick_sheets(document.sheets, selection.sheet or (SAMPLES_SHEET if document.plan_id else None))
    sheets = [sheet for sheet in sheets if not all(map(sheet.is_blank, range(len(sheet.rows))))]
    require_within(
        max((len(sheet.rows) for sheet in sheets), default=0), 4 * MAX_SAMPLES, f"rows in {document.name}"
    )
    headers = {sheet: row for sheet in sheets if (row := _header(sheet, selection.column)) is not None}
    grids = [grid for sheet in sheets if sheet not in headers for grid in find_grids(sheet)]
    notes: list[str] = []
    if headers:
        lists = [
            list(_listed(s, row, selection.column, s.name if len(headers) > 1 else ""))
            for s, row in headers.items()
        ]
        if len(lists) > 1 and not all(item.position for rows in lists for item in rows):
            raise AmbiguousError(
                f"{document.name} has samples on several sheets.", "sheet", [s.name for s in headers]
            )
        found = [item for rows in lists for item in rows]
    elif grids:
        found = list(_gridded(grids))
    elif len(sheets) > 1:
        raise AmbiguousError(
            f"{document.name} has several sheets.", "sheet", [sheet.name for sheet in sheets]
        )
    else:
        found = _unheaded(sheets[0], selection.column, notes) if sheets else []
    if not found:
        raise InputError(f"{document.name} holds no sample ids.")
    # A grid says how large its plate is, even where the last rows and columns are empty.
    wells = [entry.well for grid in grids for entry in grid.entries if isinstance(entry.well, Well)]
    samples = _samples(found, smallest_format(wells).size if wells and not headers else None)
    accented = next((name for name in samples.ids if not name.isascii()), None)
    if accented and (encoding := sheets[0].guessed_encoding):
        notes.append(
            f'{document.name} does not state its encoding and was read as {encoding}. Check ids such as "{accented}".'
        )
    return SampleList(samples, tuple(notes))


def _samples(found: list[_Found], plate: int | None) -> Samples:
    require_within(len(found), MAX_SAMPLES, "samples")
    ids = tuple(read_id(item.sheet, item.row, item.column) for item in found)
    barcodes = tuple(read_id(item.sheet, item.row, item.barcode_column) for item in found)
    seen_ids, seen_wells, seen_barcodes = Register("sample id"), Register("source well"), Register("barcode")
    for item, name, barcode in zip(found, ids, barcodes, strict=True):
        seen_ids.add(name, item.sheet, item.row, item.column)
        seen_wells.add(str(item.position or ""), item.sheet, item.row, item.column)
        seen_barcodes.add(barcode, item.sheet, item.row, item.barcode_column)
    positions = tuple(item.position for item in found if item.position)
    return Samples(ids, positions, barcodes if any(barcodes) else (), plate)


def _id_columns(headings: tuple[str, ...], chosen: str | None) -> list[int]:
    return columns_named(
        headings, (*_ID_HEADINGS, *_BARCODE_HEADINGS) if chosen is None else [folded(chosen)]
    )


def _header(sheet: Sheet, chosen: str | None) -> int | None:
    """The row of headings. Where a line of the preamble names a sample too, the one with the most known ones."""
    known = (*_ID_HEADINGS, *_BARCODE_HEADINGS, *words.WELL, *words.PLATE)
    scores = {}
    for row in range(min(len(sheet.rows), _HEADER_WITHIN)):
        headings = sheet.texts(row)
        if (
            (columns := _id_columns(headings, chosen))
            and not headings[columns[0]].endswith(":")
            and headings[1:3] != ("1", "2")
        ):
            scores[row] = len(columns_named(headings, known))
    return max(scores, key=lambda row: scores[row], default=None)


def _listed(sheet: Sheet, header: int, chosen: str | None, default_plate: str) -> Iterator[_Found]:
    headings = sheet.texts(header)
    column = _id_columns(headings, chosen)[0]
    rows = _filled_rows(sheet, header + 1, column)
    wells = [c for c in columns_named(headings, words.WELL) if any(sheet.text(row, c) for row in rows)]
    wells = [c for c in wells if any(parse_well(sheet.text(row, c)) for row in rows[:50])] or [
        c for c in wells if "well" in folded(headings[c])
    ]
    split = columns_named(headings, words.ROW)[:1] + columns_named(headings, words.COLUMN)[:1]
    plates, barcodes = columns_named(headings, words.PLATE), columns_named(headings, _BARCODE_HEADINGS)
    plate = default_plate or "Source 1"
    for row in rows:
        if sheet.delimiter and len(sheet.texts(row)) > len(headings) == column + 1:
            raise sheet.error(
                row,
                column,
                f'this line has more cells than the header. Put an id with "{sheet.delimiter}" in quotes.',
            )
        position = None
        if wells or len(split) == 2:
            well = (
                split_well(sheet, row, *split) if len(split) == 2 else parse_well(sheet.text(row, wells[0]))
            )
            if well is None:
                place = split[0] if len(split) == 2 else wells[0]
                found = f'"{sheet.text(row, place)}"' if sheet.text(row, place) else "nothing"
                raise sheet.error(
                    row,
                    place,
                    f'expected a well such as B4 for sample "{sheet.text(row, column)}", found {found}.',
                )
            plate = (read_id(sheet, row, plates[0]) or plate) if plates else plate
            position = Position(plate, well)
        yield _Found(sheet, row, column, position, barcodes[0] if barcodes else -1)


def _filled_rows(sheet: Sheet, first: int, column: int) -> list[int]:
    rows = [row for row in range(first, len(sheet.rows)) if sheet.cell(row, column) != ""]
    while rows and _FOOTER.match(sheet.text(rows[-1], 0)):
        rows.pop()
    return rows


def _gridded(grids: list[Block]) -> Iterator[_Found]:
    by_sheet = len({grid.sheet for grid in grids}) == len(grids) > 1
    names = [
        grid.plate or (grid.sheet.name if by_sheet else grid.target if len(grids) > 1 else "")
        for grid in grids
    ]
    if not all(names) or len(set(names)) < len(names):
        names = [f"Source {number}" for number in range(1, len(grids) + 1)]
    for name, grid in zip(names, grids, strict=True):
        for entry in sorted(grid.entries, key=lambda entry: (entry.column, entry.row)):
            if isinstance(entry.well, Well) and entry.cell not in ("", "-") and folded(entry.cell) != "empty":
                yield _Found(
                    grid.sheet, entry.row, entry.column, Position(" ".join(name.split()), entry.well)
                )


def _unheaded(sheet: Sheet, chosen: str | None, notes: list[str]) -> list[_Found]:
    rows = [row for row in range(len(sheet.rows)) if not sheet.is_blank(row)]
    columns = sorted({column for row in rows for column, cell in enumerate(sheet.rows[row]) if cell != ""})
    wells = [column for column in columns if all(parse_well(sheet.text(row, column)) for row in rows)]
    if len(columns) == 2 and len(wells) == 1 and chosen is None:
        column = next(column for column in columns if column not in wells)
        places = {
            row: well
            for row in rows
            if sheet.text(row, column) and (well := parse_well(sheet.text(row, wells[0])))
        }
        return [_Found(sheet, row, column, Position("Source 1", well)) for row, well in places.items()]
    if len(columns) > 1 or chosen is not None:
        names = [name for name in max((sheet.texts(row) for row in rows[:_HEADER_WITHIN]), key=len) if name]
        raise AmbiguousError(
            f'{sheet} has no column headed "{chosen or "Sample"}". Which heading is that of the ids?',
            "column",
            names,
        )
    rows = _filled_rows(sheet, 0, columns[0])
    numbered = [any(map(str.isdigit, sheet.text(row, columns[0]))) for row in rows]
    if len(rows) > 1 and not numbered[0] and all(numbered[1:]):
        notes.append(
            f'{sheet}: "{sheet.text(rows[0], columns[0])}" was taken as the first sample. If it is a '
            f'heading, change it to "Sample".'
        )
    return [_Found(sheet, row, columns[0]) for row in rows]
