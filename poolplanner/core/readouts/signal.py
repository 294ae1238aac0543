"""A well reads a blank, plus the strengths of its positives, plus noise."""

from typing import TYPE_CHECKING

import numpy as np

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.model import Contents, ReadoutModel

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay


class Signal(ReadoutModel):
    """On the decoder's scale the blank is 0 and a typical positive is 1.

    Where positives differ in strength, the decoder finds the typical one itself, so any unit will do.
    """

    name = "signal"
    title = "Signal"
    hint = "the well's signal, as the instrument gives it"
    inputs = ("signal_blank", "signal_unit", "signal_noise", "signal_spread")
    control_levels = (0, 1, 2, 4)
    needs_calibration = True

    def adds_up(self, assay: "Assay") -> bool:
        return assay.signal_spread == 0

    def draw_loads(self, assay: "Assay", count: int, rng: np.random.Generator) -> Floats:
        return rng.lognormal(0, assay.signal_spread, count)

    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        noise = rng.normal(0, assay.signal_noise, wells.load.shape) / np.sqrt(wells.replicates)
        return np.asarray(wells.load + self.stray_load(assay, wells.stray, rng) + noise)
