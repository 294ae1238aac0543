"""The virtual bench's runs, put through the decoder."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.layout import Layout
from poolplanner.core.parallel import in_parallel
from poolplanner.core.progress import silent
from tests.virtual_bench import Counter, PlateReader, Qpcr, YesNo, clinical_cts

CT_HISTORY = tuple(clinical_cts(np.random.default_rng(5), 300).round(1).tolist())

# What the plan states, and an instrument that is like that.
BENCHES = {
    "count": (Assay(), Counter()),
    "signal": (Assay(readout="signal"), PlateReader()),
    "binary": (Assay(sensitivity=1, readout="binary"), YesNo()),
    "ct": (Assay(sensitivity=1, readout="ct"), Qpcr()),
}
CLINICAL = Assay(sensitivity=1, readout="ct", ct_history=CT_HISTORY), Qpcr(own_cts=clinical_cts)


def unequal(spread, prevalence=0.01, **instrument):
    """The decoder is not told the reader's unit."""
    assay = Assay(prevalence, readout="signal", signal_spread=spread)
    return assay, PlateReader(spread=spread, unit=850, **instrument)


def layout_of(matrix):
    pools, samples = matrix.nonzero()
    return Layout.from_pairs(matrix.shape[1], matrix.shape[0], samples, pools)


def bench_runs(layout, bench, runs, risk=0.01, positives=None, seed=1):
    """The samples' amounts and the pools' readings."""
    rng = np.random.default_rng(seed)
    amounts = bench.samples(rng, layout.sample_count, risk, runs=runs, positives=positives)
    return amounts, bench.read(rng, layout.matrix(), amounts)


def called(layout, assay, readings, **options):
    blocks = np.array_split(readings, -(-len(readings) // 25))
    each = in_parallel(lambda block: decode_bayes(layout, assay, block, **options), blocks, silent)
    names = ("positive", "retest", "probability")
    return Estimate(*(np.vstack([getattr(calls, name) for calls in each]) for name in names))


def alone_in_two(layout, amounts, cts):
    """The positives that are the only one in two or more detected pools."""
    return (amounts > 0) & (layout.sample_sums(np.isfinite(cts) & (layout.pool_sums(amounts > 0) == 1)) >= 2)
