"""A lab's past positives' own Cts, from a column headed Ct."""

from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import NON_DETECT
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.headings import columns_named, kind_of
from poolplanner.files.readers.readings import meaning
from poolplanner.files.readers.sheet import Sheet, folded, pick_sheets
from poolplanner.files.readers.tables import FOOTER
from poolplanner.files.readers.values import is_readable
from poolplanner.lab.run.panel import target_key
from poolplanner.words import counted, listed

_LOWEST, _HIGHEST = 1, 60


@dataclass(frozen=True)
class CtHistory:
    cts: tuple[float, ...]
    notes: tuple[str, ...]


def read_ct_history(document: Document, selection: Selection | None = None) -> CtHistory:
    selection = selection or Selection()
    sheet, header, column = _column(document, selection)
    rows = [row for row in range(header + 1, len(sheet.rows)) if not sheet.is_blank(row)]
    rows = [
        row
        for row in rows
        if not FOOTER.match(sheet.text(row, 0)) and sheet.texts(row) != sheet.texts(header)
    ]
    rows, notes = _of_target(sheet, header, rows, selection.target)
    cts = [ct for row in rows if (ct := _ct(sheet, header, row, column)) is not None]
    if not cts:
        raise InputError(
            f"{sheet} holds no Ct of a positive. List the Cts of past positives under the heading Ct."
        )
    if skipped := len(rows) - len(cts):
        notes.append(f"{sheet}: skipped {counted(skipped, 'row')} with no Ct, and took {len(cts):,}.")
    return CtHistory(tuple(cts), tuple(notes))


def _column(document: Document, selection: Selection) -> tuple[Sheet, int, int]:
    """The sheet, the row of the heading (-1 for a bare list of numbers) and the column."""
    sheets = pick_sheets(document.sheets, selection.sheet)
    found = [(sheet, *header) for sheet in sheets if (header := _header(sheet, selection.column))]
    if len(found) > 1:
        raise AmbiguousError(
            f"{document.name} has Cts on several sheets.", "sheet", [s.name for s, _, _ in found]
        )
    if found:
        sheet, row, columns = found[0]
        if len(columns) > 1:
            names = [sheet.text(row, column) for column in columns]
            raise AmbiguousError(f"{sheet} has several columns of Cts.", "column", names)
        return sheet, row, columns[0]
    lines = [texts for row in range(len(sheets[0].rows)) if (texts := sheets[0].texts(row))]
    if selection.column is None and lines and is_readable(lines[0][0]) and max(map(len, lines)) == 1:
        return sheets[0], -1, 0
    raise InputError(
        f'{document.name}: expected a column headed "{selection.column or "Ct"}" with the Cts of past positives, '
        f"and found none."
    )


def _header(sheet: Sheet, chosen: str | None) -> tuple[int, list[int]] | None:
    """The last row with such a heading above the first number under it, since a title may speak of Cts too."""
    found = None
    for row in range(len(sheet.rows)):
        texts = sheet.texts(row)
        if found and any(sheet.text(row, c) and is_readable(sheet.cell(row, c)) for c in found[1]):
            break
        if chosen is not None:
            columns = columns_named(texts, [folded(chosen)])
        else:
            columns = [c for c, text in enumerate(texts) if not is_readable(text) and kind_of(text) == "ct"]
            columns = [c for c in columns if not words.target_in(texts[c])] or columns
        if columns:
            found = row, columns
    return found


def _of_target(sheet: Sheet, header: int, rows: list[int], target: str | None) -> tuple[list[int], list[str]]:
    columns = columns_named(sheet.texts(header), words.TARGET)
    names = dict.fromkeys(name for row in rows for c in columns[:1] if (name := sheet.text(row, c)))
    if target is None or not names:
        mixed = f"{sheet}: the Cts of {listed(list(names))} were taken together. Leave out any internal control's."
        return rows, [mixed] if len(names) > 1 else []
    chosen = [
        row for row in rows if any(target_key(sheet.text(row, c)) == target_key(target) for c in columns)
    ]
    if not chosen:
        raise AmbiguousError(f'{sheet} has no target "{target}".', "target", names)
    return chosen, []


def _ct(sheet: Sheet, header: int, row: int, column: int) -> float | None:
    text, found = sheet.text(row, column), meaning(sheet.cell(row, column), "ct", "either")
    if found is not None and (found[1] or found[0] == NON_DETECT):
        return None
    if found is None or not _LOWEST <= found[0] <= _HIGHEST:
        raise sheet.error(
            row,
            column,
            f'expected a Ct from {_LOWEST} to {_HIGHEST}, found "{text}". Correct it, or clear the cell.',
        )
    after = sheet.text(row, column + 1)
    if sheet.delimiter != "," or column != len(sheet.texts(header)) - 1 or not after.isdecimal():
        return found[0]
    # One column with decimal commas has no other delimiter to go by.
    if column == 0 and text.isdecimal():
        return float(f"{text}.{after}")
    raise sheet.error(
        row, column, f'"{text},{after}" is split over two columns. Use a decimal point, or quotes.'
    )
