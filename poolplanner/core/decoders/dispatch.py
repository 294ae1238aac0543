"""The decoders by name."""

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.decoders.threshold import decode_threshold
from poolplanner.core.layout import Floats, Layout


def run_decoder(
    decoder: Decoder, layout: Layout, assay: Assay, readings: Floats, *, rough: bool = False
) -> Estimate:
    """Decode runs × pools of readings: counts, calibrated signals, Cts (inf for a non-detect), or 1 and 0."""
    assay.require_decoder(decoder)
    if decoder == "bayes":
        return decode_bayes(layout, assay, readings, rough=rough)
    return decode_threshold(layout, assay, readings)
