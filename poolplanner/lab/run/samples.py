"""The samples, and where they stand."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from poolplanner.core.errors import InputError, require_number
from poolplanner.core.layout import Floats
from poolplanner.core.limits import MAX_ID_LENGTH, MAX_SAMPLES, require_within
from poolplanner.lab.bench.plates import PLATE_FORMATS, smallest_format, source_format
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.settings import Settings


@dataclass(frozen=True)
class Samples:
    """Sample ids in order.

    `positions` is empty until the samples are placed, and `barcodes` is empty if there are none (a sample
    without one has ""). `plate` is the size of the source plates or racks, if it is known. `risks`
    is empty, or has each sample's own chance of being positive (None for one that takes the plan's p).
    """

    ids: tuple[str, ...]
    positions: tuple[Position, ...] = ()
    barcodes: tuple[str, ...] = ()
    plate: int | None = None
    risks: tuple[float | None, ...] = ()

    def __post_init__(self) -> None:
        require_count(len(self.ids))
        if {len(self.positions), len(self.barcodes), len(self.risks)} - {0, len(self.ids)}:
            raise InputError(
                "Give a source well, a barcode and a risk for every sample or for none.", field="samples"
            )
        for number, name in enumerate(self.ids, 1):
            if not name.strip() or len(name) > MAX_ID_LENGTH:
                raise InputError(
                    f"Sample {number} needs an id of 1 to {MAX_ID_LENGTH} characters.", field="samples"
                )
        for name, risk in zip(self.ids, self.risks, strict=False):
            if risk is not None:
                require_number(risk, "samples", f'The risk of sample "{name}"', 0, 1, open_ends=True)
        _require_distinct(self.ids, "id")
        _require_distinct(self.positions, "source well")
        _require_distinct(self.barcodes, "barcode")
        if self.plate is not None:
            plate = source_format(self.plate)
            for name, position in zip(self.ids, self.positions, strict=False):
                if not plate.holds(position.well):
                    raise InputError(
                        f'Sample "{name}" is in {position}, but a {plate.description} has no such {plate.place_noun}.',
                        field="samples",
                    )

    def __len__(self) -> int:
        return len(self.ids)

    @classmethod
    def numbered(cls, count: int) -> "Samples":
        """S1, S2 and so on."""
        require_count(count)
        return cls(tuple(f"S{number}" for number in range(1, count + 1)))

    def placed(self, default_plate: int, channels: int = 1) -> "Samples":
        """These samples on source plates: where they are if that is known, else filling the columns.

        Samples do not stand in a rotor, so for one of those the default is a 96-well plate.
        """
        default = default_plate if default_plate in PLATE_FORMATS else 96
        size = self.plate or (
            smallest_format(p.well for p in self.positions).size if self.positions else default
        )
        plate = source_format(size)
        plate.require_channels(channels)
        if self.positions:
            return replace(self, plate=size)
        wells = plate.wells() if channels == 1 else [well for strip in plate.strips() for well in strip]
        positions = (Position(f"Source {i // size + 1}", wells[i % size]) for i in range(len(self)))
        return replace(self, positions=tuple(positions), plate=size)

    def placed_for(self, settings: Settings) -> "Samples":
        """As `placed`, in the source labware if the settings name one."""
        source = settings.equipment.source
        sized = replace(self, plate=source.wells) if source and self.plate is None else self
        return sized.placed(settings.plate, settings.channels)

    def subset(self, chosen: Sequence[int]) -> "Samples":
        barcodes = tuple(self.barcodes[i] for i in chosen) if self.barcodes else ()
        return Samples(
            tuple(self.ids[i] for i in chosen),
            tuple(self.positions[i] for i in chosen) if self.positions else (),
            barcodes if any(barcodes) else (),
            self.plate,
            tuple(self.risks[i] for i in chosen) if self.risks else (),
        )

    def priors(self, prevalence: float) -> Floats | None:
        """Each sample's chance of being positive, or None if all have the same `prevalence`."""
        return np.array([risk or prevalence for risk in self.risks]) if self.risks else None

    def find(self, scanned: str, *, loosely: bool = False) -> int | None:
        """The sample with this barcode or, failing that, this id. `loosely`, in any case, if only one has it."""
        text = scanned.strip()
        for names in (self.barcodes, self.ids):
            if text and text in names:
                return names.index(text)
        if not (loosely and text):
            return None
        folded = text.casefold()
        found = {
            n
            for names in (self.barcodes, self.ids)
            for n, name in enumerate(names)
            if name.casefold() == folded
        }
        return found.pop() if len(found) == 1 else None

    def key(self, sample: int) -> str:
        """What `find` knows this sample by, even if its id is another's barcode."""
        name = self.ids[sample]
        return (self.barcodes[sample] or name) if name in self.barcodes else name


def require_count(count: int) -> None:
    if count < 1:
        raise InputError(f"The number of samples must be at least 1, but is {count}.", field="samples")
    require_within(count, MAX_SAMPLES, "samples", field="samples")


def _require_distinct(values: Iterable[Hashable], what: str) -> None:
    first_seen: dict[Hashable, int] = {}
    for number, value in enumerate(values, 1):
        if value and first_seen.setdefault(value, number) != number:
            raise InputError(
                f'Duplicate {what} "{value}": samples {first_seen[value]} and {number} both have it.',
                field="samples",
            )
