"""The decoders by name."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Effort, Estimate, Later
from poolplanner.core.decoders.threshold import decode_threshold
from poolplanner.core.layout import Floats, Layout


def run_decoder(
    decoder: Decoder,
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    effort: Effort = "plate",
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
    later: Later | None = None,
) -> Estimate:
    """Decode runs × pools of readings: counts, calibrated signals, Cts (inf for a non-detect), or 1 and 0.

    `risks` are the samples' priors, and `replicates` the wells that each pool's reading is the mean of.
    Only the Bayesian decoder can use them. Runs that have `later` wells always go to it.
    """
    assay.require_decoder(decoder)
    if decoder == "threshold" and later is None:
        return decode_threshold(layout, assay, readings)
    return decode_bayes(
        layout, assay, readings, effort=effort, risks=risks, replicates=replicates, later=later
    )
