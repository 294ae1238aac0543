"""PoolPlanner's own workbook, which comes back with its Results sheet filled in."""

from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.columns import table_blocks
from poolplanner.files.readers.document import PLAN_ID_LABEL, Document
from poolplanner.files.readers.sheet import Sheet
from poolplanner.files.readers.tables import find_headers, headed_tables

__all__ = ["PLAN_ID_LABEL", "RESULTS_SHEET", "SAMPLES_SHEET", "holds_readings", "own_blocks", "results_sheet"]

RESULTS_SHEET = "Results"
SAMPLES_SHEET = "Samples"
_KEYS = ("Plate", "Well", "Pool")


def results_sheet(document: Document) -> Sheet | None:
    if document.plan_id is None:
        return None
    return next((sheet for sheet in document.sheets if sheet.name == RESULTS_SHEET), None)


def own_blocks(sheet: Sheet) -> list[Block]:
    """A block for each plate and target, whatever the targets are called. None if the sheet was rebuilt."""
    return [
        block
        for header, end in find_headers(sheet).items()
        if sheet.texts(header)[: len(_KEYS)] == _KEYS
        for table in headed_tables(sheet, header, end)
        for block in table_blocks(table, all_values=True)
    ]


def holds_readings(document: Document) -> bool:
    """Whether this is one of PoolPlanner's workbooks with anything typed into its Results sheet."""
    sheet = results_sheet(document)
    if sheet is None:
        return False
    header = next((row for row in range(len(sheet.rows)) if sheet.texts(row)[: len(_KEYS)] == _KEYS), None)
    if header is None:
        return not all(map(sheet.is_blank, range(len(sheet.rows))))
    return any(len(sheet.texts(row)) > len(_KEYS) for row in range(header + 1, len(sheet.rows)))
