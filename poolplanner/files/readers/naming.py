"""Finding a target's blocks by any name that the file has for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.headings import aliases_of, target_in
from poolplanner.files.readers.sheet import folded
from poolplanner.lab.run.panel import target_key


def blocks_named(blocks: list[Block], name: str) -> list[Block]:
    """The blocks that go by this name: by their own if any does, else by a part of it or by their title."""
    ways: tuple[Callable[[Block], Sequence[str]], ...] = (
        lambda block: block.targets,
        lambda block: (*block.targets, block.column, target_in(block.column), block.plate),
        lambda block: _parts((*block.targets, block.column)),
        lambda block: _parts(block.aliases),
    )
    for names_of in ways:
        for same in (target_key, folded):
            if same(name) and (matches := [b for b in blocks if same(name) in map(same, names_of(b))]):
                return matches
    return []


def named_by_titles(blocks: list[Block], names: list[str]) -> list[Block]:
    """A sheet's name or a table's title may be anything. Where one is a target's name, so are the others."""
    titles: tuple[Callable[[Block], str], ...] = (
        lambda block: block.sheet.name,
        lambda block: next(iter(block.aliases), ""),
    )
    wanted = set(map(folded, names))
    for title_of in titles:
        if any(not b.name and not wanted.isdisjoint(map(folded, _parts([title_of(b)]))) for b in blocks):
            return [block if block.name else replace(block, targets=(title_of(block),)) for block in blocks]
    return blocks


def _parts(names: Iterable[str]) -> list[str]:
    return [part for name in names for part in aliases_of(target_in(name))]
