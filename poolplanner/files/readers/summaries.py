"""Exports say things twice, and in pieces. Here the summaries are dropped and the pieces joined."""

import re
from collections.abc import Callable, Hashable
from dataclasses import replace

from poolplanner.files.readers import headings as words
from poolplanner.files.readers.blocks import Block, Entry, Key
from poolplanner.files.readers.sheet import folded, text_of
from poolplanner.files.readers.values import are_readings, number


def without_summaries(blocks: list[Block]) -> list[Block]:
    """Without the tables that repeat a grid, or that work out something for some of a plate's wells."""
    tables: dict[Hashable, list[Block]] = {}
    for block in blocks:
        if block.headings:
            tables.setdefault((id(block.sheet), block.row, block.headings), []).append(block)
    plates = [
        b for b in blocks if not b.headings or (b.kind in ("ct", "plain", "measured", "unknown") and b.filled)
    ]
    dropped = {block for table in tables.values() if _is_summary(table, plates) for block in table}
    return [block for block in blocks if block not in dropped]


def without_copies(blocks: list[Block]) -> list[Block]:
    """Without the blocks that repeat another in a different shape, often rounded. Blocks of the same shape
    may be two plates that happen to read the same, so they stay."""
    kept: list[Block] = []
    for block in sorted(blocks, key=lambda block: -len(block.keys) if block.headings else -len(block.filled)):
        if not any(_may_copy(block, other) and _repeats(block, other) for other in kept):
            kept.append(block)
    return [block for block in blocks if block in kept]


def joined(blocks: list[Block], same: Callable[[Block], Hashable]) -> list[Block]:
    """One block for the pieces of a sheet's tables that are the `same` and have no well in common."""
    whole: list[Block] = []
    last: dict[Hashable, int] = {}
    for block in blocks:
        key = (block.sheet.name, block.sheet.places, block.plate, same(block))
        first = whole[last[key]] if key in last and block.headings else None
        if first is not None and first.headings and first.keys.isdisjoint(block.keys):
            larger = max(first, block, key=lambda piece: len(piece.entries))
            entries = sorted(first.entries + block.entries, key=lambda entry: entry.row)
            whole[last[key]] = replace(larger, entries=entries, fault=first.fault or block.fault)
        else:
            last[key] = len(whole)
            whole.append(block)
    return whole


def _may_copy(block: Block, original: Block) -> bool:
    """Whether it has another shape, or is a short list beside the plate's, such as one of its hits."""
    beside = bool(block.headings) and (block.sheet.name, block.plate) == (original.sheet.name, original.plate)
    return block.headings != original.headings or (beside and 2 * len(block.keys) <= len(original.keys))


def _is_summary(table: list[Block], plates: list[Block]) -> bool:
    if any(block.kind == "ct" for block in table):
        return False
    others = [plate for plate in plates if plate.headings != table[0].headings]
    grids = [plate for plate in others if not plate.headings]
    if any(
        _repeats(block, grid) and are_readings(entry.cell for entry in block.entries)
        for block in table
        for grid in grids
    ):
        return True
    # A bare list of wells and values could as well be a correction, so that stays, as a choice.
    if not words.columns_named(table[0].headings, words.SAMPLE) and any(b.kind == "plain" for b in table):
        return False
    keys: set[Key] = set().union(*(block.keys for block in table))
    return any(plate.sheet.name == table[0].sheet.name and keys < plate.filled.keys() for plate in others)


def _repeats(block: Block, original: Block) -> bool:
    return bool(block.filled) and all(
        _agree(entry, original.filled.get(key)) for key, entry in block.filled.items()
    )


def _agree(entry: Entry, original: Entry | None) -> bool:
    if original is None:
        return False
    value, exact = number(entry.cell, "either"), number(original.cell, "either")
    if value is None or exact is None:
        return folded(entry.cell) == folded(original.cell)
    decimals = len(re.split("[.,]", text_of(entry.cell) + ".")[1])
    return abs(value - exact) <= (0.6 * 10.0**-decimals if decimals else 0)
