"""One round of a run: a layout on real plates, and all that has happened to it since."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Layout
from poolplanner.lab.bench.plates import PlateFormat, plate_format
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.controls import Control
from poolplanner.lab.run.entries import ONLY_TARGET, Entry, Import
from poolplanner.lab.run.history import Waiver
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.readings import Readings, ReadingScale, current_readings
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.slips import Slip

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


@dataclass(frozen=True, repr=False)
class Round:
    """`number` counts from 1, and `samples` are only those that this round tests.

    `id` is a fingerprint of what goes where, and of `salt`, which stands for all else that tells two such
    rounds apart. A retest that samples were added to still answers to its `former_ids`. `steps_done` counts
    the finished steps of guided pipetting. `identity` and `scale` are the same in all rounds of a run.
    """

    id: str
    settings: Settings
    samples: Samples
    layout: Layout
    pool_ids: list[str]
    pool_positions: tuple[Position, ...]
    controls: tuple[Control, ...]
    number: int = 1
    salt: str = ""
    former_ids: tuple[str, ...] = ()
    identity: Identity = field(default_factory=Identity)
    scale: ReadingScale = field(default_factory=ReadingScale)
    exported: bool = False
    steps_done: int = 0
    slips: tuple[Slip, ...] = ()
    entries: tuple[Entry, ...] = ()
    waiver: Waiver | None = None

    def __repr__(self) -> str:
        return f"<Round {self.number}, {self.id}: {len(self.samples)} samples in {len(self.pool_ids)} pools>"

    @property
    def is_retest(self) -> bool:
        return self.number > 1

    def answers_to(self, plan_id: str) -> bool:
        return plan_id == self.id or plan_id in self.former_ids

    def is_version_of(self, other: "Round | None") -> bool:
        """Whether both have the same layout and inputs, whatever has happened to either since."""
        return other is not None and (self.id, self.settings) == (other.id, other.settings)

    @property
    def in_use(self) -> bool:
        """Whether this layout has left the program, so that replacing it could orphan work at the bench."""
        return bool(self.exported or self.steps_done or self.slips or self.entries)

    @cached_property
    def sample_ids(self) -> list[str]:
        return list(self.samples.ids)

    @cached_property
    def matrix(self) -> "csr_matrix":
        """The layout as planned: scipy sparse, pools × samples."""
        return self.layout.matrix()

    @property
    def pool_format(self) -> PlateFormat:
        return plate_format(self.settings.plate)

    @property
    def source_format(self) -> PlateFormat:
        return plate_format(self.samples.plate or self.settings.plate)

    @cached_property
    def pool_plates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(position.plate for position in self.pool_positions))

    @cached_property
    def source_plates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(position.plate for position in self.samples.positions))

    @cached_property
    def well_ids(self) -> dict[Position, str]:
        """The id of the pool or control in each used well of the pool plates, in the order they are filled."""
        used = dict(zip(self.pool_positions, self.pool_ids, strict=True))
        used.update((control.position, control.id) for control in self.controls)
        rank = {plate: number for number, plate in enumerate(self.pool_plates)}
        order = sorted(used, key=lambda p: (rank[p.plate], p.well.column, p.well.row))
        return {position: used[position] for position in order}

    @cached_property
    def positions(self) -> dict[str, Position]:
        """The well of each pool and control, by its id."""
        return {name: position for position, name in self.well_ids.items()}

    @cached_property
    def ids_by_key(self) -> dict[str, str]:
        """The ids of the pools and controls, by their case-folded spelling."""
        return {name.casefold(): name for name in self.positions}

    @cached_property
    def most_aliquots(self) -> dict[str, int]:
        """By pool id, the most aliquots that the pool can hold: those planned and those that strayed into it."""
        strays = Counter(slip.landed for slip in self.slips)
        pools = zip(self.pool_ids, self.pool_positions, self.layout.pool_sizes.tolist(), strict=True)
        return {name: size + strays[position] for name, position, size in pools}

    @property
    def user_text(self) -> tuple[str, ...]:
        """The names that came from the user, which some formats cannot hold."""
        return (*self.samples.ids, *self.samples.barcodes, *self.source_plates, *self.pool_ids)

    @cached_property
    def reading_assay(self) -> Assay:
        """The assay that readings are decoded with."""
        given = self.scale.given
        return replace(self.settings.assay, **given) if given else self.settings.assay

    @property
    def targets(self) -> tuple[str, ...]:
        """The keys of `readings_by_target`: the panel's targets, after `ONLY_TARGET` if it has no analytes."""
        panel = self.settings.panel
        return panel.targets if panel.analytes else (ONLY_TARGET, *panel.targets)

    @cached_property
    def readings_by_target(self) -> dict[str, Readings]:
        return {target: current_readings(self, target) for target in self.targets}

    @cached_property
    def has_readings(self) -> bool:
        return any(readings.supplied_by for readings in self.readings_by_target.values())

    @property
    def readings(self) -> Readings | None:
        """Those of the first target, or None while the round has no readings at all."""
        return self.readings_by_target[self.targets[0]] if self.has_readings else None

    @cached_property
    def imports(self) -> tuple[Import, ...]:
        """The imports that still supply a reading."""
        supplying = {
            id(entry)
            for readings in self.readings_by_target.values()
            for entry in readings.supplied_by.values()
        }
        return tuple(entry for entry in self.entries if isinstance(entry, Import) and id(entry) in supplying)
