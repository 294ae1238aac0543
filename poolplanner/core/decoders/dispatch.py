"""The decoders by name."""

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.decoders.threshold import decode_threshold
from poolplanner.core.layout import Floats, Layout


def run_decoder(decoder: Decoder, layout: Layout, assay: Assay, readings: Floats) -> Estimate:
    """Decode runs × pools of readings: counts, calibrated signals, Cts (inf for a non-detect), or 1 and 0."""
    assay.require_decoder(decoder)
    return (decode_bayes if decoder == "bayes" else decode_threshold)(layout, assay, readings)
