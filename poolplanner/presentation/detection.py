"""How weak a positive a plan still finds, in plain words."""

import math

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.detection import found_by_ct
from poolplanner.core.layout import Layout


def detection_sentence(assay: Assay, layout: Layout) -> str | None:
    """None for a readout without Cts. The Cts are the samples' own, rounded to the half cycle below."""
    if not assay.model.has_non_detects or layout.transfer_count == 0:
        return None
    cts, found = found_by_ct(assay, layout)
    most, half = (math.floor(2 * cts[np.argmax(found >= share)]) / 2 for share in (0.95, 0.5))
    if found[-1] >= 0.95:
        return f"This plan finds 95% of positives at Ct {most:g}, and half at Ct {half:g}."
    strong = f"This plan finds only {math.floor(100 * found[-1])}% of even the strongest positives"
    return f"{strong}, and half at Ct {half:g}." if found[-1] >= 0.5 else f"{strong}."
