"""What a decoder returns."""

from dataclasses import dataclass

from poolplanner.core.layout import Flags, Floats


@dataclass(frozen=True)
class Estimate:
    """Arrays of runs × samples. Each decoder fills in the optional ones that it has."""

    positive: Flags
    retest: Flags
    probability: Floats | None = None
    own_ct: Floats | None = None
    score: Floats | None = None
    threshold: Floats | None = None
