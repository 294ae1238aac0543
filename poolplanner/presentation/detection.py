"""How weak a positive a plan still finds, in plain words."""

import math

from poolplanner.core.assay import Assay
from poolplanner.core.detection import weakest_found
from poolplanner.core.layout import Layout


def detection_sentence(assay: Assay, layout: Layout) -> str | None:
    """None for a readout without Cts. The Cts are the samples' own, rounded to the half cycle below."""
    cts = weakest_found(assay, layout, (0.95, 0.5))
    if cts is None:
        return None
    most, half = (math.floor(2 * ct) / 2 for ct in cts.tolist())
    return f"This plan finds 95% of positives at Ct {most:g}, and half at Ct {half:g}."
