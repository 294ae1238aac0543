"""The one pick: which of a file's blocks hold each target's readings, plate by plate."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import CellScale
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.choices import AmbiguousError, Expected, Selection
from poolplanner.files.readers.headings import target_in
from poolplanner.files.readers.naming import blocks_named, named_by_titles
from poolplanner.files.readers.ranking import best_column, in_column, rank
from poolplanner.files.readers.sheet import folded
from poolplanner.files.readers.summaries import joined, without_copies, without_summaries
from poolplanner.lab.run.panel import target_key
from poolplanner.words import counted, listed


@dataclass(frozen=True)
class Pick:
    """Each of the `plates` has a block for each expected target. `others` are of the targets not chosen."""

    plates: list[tuple[Block, ...]]
    others: list[Block]
    remarks: list[str]
    warnings: list[str]


def pick(file: str, found: list[Block], selection: Selection, expected: Expected) -> Pick:
    scale = expected.scale
    names = [name or selection.target or "" for name in expected.targets or ("",)]
    found = named_by_titles(found, list(filter(None, names)))
    blocks = (
        without_summaries(found) if selection.column is None else in_column(file, found, selection.column)
    )

    def column_of(blocks: list[Block]) -> list[Block]:
        return blocks if selection.column is not None else best_column(file, blocks, scale)

    named = {name: blocks_named(blocks, name) for name in names if name}
    remarks: list[str] = []
    warnings: list[str] = []
    if expected.targets and len(names) == 1 and not any(named.values()) and not _names(blocks, scale):
        remarks.append(f'{file} names no target, and was taken as "{names[0]}".')
        names, named = [""], {}
    _require_found(file, named, _names(blocks, scale), expected)
    chosen = {
        name: matches if _heads(name, matches) else column_of(matches) for name, matches in named.items()
    }
    _require_distinct(file, chosen)
    if "" in names:
        rest = [block for block in blocks if not any(block in matches for matches in named.values())]
        if not rest:
            raise InputError(f"{file} has no target other than {listed(list(named))}.")
        chosen[""] = _only_target(file, column_of(rest), remarks, warnings)
    series = [without_copies(joined(chosen[name], lambda block: folded(block.column))) for name in names]
    others = _others(found, [block for blocks in chosen.values() for block in blocks])
    return Pick(_one_block(file, _by_plate(file, names, series), selection.block), others, remarks, warnings)


def which_block(question: str, blocks: Iterable[Block]) -> AmbiguousError:
    choices = {str(place): block.description for place, block in enumerate(blocks, 1)}
    return AmbiguousError(question, "block", choices, choices)


def _heads(name: str, blocks: list[Block]) -> bool:
    """Whether they are one column, headed by this target. "Group A Strep" is then no label."""
    return len({block.column for block in blocks}) == 1 and target_key(name) in (
        target_key(blocks[0].column),
        target_key(target_in(blocks[0].column)),
    )


def _names(blocks: list[Block], scale: CellScale | None) -> dict[str, str]:
    """The targets that a file has, each with the dye or other name that it also goes by."""
    best = min(rank(block, scale) for block in blocks)
    return {
        block.name: " / ".join(dict.fromkeys(filter(None, (block.name, *block.targets[1:2]))))
        for block in blocks
        if block.name and rank(block, scale) == best
    }


def _require_found(
    file: str, named: dict[str, list[Block]], names: dict[str, str], expected: Expected
) -> None:
    missing = [name for name, blocks in named.items() if not blocks]
    if of_panel := [f'"{name}"' for name in missing if name in expected.targets]:
        has = listed([f'"{name}"' for name in names.values()], 24) if names else "none"
        raise InputError(
            f"{file} has no target {' or '.join(of_panel)}, which the plan's panel needs. It names {has}. "
            f"Export every target, under the panel's names."
        )
    if missing and names:
        raise AmbiguousError(f'{file} has no target, dye or read "{missing[0]}".', "target", names)
    if missing:
        raise InputError(f'{file} has no target, dye or read "{missing[0]}": it names none.')


def _require_distinct(file: str, chosen: dict[str, list[Block]]) -> None:
    seen: dict[Block, str] = {}
    for name, blocks in chosen.items():
        for block in blocks:
            if (first := seen.setdefault(block, name)) != name:
                raise InputError(
                    f'In {file}, "{first}" and "{name}" are the same readings: {block.description}.'
                )


def _only_target(file: str, blocks: list[Block], remarks: list[str], warnings: list[str]) -> list[Block]:
    """The blocks, if they are of one target, or if no well has more than one."""
    names = {target_key(block.target): block.target for block in reversed(blocks) if block.target}
    if len(names) < 2:
        return blocks
    rows = Counter((block.sheet.name, block.row, block.plate, key) for block in blocks for key in block.keys)
    one_table = len({(block.sheet.name, block.row, block.headings) for block in blocks}) == 1
    if not one_table or not blocks[0].headings or max(rows.values()) > 1:
        choices = dict.fromkeys(names[target_key(block.target)] for block in blocks if block.target)
        raise AmbiguousError(f"{file} has several targets, dyes or reads.", "target", choices)
    wells = Counter(names.get(target_key(block.target), "none") for block in blocks for _ in block.keys)
    shares = listed([f"{name} in {counted(count, 'well')}" for name, count in wells.most_common()])
    # Controls often have a target of their own. Much more than that may be two assays on one plate.
    said = remarks if 4 * max(wells.values()) >= 3 * wells.total() else warnings
    said.append(f"{file} has one target in each well, but not the same: {shares}. They were read as one.")
    return blocks


def _others(found: list[Block], chosen: list[Block]) -> list[Block]:
    columns = {folded(block.column) for block in chosen}
    kinds = {block.kind for block in chosen if _named_by_heading(block)} & {"ct", "unknown"}
    names = {(target_key(block.name), block.targets[1:2]) for block in chosen}
    return [
        block
        for block in found
        if block.name
        and (target_key(block.name), block.targets[1:2]) not in names
        and bool(block.headings) == bool(chosen[0].headings)
        and (folded(block.column) in columns or (block.kind in kinds and _named_by_heading(block)))
    ]


def _named_by_heading(block: Block) -> bool:
    return not block.target or (block.kind == "ct" and target_in(block.column) != "")


def _by_plate(file: str, names: list[str], series: list[list[Block]]) -> list[tuple[Block, ...]]:
    """Targets are of the same plate if it has the same name, or comes at the same turn."""
    keyed: list[dict[tuple[str, int], Block]] = []
    for blocks in series:
        turns: Counter[str] = Counter()
        keyed.append({})
        for block in blocks:
            plate = block.plate if block.plate_from_column else ""
            turns[plate] += 1
            keyed[-1][plate, turns[plate]] = block
    for name, plates in zip(names, keyed, strict=True):
        if lacking := [block for other in keyed for key, block in other.items() if key not in plates]:
            raise InputError(
                f'{file} has no readings of "{name}" to go with the {lacking[0].description}. Export every '
                f"target once for each plate."
            )
    return [tuple(plates[key] for plates in keyed) for key in keyed[0]]


def _one_block(file: str, plates: list[tuple[Block, ...]], number: str | None) -> list[tuple[Block, ...]]:
    if number is None:
        return plates
    if not number.isdecimal() or not 1 <= int(number) <= len(plates):
        raise which_block(f"{file} has no block {number}.", (blocks[0] for blocks in plates))
    return [plates[int(number) - 1]]
