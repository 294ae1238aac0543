"""Presets for common plates and pipettes. Volumes are in µL."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Labware:
    name: str
    wells: int
    capacity_ul: float
    dead_ul: float


@dataclass(frozen=True)
class Pipette:
    name: str
    min_ul: float
    max_ul: float


# The first of each format is that format's default.
LABWARE = (
    Labware("96 deep-well, 2 mL", 96, 2000, 20),
    Labware("96 deep-well, 1 mL", 96, 1000, 20),
    Labware("96 flat-bottom, 360 µL", 96, 360, 30),
    Labware("96 PCR, 200 µL", 96, 200, 5),
    Labware("384 flat-bottom, 112 µL", 384, 112, 10),
    Labware("384 deep-well, 240 µL", 384, 240, 10),
    Labware("384 acoustic source, 65 µL", 384, 65, 15),
    Labware("384 PCR, 40 µL", 384, 40, 2),
    Labware("1536, 12 µL", 1536, 12, 1),
)

# In order of preference, where several cover a volume.
PIPETTES = (
    Pipette("P20, 1–20 µL", 1, 20),
    Pipette("P10, 0.5–10 µL", 0.5, 10),
    Pipette("P200, 20–200 µL", 20, 200),
    Pipette("P300, 20–300 µL", 20, 300),
    Pipette("P1000, 100–1000 µL", 100, 1000),
    Pipette("Acoustic, 2.5 nL–10 µL", 0.0025, 10),
)
