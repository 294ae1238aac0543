"""Common plates and hand pipettes, which stand in until the user names their own. Volumes are in µL."""

from dataclasses import dataclass
from typing import Literal

Maker = Literal["opentrons", "echo", ""]


@dataclass(frozen=True)
class Labware:
    """`dead_ul` cannot be drawn from a well. `key` is what the `robot` that has it in its library calls it."""

    name: str
    wells: int
    capacity_ul: float
    dead_ul: float
    height_mm: float
    key: str = ""
    robot: Maker = ""

    def __str__(self) -> str:
        return self.key or self.name


@dataclass(frozen=True)
class Pipette:
    name: str
    min_ul: float
    max_ul: float

    def covers(self, volume_ul: float) -> bool:
        return self.min_ul <= volume_ul <= self.max_ul

    @property
    def range(self) -> str:
        return f"{self.min_ul:g} to {self.max_ul:g} µL"


# The first of each format is that format's default.
LABWARE = (
    Labware("96 deep-well, 2 mL", 96, 2000, 20, 41),
    Labware("96 deep-well, 1 mL", 96, 1000, 20, 32),
    Labware("96 flat-bottom, 360 µL", 96, 360, 35, 14),
    Labware("96 PCR, 200 µL", 96, 200, 5, 16),
    Labware("384 flat-bottom, 112 µL", 384, 112, 10, 14),
    Labware("384 deep-well, 240 µL", 384, 240, 15, 22),
    Labware("384 acoustic source, 65 µL", 384, 65, 20, 14),
    Labware("384 PCR, 40 µL", 384, 40, 2, 10),
    Labware("1536, 12 µL", 1536, 12, 1, 10),
)

# A rotor's own tubes hold a reaction, not a pool. Its pools are made in these, numbered like its places.
POOL_TUBES = Labware("Tubes, 1.5 mL", 1, 1500, 20, 40)

# In order of preference, where several cover a volume.
PIPETTES = (
    Pipette("P20, 1–20 µL", 1, 20),
    Pipette("P10, 0.5–10 µL", 0.5, 10),
    Pipette("P200, 20–200 µL", 20, 200),
    Pipette("P100, 10–100 µL", 10, 100),
    Pipette("P300, 20–300 µL", 20, 300),
    Pipette("P1000, 100–1000 µL", 100, 1000),
    Pipette("Acoustic, 2.5 nL–10 µL", 0.0025, 10),
)
TIPPED = PIPETTES[:-1]


def usual_labware(wells: int) -> Labware:
    """What the pools of a plate or rotor of this size are made in, unless the user says otherwise."""
    return next((item for item in LABWARE if item.wells == wells), POOL_TUBES)


def usual_pipette(volume_ul: float) -> Pipette:
    return next((pipette for pipette in PIPETTES if pipette.covers(volume_ul)), PIPETTES[0])
