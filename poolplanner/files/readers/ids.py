"""Sample and pool ids, kept exactly as they were typed."""

import unicodedata

from poolplanner.core.limits import MAX_ID_LENGTH
from poolplanner.files.readers.sheet import Sheet, Unusable, text_of

# Line breaks, control characters and special spaces are never meant in an id, and no workbook holds some of them.
_INVISIBLE = ("Cc", "Cn", "Zl", "Zp", "Zs")


def read_id(sheet: Sheet, row: int, column: int) -> str:
    """The id in this cell, or "" if it is empty."""
    cell = sheet.cell(row, column)
    if isinstance(cell, Unusable):
        raise sheet.error(row, column, f"expected an id, found {cell}.")
    if not isinstance(cell, str) and abs(cell) >= 1e15:
        raise sheet.error(
            row, column, f"the id {cell:g} is stored as a number, which loses digits. Retype it as text."
        )
    text = "".join(" " if unicodedata.category(c) in _INVISIBLE else c for c in text_of(cell))
    if len(text) > MAX_ID_LENGTH:
        raise sheet.error(row, column, f"an id has at most {MAX_ID_LENGTH} characters, found {len(text):,}.")
    return unicodedata.normalize("NFC", text).strip(" \u200b")


class Register:
    """Refuses a name that was seen before, pointing at both places."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._seen: dict[str, tuple[Sheet, int, int]] = {}

    def add(self, name: str, sheet: Sheet, row: int, column: int) -> None:
        first = self._seen.setdefault(name, (sheet, row, column))
        if name and first != (sheet, row, column):
            other = ("" if first[0] is sheet else f'sheet "{first[0].name}", ') + first[0].spot(*first[1:])
            raise sheet.error(
                row, column, f'duplicate {self._what} "{name}", which is also in {other}. Change one of them.'
            )
