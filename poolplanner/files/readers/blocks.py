"""One value per well, as it stands in a sheet."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from poolplanner.files.readers.sheet import Cell, Sheet
from poolplanner.lab.bench.wells import Well

_PLATE_NAME = re.compile(r"(?:pools?|plate|retest|source)[ _#:-]*0*(\d+)", re.IGNORECASE)


class Entry(NamedTuple):
    """`well` is a number where the file gives no more, and None where `pool` alone says what was read."""

    well: Well | int | None
    pool: str
    cell: Cell
    row: int
    column: int


@dataclass(frozen=True)
class Block:
    """A plate-shaped grid, or a table's column for one plate and one target.

    `column` is the heading of the values or the grid's corner. `targets` are the names that the block goes
    by, the main one first. `plate` is the file's own name for the plate. `headings` is empty for a grid.
    """

    sheet: Sheet
    row: int
    entries: list[Entry]
    column: str = ""
    targets: tuple[str, ...] = ()
    plate: str = ""
    headings: tuple[str, ...] = ()

    @property
    def target(self) -> str:
        return self.targets[0] if self.targets else ""

    @property
    def description(self) -> str:
        """Which part of the file this is."""
        start = self.sheet.spot(self.entries[0].row, self.entries[0].column) if self.entries else ""
        parts = {"sheet": self.sheet.name, "column": self.column, "target": self.target, "plate": self.plate}
        named = [f'{label} "{name}"' for label, name in parts.items() if name]
        return ", ".join([f"{'table' if self.headings else 'grid'} from {start}", *named])


def plate_number(name: str) -> int | None:
    """The 2 of "Pools 2", "plate_02.csv" or "2"."""
    match = _PLATE_NAME.search(name) or re.fullmatch(r"0*([0-9]{1,4})", name)
    return int(match[1]) if match else None
