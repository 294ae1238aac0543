"""A lab's own design, in whichever shape it comes."""

from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.design_lists import listed_design, unheaded_design
from poolplanner.files.readers.design_matrix import (
    bare_matrix,
    bit,
    is_corner,
    labelled_matrix,
    side_named,
    side_of,
)
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.headings import columns_named
from poolplanner.files.readers.sheet import Sheet, pick_sheets
from poolplanner.lab.run.design import Design

_HEADER_WITHIN = 100


def read_design(document: Document, sheet_name: str | None = None) -> Design:
    if document.plan_id is not None and sheet_name is None:
        raise InputError(
            f"{document.name} is the workbook of plan {document.plan_id}. Export that plan's design."
        )
    for sheet in pick_sheets(document.sheets, sheet_name):
        if design := _design(_divided(sheet)):
            return design
    raise InputError(
        f'{document.name}: expected a header of "pool" and then the sample ids, over a row of 0 and 1 for each '
        f'pool, or a list with the columns "Pool" and "Sample", and found neither.'
    )


def is_design(document: Document) -> bool:
    """Whether this cannot be meant as a sample list, which may have a Pool column or columns of 0 and 1 too."""
    if document.plan_id is not None:
        return False
    for sheet in document.sheets:
        for header in range(min(len(sheet.rows) - 1, _HEADER_WITHIN)):
            if _repeats_samples(sheet, header):
                return True
            if (first := _corner(sheet, header)) is not None:
                names, below = sheet.texts(header)[first:], sheet.texts(header + 1)[first:]
                of_pools = side_named(names[0]) == "pool" or "pool" in (
                    side_of([*names[1:]]),
                    side_of([*below[:1]]),
                )
                if of_pools and len(names) > 2 and _has_marks(sheet, header, first):
                    return True
    return False


def _repeats_samples(sheet: Sheet, header: int) -> bool:
    """Whether a list under this row puts a sample into several pools, which no sample list does."""
    if not columns_named(sheet.texts(header), words.POOL):
        return False
    try:
        design = listed_design(sheet, header)
    except InputError:
        return False
    return design is not None and any(len(design.layout.pools_of(s)) > 1 for s in range(len(design.samples)))


def _divided(sheet: Sheet) -> Sheet:
    """With the cells apart in "Pool 1: S1, S2", and in a matrix that only spaces divide."""
    lines = [sheet.texts(row) for row in range(len(sheet.rows))]
    filled = [line for line in lines if line]
    if 2 * sum(": " in line[0] for line in filled) > len(filled):
        return replace(sheet, rows=[[*line[0].split(": ", 1), *line[1:]] if line else [] for line in lines])
    if sheet.delimiter and all(len(line) == 1 for line in filled):
        return replace(sheet, rows=[[word.strip('"') for word in "".join(line).split()] for line in lines])
    return sheet


def _design(sheet: Sheet) -> Design | None:
    if design := bare_matrix(sheet) or unheaded_design(sheet):
        return design
    for header in range(min(len(sheet.rows), _HEADER_WITHIN)):
        if design := listed_design(sheet, header):
            return design
        if _lacks_its_corner(sheet, header):
            rows = [["", *cells] if row == header else cells for row, cells in enumerate(sheet.rows)]
            return labelled_matrix(replace(sheet, rows=rows), header, 0)
        if (first := _corner(sheet, header)) is not None:
            return labelled_matrix(sheet, header, first)
    return None


def _corner(sheet: Sheet, header: int) -> int | None:
    """The column of the corner, if this row could head a matrix."""
    texts = sheet.texts(header)
    first = next((column for column, text in enumerate(texts) if text), None)
    if first is None or len(texts) < 2:
        return None
    if side_named(texts[first]) == "pool":
        return first if len(texts) > first + 1 else None
    corner = first if is_corner(texts[first]) or not any(_below(sheet, header)[:first]) else first - 1
    return corner if 0 <= corner < len(texts) - 2 and _has_marks(sheet, header, corner) else None


def _below(sheet: Sheet, header: int) -> tuple[str, ...]:
    return next((texts for row in range(header + 1, len(sheet.rows)) if (texts := sheet.texts(row))), ())


def _has_marks(sheet: Sheet, header: int, corner: int) -> bool:
    cells = _below(sheet, header)[corner + 1 :]
    return bool(cells) and 2 * sum(bit(cell) is not None for cell in cells) > len(cells)


def _lacks_its_corner(sheet: Sheet, header: int) -> bool:
    """R writes a header that is one cell shorter than the rows."""
    texts = sheet.texts(header)
    return (
        len(texts) > 1
        and not is_corner(texts[0])
        and len(_below(sheet, header)) == len(texts) + 1
        and _has_marks(sheet, header, 0)
    )
