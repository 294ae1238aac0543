"""Telling a list's samples from its empty places and from tubes that did not scan."""

from collections import Counter

from poolplanner.files.readers.placeholders import Placeholder, placeholder
from poolplanner.files.readers.sample_rows import Found
from poolplanner.words import counted, listed


def real_samples(file: str, found: list[Found]) -> tuple[list[Found], list[str]]:
    """Without the empty places and the tubes that did not scan, and what to say of those."""
    times = Counter(item.sheet.text(item.row, item.column) for item in found)
    kept: list[Found] = []
    empty: list[Found] = []
    unread: list[Found] = []
    nameless: list[Found] = []
    codeless: list[Found] = []
    for item in found:
        name, barcode = item.sheet.text(item.row, item.column), item.sheet.text(item.row, item.barcode_column)
        kind = _placeholder(item, times[name])
        scanned = item.barcode_column != item.column and barcode and placeholder(barcode) is None
        if kind == "unread":
            unread.append(item)
        elif not name and scanned:
            nameless.append(item)
        elif name and (
            kind is None or (kind == "doubtful" and (scanned or not item.position) and times[name] == 1)
        ):
            kept.append(item)
            if placeholder(barcode) == "unread":
                codeless.append(item)
        elif name:
            empty.append(item)
    notes = _unread_notes(file, kept, unread)
    if nameless:
        notes.append(
            f"{file}: left out the tubes with a barcode but no id, in {listed([*map(_where, nameless)])}."
        )
    if codeless:
        notes.append(
            f"{file}: the barcode did not scan in {listed([*map(_where, codeless)])}. Check those tubes."
        )
    if empty:
        marks = listed(
            list(dict.fromkeys(f'"{item.sheet.text(item.row, item.column)}"' for item in empty)), 4
        )
        places = listed([_where(item) for item in empty])
        notes.append(f"{file}: {counted(len(empty), 'place')} marked {marks} taken as empty ({places}).")
        if kept and not kept[0].position and empty[0].row < kept[-1].row:
            notes[-1] += " The samples after them move up. To keep their places, add a Well column."
    return kept, notes


def _placeholder(item: Found, times: int) -> Placeholder | None:
    name = item.sheet.text(item.row, item.column)
    # A formula that points at an empty cell shows 0.
    kind = "empty" if name in ("0", "x", "X") and times > 1 else placeholder(name)
    if name and kind is None:
        return None
    said = [placeholder(item.sheet.text(item.row, c)) for c in (item.barcode_column, item.status_column)]
    return "unread" if "unread" in said else kind or next(filter(None, said), None)


def _unread_notes(file: str, kept: list[Found], unread: list[Found]) -> list[str]:
    """Some scanners cannot tell an empty place from a bad code. Among the tubes, it is most likely a tube."""
    for item in unread:
        if not _past_the_tubes(item, kept):
            raise item.sheet.error(
                item.row,
                item.column,
                f"the tube in {_where(item)} did not scan, so its sample would go untested. Scan the rack again, "
                f'or type in its id, or "empty" if there is no tube.',
            )
    if not unread:
        return []
    places = listed([_where(item) for item in unread], 96)
    return [f"{file}: nothing scanned in {places}, after the last tube. Check that those places are empty."]


def _past_the_tubes(item: Found, kept: list[Found]) -> bool:
    if item.position is None:
        return False
    plate, (row, column) = item.position
    wells = [other.position.well for other in kept if other.position and other.position.plate == plate]
    return all(well < (row, column) for well in wells) or all(well[::-1] < (column, row) for well in wells)


def _where(item: Found) -> str:
    return str(item.position) if item.position else item.sheet.spot(item.row, item.column)
