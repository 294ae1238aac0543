"""One value per well, as it stands in a sheet."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from poolplanner.core.errors import InputError
from poolplanner.files.readers.headings import Kind, kind_of, names_ct, target_in
from poolplanner.files.readers.sheet import Cell, Sheet
from poolplanner.lab.bench.wells import Well

PLATE_NAME = re.compile(r"(?:pools?|plate|retest|source|rotor)[ _#:-]*0*(\d+)", re.IGNORECASE)

Key = Well | int | str | None


class Entry(NamedTuple):
    """`well` is a number where the file gives no more, and None where `pool` alone says what was read.

    `sample` is the file's name for what is in the well. `replicate` is set where the file numbers them.
    `called_negative` is the instrument's own verdict.
    """

    well: Well | int | None
    pool: str
    cell: Cell
    row: int
    column: int
    sample: str = ""
    replicate: int = 0
    called_negative: bool = False

    @property
    def key(self) -> Key:
        return self.pool or self.well


@dataclass(frozen=True, eq=False)
class Block:
    """A plate-shaped grid, or a table's column for one plate and one target.

    `row` is that of its header, `column` the heading of the values or the grid's corner, and `headings` is
    empty for a grid. `targets` are the names that it goes by, the main one first; `aliases` are further
    names that count only when asked for. `plate` is the file's own name for the plate. `rotor` says that
    its numbered wells are tubes. A `fault` is raised if the block is read.
    """

    sheet: Sheet
    row: int
    entries: list[Entry]
    column: str = ""
    targets: tuple[str, ...] = ()
    plate: str = ""
    headings: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    plate_from_column: bool = False
    rotor: bool = False
    fault: InputError | None = None

    @property
    def target(self) -> str:
        return self.targets[0] if self.targets else ""

    @property
    def name(self) -> str:
        """What it is a reading of, be that said by a row or by the heading."""
        return self.target or target_in(self.column)

    @property
    def kind(self) -> Kind:
        return kind_of(self.column or self.target)

    @property
    def holds_cts(self) -> bool:
        return names_ct(self.column) or (not self.headings and names_ct(self.target))

    @cached_property
    def filled(self) -> dict[Key, Entry]:
        return {entry.key: entry for entry in self.entries if entry.cell != ""}

    @cached_property
    def keys(self) -> frozenset[Key]:
        return frozenset(entry.key for entry in self.entries)

    @property
    def description(self) -> str:
        """Which part of the file this is."""
        start = self.sheet.spot(self.entries[0].row, self.entries[0].column) if self.entries else ""
        parts = {"sheet": self.sheet.name, "column": self.column, "target": self.target, "plate": self.plate}
        named = [f'{label} "{name}"' for label, name in parts.items() if name]
        return ", ".join([f"{'table' if self.headings else 'grid'} from {start}", *named])


def plate_number(name: str) -> int | None:
    """The 2 of "Pools 2", "plate_02.csv" or "2"."""
    match = PLATE_NAME.search(name) or re.fullmatch(r"0*([0-9]{1,4})", name)
    return int(match[1]) if match else None
