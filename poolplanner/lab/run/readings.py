"""What the instrument measured, matched to a plan's wells."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from poolplanner.core.assay import Readout
from poolplanner.core.layout import Floats

NON_DETECT = math.inf


@dataclass(frozen=True)
class Source:
    """A file that readings came from. `selection` says which part of it: sheet, column, target."""

    name: str
    sha256: str
    selection: str = ""


@dataclass(frozen=True)
class ReadingScale:
    """How to take the readings, where that differs from what the plan assumed. See `Assay` for the fields."""

    ct_cutoff: float | None = None
    signal_blank: float | None = None
    signal_unit: float | None = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class Readings:
    """Readings by pool or control id.

    `values` are finite, but for a Ct non-detect, which is `NON_DETECT`; yes/no readings are 1 and 0. A well
    that the instrument could not read is in `flagged`, with the instrument's word for it. A well in neither
    has no reading. `notes` are warnings from the import.
    """

    values: dict[str, float]
    flagged: dict[str, str] = field(default_factory=dict)
    sources: tuple[Source, ...] = ()
    notes: tuple[str, ...] = ()

    def of(self, ids: Iterable[str]) -> Floats:
        """A value per id, nan where there is none."""
        return np.array([self.values.get(name, math.nan) for name in ids], np.float64)

    def text(self, well_id: str, readout: Readout) -> str:
        """One well's reading, for people."""
        return self.flagged.get(well_id) or reading_text(self.values.get(well_id, math.nan), readout)


def reading_text(value: float, readout: Readout) -> str:
    if math.isnan(value):
        return "no reading"
    if math.isinf(value):
        return "not detected"
    if readout == "binary":
        return "positive" if value else "negative"
    if readout == "ct":
        return f"{value:.2f}"
    return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.5g}"


def reading_fault(value: float, readout: Readout, aliquots: int | None) -> str | None:
    """Why no well with so many `aliquots` (None for a control) can read `value`, or None if one can."""
    if math.isnan(value):
        return None
    if readout == "ct":
        return None if value == NON_DETECT or 0 <= value <= 100 else f"a Ct is from 0 to 100, found {value:g}"
    if readout == "binary":
        return None if value in (0, 1) else f"a yes/no reading is 1 or 0, found {value:g}"
    if math.isinf(value):
        return f"a {readout} must be a finite number, found {value:g}"
    if readout == "count" and (value < 0 or value != round(value)):
        return f"a count is a whole number from 0 up, found {value:g}"
    if readout == "count" and aliquots is not None and value > aliquots:
        return f"the count {value:g} is above the pool size of {aliquots}"
    return None
