"""What a decoder is asked for, and what it returns."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Flags, Floats, Layout

Effort = Literal["search", "validation", "plate"]
"""How hard the Bayesian decoder works on a run: to rank layouts, to measure one, or for a lab's calls."""


@dataclass(frozen=True)
class Later:
    """The later wells of a batch of runs: pool a of `layout` was made in run `runs[a]` alone. `runs` ascends."""

    layout: Layout
    runs: NDArray[np.integer]
    readings: Floats


@dataclass(frozen=True)
class Estimate:
    """Arrays of runs × samples. Each decoder fills in the optional ones that it has."""

    positive: Flags
    retest: Flags
    probability: Floats | None = None
    own_ct: Floats | None = None
    score: Floats | None = None
    threshold: Floats | None = None
    load: Floats | None = None
