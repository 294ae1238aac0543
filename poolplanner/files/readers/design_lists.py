"""A design as lists: a row for each transfer, each pool's samples, or each sample's pools."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from poolplanner.core.layout import Layout
from poolplanner.core.limits import MAX_POOLS, MAX_SAMPLES, MAX_TRANSFERS, require_within
from poolplanner.files.readers import headings as words
from poolplanner.files.readers.design_matrix import SAMPLE_HEADINGS, Side, bit, side_named, side_of
from poolplanner.files.readers.headings import columns_named
from poolplanner.files.readers.ids import read_id
from poolplanner.files.readers.sheet import Sheet, folded, vocabulary
from poolplanner.files.readers.tables import FOOTER
from poolplanner.files.readers.values import number
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.samples import Samples

_POOLS = (*words.POOL, "destination")
_SAMPLES = (*SAMPLE_HEADINGS, *vocabulary("member, members, contents, source"))
_SEVERAL = vocabulary("samples, sample ids, members, contents, pools")
_SLOT = re.compile(r"(?:sample|member|slot|pool)?(?:\d+|(?<=[a-z])[a-z])?")
_AXIS = re.compile(r"(?:pool)?(?:row|col|column|diagonal|plate)(?:pool)?")
_FLAGS = vocabulary("value, included, include, in pool")


class _Pair(NamedTuple):
    """What a row is of, one thing that it lists, and that one's cell."""

    owner: str
    member: str
    row: int
    column: int


def listed_design(sheet: Sheet, header: int) -> Design | None:
    """The design under this row of headings, if they are those of a list."""
    headings = sheet.texts(header)
    rows = [row for row in range(header + 1, len(sheet.rows)) if not sheet.is_blank(row)]
    if not rows or len(headings) < 2:
        return None
    pools, samples = columns_named(headings, _POOLS)[:1], columns_named(headings, _SAMPLES)[:1]
    first = next(column for column, heading in enumerate(headings) if heading)
    if pools and samples:
        by_sample = folded(headings[pools[0]]) in _SEVERAL or (
            samples < pools and folded(headings[samples[0]]) not in _SEVERAL
        )
        owner, member = (*samples, *pools) if by_sample else (*pools, *samples)
        # An unquoted list runs on past the last heading.
        columns = range(
            member, max(len(sheet.rows[row]) for row in rows) if member == len(headings) - 1 else member + 1
        )
        rows = [
            row for row in rows if all(bit(sheet.cell(row, c)) != 0 for c in columns_named(headings, _FLAGS))
        ]
        several = folded(headings[member]) in _SEVERAL
        return _design(sheet, _pairs(sheet, rows, owner, columns, several), "sample" if by_sample else "pool")
    if _are_marks(sheet, rows, first + 1):
        return None
    side = side_named(headings[first])
    slots = [folded(heading) for heading in headings[first + 1 :]]
    if side and all(_SLOT.fullmatch(slot) or _AXIS.fullmatch(slot) for slot in slots):
        columns = range(first + 1, max(len(sheet.rows[row]) for row in rows))
        pairs = _pairs(sheet, rows, first, columns, False)
        if side == "sample" and all(map(_AXIS.fullmatch, slots)):
            # Row 1 and column 1 are two pools.
            pairs = (
                pair._replace(member=f"{sheet.text(header, pair.column)} {pair.member}") for pair in pairs
            )
        return _design(sheet, pairs, side)
    if side is None and side_of(list(headings[first:])) == "pool":
        turned = sheet.turned([header, *rows])
        lines = list(range(first, len(headings)))
        return _design(turned, _pairs(turned, lines, 0, range(1, len(rows) + 1), False), "pool")
    return None


def unheaded_design(sheet: Sheet) -> Design | None:
    """Lines such as "Pool 1, a, b, c" or "S1, P1, P7" with no headings."""
    rows = [row for row in range(len(sheet.rows)) if len(sheet.texts(row)) > 1]
    names = [sheet.text(row, 0) for row in rows]
    if len(rows) < 2 or side_named(names[0]) or _are_marks(sheet, rows, 1):
        return None
    side = side_of(names)
    if side != "pool":
        if side_of([text for row in rows for text in sheet.texts(row)[1:]]) != "pool" or side_named(
            sheet.text(rows[0], 1)
        ):
            return None
        side = "sample"
    columns = range(1, max(len(sheet.rows[row]) for row in rows))
    return _design(sheet, _pairs(sheet, rows, 0, columns, False), side)


def _are_marks(sheet: Sheet, rows: list[int], first: int) -> bool:
    """Whether these are a matrix's cells, right or wrong, and no lists of numbers: those have no gaps."""
    lines = [sheet.texts(row)[first:] for row in rows[:200]]
    cells = [cell for line in lines for cell in line]
    bits = [bit(cell) for cell in cells]
    if not all(
        cell == "" or mark is not None or number(cell, "either")
        for cell, mark in zip(cells, bits, strict=True)
    ):
        return 2 * sum(mark is not None for mark in bits) >= len(bits) and any(mark == 1 for mark in bits)
    return None not in bits or 5 * bits.count(0) >= len(bits)


def _pairs(sheet: Sheet, rows: list[int], owners: int, columns: range, several: bool) -> Iterator[_Pair]:
    """A row with no owner goes on with the one above. `several` allows more than one id in a cell."""
    owner = ""
    once_each = len({sheet.text(row, owners) for row in rows}) == len(rows)
    for row in rows:
        filled = [column for column in columns if sheet.cell(row, column) != ""]
        if FOOTER.match(sheet.text(row, 0)) or not (filled or sheet.text(row, owners)):
            continue
        owner = read_id(sheet, row, owners) or owner
        if not filled or not owner:
            raise sheet.error(row, columns.start if owner else owners, "expected an id, found nothing.")
        for column in filled:
            text = sheet.text(row, column)
            names = _split(text) if several or (once_each and re.search("[,;|]", text)) else []
            for name in (
                names if len(names) > 1 or (text.startswith("[") and names) else [read_id(sheet, row, column)]
            ):
                yield _Pair(owner, name, row, column)


def _split(text: str) -> list[str]:
    """At spaces only if every word is numbered: "S1 S2" are two samples, and "Herd 4" is one."""
    if text.startswith("[") and text.endswith("]"):
        text = re.sub("['\"]", "", text[1:-1])
    names = [name.strip() for name in re.split(r"[,;|\n]|(?<=\d) ?\+ ?(?=\w)", text) if name.strip()]
    if len(names) == 1 and all(re.search(r"\d", word) for word in text.split()):
        return text.split()
    return names


def _design(sheet: Sheet, found: Iterator[_Pair], side: Side) -> Design | None:
    pairs: dict[tuple[str, str], _Pair] = {}
    for pair in found:
        first = pairs.setdefault((pair.owner, pair.member), pair)
        if first is not pair:
            other = sheet.spot(first.row, first.column)
            raise sheet.error(
                pair.row,
                pair.column,
                f'"{pair.owner}" has "{pair.member}" twice, also in {other}. Delete one.',
            )
    if not pairs:
        return None
    require_within(len(pairs), MAX_TRANSFERS, "transfers")
    # Members come in no useful order, and the order of the samples is that of their wells.
    owners = {name: place for place, name in enumerate(dict.fromkeys(owner for owner, _ in pairs))}
    members = {
        name: place for place, name in enumerate(sorted({member for _, member in pairs}, key=_naturally))
    }
    sides = [
        (owners, [owners[owner] for owner, _ in pairs]),
        (members, [members[member] for _, member in pairs]),
    ]
    (pool_ids, pools), (sample_ids, samples) = sides if side == "pool" else reversed(sides)
    require_within(len(pool_ids), MAX_POOLS, "pools")
    require_within(len(sample_ids), MAX_SAMPLES, "samples")
    layout = Layout.from_pairs(len(sample_ids), len(pool_ids), samples, pools)
    return Design(Samples(tuple(sample_ids)), tuple(pool_ids), layout)


def _naturally(name: str) -> tuple[str, str]:
    """S2 before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(24), name), name
