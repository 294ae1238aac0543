"""Which column holds the readings."""

from functools import lru_cache
from itertools import pairwise

from poolplanner.core.errors import InputError
from poolplanner.core.readouts.model import CellScale
from poolplanner.files.readers.blocks import Block
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.headings import (
    CYCLE,
    Kind,
    columns_named,
    kind_of,
    names_ct,
    names_melt,
    says_no_more,
    words_of,
)
from poolplanner.files.readers.sheet import folded, vocabulary
from poolplanner.files.readers.values import are_readings, number, word_kind

# From the plainest to the most doubtful. A kind that is left out is read only if the user names its column.
_ANY: dict[Kind, int] = {
    "ct": 0,
    "plain": 1,
    "measured": 2,
    "quantity": 3,
    "unknown": 3,
    "derived": 4,
    "doubtful": 5,
}
_FOR_CTS: dict[Kind, int] = {"ct": 0, "plain": 1, "unknown": 3}
_FOR_OTHERS: dict[Kind, int] = {kind: place for kind, place in _ANY.items() if kind != "ct"}
_GRID, _NEVER = 1, 9
_VAGUE = ("value", "values", "raw", "mean", "avg", "average", "median")
_OF_MELTS = frozenset(("tm", "melt", "melting"))
_NO_CTS = frozenset(vocabulary("quantity, sq, concentration, copies, rfu, rlu, fluorescence, absorbance, od"))
_OF_A_CYCLER = vocabulary("task, reporter, quencher, fluor")


def rank(block: Block, scale: CellScale | None) -> int:
    """How plainly a block is the plan's kind of reading; 0 is plainest."""
    if not block.headings:
        return _NEVER if _titled_otherwise(block, scale) else _GRID
    if folded(block.column) == "call" and scale in ("binary", "ct"):
        return _ANY["plain"] if scale == "binary" else _NEVER
    if block.kind != "ct" and names_ct(block.column):
        return _ANY["derived"] if scale in ("ct", None) and says_no_more(block.column, _VAGUE) else _NEVER
    melts = any(words_of(title) & _OF_MELTS for title in block.aliases)
    if block.kind != "ct" and (melts or _beside_the_point(block.column, block.headings, scale)):
        return _NEVER
    if scale == "ct" and block.kind in ("measured", "derived") and says_no_more(block.column, _VAGUE):
        return _ANY["derived"] if block.kind == "derived" else _FOR_CTS["unknown"]
    return {None: _ANY, "ct": _FOR_CTS}.get(scale, _FOR_OTHERS).get(block.kind, _NEVER)


def _titled_otherwise(grid: Block, scale: CellScale | None) -> bool:
    """A title may say anything, so only these few words count against a grid."""
    names = (grid.column, *grid.targets[:1])
    said = set().union(*map(words_of, names))
    return not any(map(names_ct, names)) and bool(said & _OF_MELTS or (scale == "ct" and said & _NO_CTS))


@lru_cache(maxsize=1024)
def _beside_the_point(column: str, headings: tuple[str, ...], scale: CellScale | None) -> bool:
    """Whether the other headings show that this column is not what its own suggests."""
    kind, others = kind_of(column), [heading for heading in headings if heading != column]
    if any(map(names_melt, headings)) or (kind != "plain" and columns_named(others, CYCLE)):
        return True
    if scale is None and kind in ("measured", "quantity") and any(map(names_ct, others)):
        return True
    if kind == "quantity":
        return any(folded(heading) in _OF_A_CYCLER for heading in others)
    # Between a plate reader's values and their mean stands the count of replicates.
    return folded(column) == "count" and ("count", "mean") in pairwise(map(folded, headings))


def in_column(file: str, blocks: list[Block], name: str) -> list[Block]:
    """The blocks of the column that the user named."""
    for same in (str.strip, folded):
        if chosen := [
            block
            for block in blocks
            if same(name) in map(same, (block.column,) if block.headings else (block.column, *block.targets))
        ]:
            return chosen
    if names := _columns([block for block in blocks if block.filled]):
        raise AmbiguousError(f'{file} has no column "{name}".', "column", names)
    raise InputError(f'{file} has no column "{name}": it holds no table of readings with headings.')


def best_column(file: str, blocks: list[Block], scale: CellScale | None) -> list[Block]:
    """The blocks of the one column that is plainly the reading."""
    filled = {block.column for block in blocks if are_readings(e.cell for e in block.entries[:400])}
    # An empty column of Cts is a run with nothing detected.
    blocks = (
        [block for block in blocks if block.column in filled or block.kind == "ct"]
        or [block for block in blocks if block.filled or block.kind == "plain"]
        or blocks
    )
    if len(_columns(blocks)) > 1 and not any(b.filled or b.kind in ("ct", "plain") for b in blocks):
        raise InputError(f"{file} lists wells, but holds no readings. Export the results of the run.")
    ranks = {block: rank(block, scale) for block in blocks}
    best = min(ranks.values())
    chosen = [block for block in blocks if ranks[block] == best]
    names = _columns(sorted(blocks, key=ranks.__getitem__))
    if best == _NEVER:
        wanted = "a Ct" if scale == "ct" else "the reading"
        raise AmbiguousError(
            f"{file} has no column that is plainly {wanted}.", "column", names or _titles(blocks)
        )
    rivals = [block for block in blocks if best > 0 and scale in ("ct", None) and _might_be_cts(block)]
    if len({folded(block.column) for block in chosen + rivals if block.headings}) > 1:
        raise AmbiguousError(f"{file} has several columns that could be the reading.", "column", names)
    return chosen


def _columns(blocks: list[Block]) -> list[str]:
    return list(dict.fromkeys(block.column for block in blocks if block.headings and block.column))


def _titles(grids: list[Block]) -> list[str]:
    return list(dict.fromkeys(grid.column or grid.target for grid in grids))


def _might_be_cts(block: Block) -> bool:
    """Whether a column under an unknown heading looks like Cts, which would beat any other."""
    of_cycles = not words_of(block.column).isdisjoint(("cycle", "cycles", "cyc", "zyklus"))
    if not block.headings or not (block.kind == "unknown" or of_cycles):
        return False
    cells = [entry.cell for entry in block.filled.values()]
    values = [value for cell in cells if (value := number(cell, "either"))]
    undetected = any(isinstance(cell, str) and word_kind(cell) == "undetected" for cell in cells)
    return all(5 < value < 50 for value in values) and (undetected or any(value % 1 for value in values))
