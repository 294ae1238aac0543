"""Sample ids, with their wells, barcodes and risks where given, from a list, a rack scan or plate-shaped grids."""

import re
from dataclasses import dataclass, field, replace

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_SAMPLES, require_within
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.gaps import real_samples
from poolplanner.files.readers.grids import find_grids, find_turned_grids
from poolplanner.files.readers.ids import Register, altered_notes, read_id, unguarded
from poolplanner.files.readers.own import SAMPLES_SHEET
from poolplanner.files.readers.placeholders import placeholder
from poolplanner.files.readers.rack_scans import read_scan
from poolplanner.files.readers.risks import read_risks, unused_risks
from poolplanner.files.readers.sample_rows import (
    HEADER_WITHIN,
    Found,
    bare_plate,
    filled_rows,
    grid_cells,
    header_of,
    id_column,
    listed_rows,
    upright,
)
from poolplanner.files.readers.sheet import Sheet, column_label, folded, pick_sheets
from poolplanner.files.readers.well_names import well_named
from poolplanner.lab.bench.plates import smallest_format
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.samples import Samples


@dataclass(frozen=True)
class SampleList:
    """`column` is the heading that the ids were taken from, if any, and `columns` are the list's others."""

    samples: Samples
    notes: tuple[str, ...]
    column: str = ""
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Listing:
    """`plate` is the size that a grid shows, even where its last rows and columns are empty."""

    found: list[Found]
    headings: tuple[str, ...] = ()
    column: str = ""
    plate: int | None = None
    notes: list[str] = field(default_factory=list)


def read_sample_list(document: Document, selection: Selection) -> SampleList:
    sheets = pick_sheets(document.sheets, selection.sheet or (SAMPLES_SHEET if document.plan_id else None))
    sheets = [upright(sheet) for sheet in sheets if sheet.filled]
    require_within(
        max((len(sheet.rows) for sheet in sheets), default=0), 4 * MAX_SAMPLES, f"rows in {document.name}"
    )
    listing = _listing(document.name, sheets, selection.column)
    # In our own workbook every id is a sample's, whatever it looks like.
    found, notes = (listing.found, []) if document.plan_id else real_samples(document.name, listing.found)
    found = [item for item in found if item.sheet.cell(item.row, item.column) != ""]
    if not found:
        raise InputError(f"{document.name} holds no sample ids.")
    samples = _samples(found, listing.plate)
    if sheets[0].delimiter and "call" in map(folded, listing.headings):
        ids, barcodes = (tuple(map(unguarded, names)) for names in (samples.ids, samples.barcodes))
        samples = replace(samples, ids=ids, barcodes=barcodes)
    notes = [*listing.notes, *notes, *altered_notes(document.name, samples.ids, samples.barcodes)]
    if rated := next((item for item in found if item.risk_column >= 0), None):
        heading = rated.sheet.text(header_of(rated.sheet, selection.column) or 0, rated.risk_column)
        risks, said = read_risks(heading, [(item.sheet, item.row, item.risk_column) for item in found])
        samples, notes = replace(samples, risks=risks), notes + said
    accented = next((name for name in samples.ids if not name.isascii()), None)
    if accented and (encoding := sheets[0].guessed_encoding):
        notes.append(
            f'{document.name} does not state its encoding and was read as {encoding}. Check ids such as "{accented}".'
        )
    others = tuple(heading for heading in listing.headings if heading and heading != listing.column)
    return SampleList(samples, tuple(notes), listing.column, others)


def _listing(file: str, sheets: list[Sheet], chosen: str | None) -> _Listing:
    headers = {sheet: row for sheet in sheets if (row := header_of(sheet, chosen)) is not None}
    if headers:
        lists = [
            list(listed_rows(s, row, chosen, s.name if len(headers) > 1 else ""))
            for s, row in headers.items()
        ]
        if len(lists) > 1 and not all(item.position for rows in lists for item in rows):
            raise AmbiguousError(f"{file} has samples on several sheets.", "sheet", [s.name for s in headers])
        sheet, header = next(iter(headers.items()))
        column = sheet.text(header, id_column(sheet, header, chosen))
        notes = [*_unused_wells(sheet, header, lists[0]), *unused_risks(sheet, sheet.texts(header))]
        return _Listing([item for rows in lists for item in rows], sheet.texts(header), column, notes=notes)
    if grids := [grid for sheet in sheets for grid in find_grids(sheet) or find_turned_grids(sheet)]:
        wells = [entry.well for grid in grids for entry in grid.entries if isinstance(entry.well, Well)]
        return _Listing(list(grid_cells(grids)), plate=smallest_format(wells).size)
    if len(sheets) > 1:
        raise AmbiguousError(f"{file} has several sheets.", "sheet", [sheet.name for sheet in sheets])
    if not sheets:
        return _Listing([])
    if chosen is None and (plate := bare_plate(sheets[0])):
        return _Listing(plate)
    if scan := read_scan(sheets[0], chosen):
        return _Listing(scan.found, scan.columns, scan.column)
    return _bare(sheets[0], chosen)


def _unused_wells(sheet: Sheet, header: int, found: list[Found]) -> list[str]:
    """Under an unknown heading, what looks like wells may as well be beds or freezer places."""
    if not found or found[0].position:
        return []
    return [
        f'{sheet}: the column "{heading}" looks like wells, but the samples were placed in the order of the list. '
        f'If these are their source wells, head the column "Well".'
        for column, heading in enumerate(sheet.texts(header))
        if column != found[0].column and well_named(sheet.cell(found[0].row, column)) == Well(0, 0)
        if all(well_named(sheet.cell(item.row, column)) for item in found)
    ]


def _bare(sheet: Sheet, chosen: str | None) -> _Listing:
    """Ids under no known heading: in the only column, or in the one chosen by its letter."""
    columns = sorted(
        {column for row in sheet.filled for column, cell in enumerate(sheet.rows[row]) if cell != ""}
    )
    labels = {column_label(column): column for column in columns}
    taken = next((label for label in labels if chosen is not None and folded(label) == folded(chosen)), "")
    if not taken and (len(columns) > 1 or chosen is not None):
        raise _which_column(sheet, labels, chosen)
    column = labels.get(taken, columns[0])
    rows = filled_rows(sheet, 0, (column,))
    listing = _Listing([Found(sheet, row, column) for row in rows], tuple(labels) if taken else (), taken)
    numbered = [any(map(str.isdigit, sheet.text(row, column))) for row in rows]
    if len(rows) > 1 and not numbered[0] and all(numbered[1:]):
        listing.notes.append(
            f'{sheet}: "{sheet.text(rows[0], column)}" was taken as the first sample. If it is a '
            f'heading, change it to "Sample".'
        )
    return listing


def _which_column(sheet: Sheet, labels: dict[str, int], chosen: str | None) -> AmbiguousError:
    """A first row that looks like the second is no header, and naming a column by it would lose a sample."""
    first = max(sheet.filled[:HEADER_WITHIN], key=lambda row: len(sheet.texts(row)))
    shapes = ([re.sub(r"\d+", "0", text) for text in sheet.texts(row)] for row in (first, first + 1))
    if any(above == below and "0" in above for above, below in zip(*shapes, strict=False)):
        examples = {label: f"such as {sheet.text(first, column)}" for label, column in labels.items()}
        return AmbiguousError(
            f"{sheet} has no headings. Which column holds the ids?", "column", labels, examples
        )
    question = f'{sheet} has no column headed "{chosen or "Sample"}". Which heading is that of the ids?'
    return AmbiguousError(question, "column", filter(None, sheet.texts(first)))


def _samples(found: list[Found], plate: int | None) -> Samples:
    require_within(len(found), MAX_SAMPLES, "samples")
    ids = tuple(read_id(item.sheet, item.row, item.column) for item in found)
    codes = (read_id(item.sheet, item.row, item.barcode_column) for item in found)
    barcodes = tuple("" if code and placeholder(code) else code for code in codes)
    seen_ids, seen_wells, seen_barcodes = Register("sample id"), Register("source well"), Register("barcode")
    for item, name, barcode in zip(found, ids, barcodes, strict=True):
        seen_ids.add(name, item.sheet, item.row, item.column)
        seen_wells.add(str(item.position or ""), item.sheet, item.row, item.column)
        seen_barcodes.add(barcode, item.sheet, item.row, item.barcode_column)
    positions = tuple(item.position for item in found if item.position)
    return Samples(ids, positions, barcodes if any(barcodes) else (), plate)
