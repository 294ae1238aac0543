"""What every readout knows about itself."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Flags, Floats, Indices
from poolplanner.core.readouts.likelihood import Departure, Likelihood, Measured

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

NON_DETECT = math.inf

CellScale = Literal["signal", "count", "ct", "binary"]
"""What a file's cells mean: any number, a whole one, a Ct or non-detect, or a yes or no."""


@dataclass(frozen=True)
class Contents:
    """What is in some simulated wells: the positives' summed `load`, the negatives' aliquots that read as
    positive (`stray`), and the aliquots in all (`size`). The arrays broadcast against each other."""

    load: Floats
    stray: Floats
    size: Indices
    replicates: NDArray[np.integer] | int = 1


class ReadoutModel(ABC):
    """One kind of reading. The defaults suit a number that rises with the positives in the well."""

    name: str
    title: str
    hint: str
    """What to type for a well, as the end of a sentence."""
    cell_scale: CellScale = "signal"
    inputs: tuple[str, ...] = ()
    """The fields of `Assay` that apply, besides the prevalence, S11 and S01."""
    default_sensitivity = 0.95
    control_levels: tuple[int, ...] = (0, 1)
    """The positives that its controls stand for. A level above 1 is a standard."""
    needs_calibration = False
    """Whether the instrument's numbers must be put on the decoder's scale first."""
    has_non_detects = False
    is_yes_or_no = False
    tells_amount = True
    """Whether a second aliquot of the same positive changes the reading."""

    def adds_up(self, assay: "Assay") -> bool:
        """Whether a reading counts the positive aliquots, as the theorem and the threshold decoder need."""
        return False

    def fault(self, value: float, aliquots: int | None = None) -> str | None:
        """Why no well with so many `aliquots` (None for a control) can read `value`, or None if one can."""
        return f"a {self.name} must be a finite number, found {value:g}" if math.isinf(value) else None

    def text(self, value: float) -> str:
        """A reading, for people."""
        if math.isnan(value):
            return "no reading"
        return "not detected" if math.isinf(value) else self.number_text(value)

    def number_text(self, value: float) -> str:
        return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.5g}"

    def heat(self, assay: "Assay", value: float, low: float, high: float) -> tuple[str, float]:
        """A reading in a few letters, and how much target that is from 0 to 1, among finite ones in a range."""
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}", (value - low) / ((high - low) or 1)

    def cleaned(self, assay: "Assay", values: Floats) -> Floats:
        """The values with one spelling for each meaning."""
        return values

    def shows_target(self, assay: "Assay", readings: Floats) -> Flags:
        """Which readings, on the decoder's scale, would be taken as positive on their own."""
        return np.asarray(readings >= 0.5)

    def ct_shift(self, assay: "Assay", dilution: float) -> float | None:
        """The cycles that a dilution costs, where the readout has cycles."""
        return None

    def draw_loads(self, assay: "Assay", count: int, rng: np.random.Generator) -> Floats:
        """What an aliquot of each of so many positives brings to a well."""
        return np.ones(count)

    @abstractmethod
    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        """Simulated readings, on the decoder's scale."""

    @abstractmethod
    def likelihood(self, assay: "Assay", wells: Measured) -> Likelihood:
        """What these readings say about the loads in their wells."""

    @abstractmethod
    def departures(self, assay: "Assay", pool_size: float) -> list[Departure]:
        """The ways in which a real run, with pools of about this size, may be worse than stated."""

    def own_cts(self, assay: "Assay", loads: Floats) -> Floats | None:
        """What samples with these loads would read alone, where the readout has cycles."""
        return None

    def stray_load(self, assay: "Assay", aliquots: Floats, rng: np.random.Generator) -> Floats:
        """The load of so many stray `aliquots` in each well, which is that of a random positive's."""
        load, hit = np.zeros(aliquots.shape), aliquots > 0
        load[hit] = aliquots[hit] * self.draw_loads(assay, int(np.count_nonzero(hit)), rng)
        return load

    def spoilt_load(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        """The wells' load, after some were contaminated and some dropped out."""
        stray = wells.stray + (rng.random(wells.load.shape) < assay.contamination)
        works = rng.random(wells.load.shape) >= assay.dropout
        return np.where(works, wells.load + self.stray_load(assay, stray, rng), 0.0)

    def well_departures(self, assay: "Assay") -> list[Departure]:
        """More contaminated wells than stated, and more that drop out."""

        def raised(field: str, extra: float) -> "Assay":
            changes: dict[str, Any] = {field: min(2 * getattr(assay, field) + extra, 0.4)}
            return replace(assay, **changes)

        return [
            Departure(field, tuple(partial(self.likelihood, raised(field, extra)) for extra in extras))
            for field, extras in (("contamination", (0.05, 0.2)), ("dropout", (0.12, 0.3)))
        ]
