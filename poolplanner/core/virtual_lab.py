"""Drawing positives and the readings that they would give."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Flags, Floats, Layout


def draw_positives(
    runs: int, sample_count: int, prevalence: float, rng: np.random.Generator, fixed: int | None = None
) -> Flags:
    """Runs × samples: each sample positive by chance, or exactly `fixed` of them in every run."""
    if fixed is None:
        return rng.random((runs, sample_count), np.float32 if prevalence > 1e-4 else np.float64) < prevalence
    return rng.permuted(np.tile(np.arange(sample_count) < fixed, (runs, 1)), axis=1)


def draw_readings(layout: Layout, assay: Assay, truth: Flags, rng: np.random.Generator) -> Floats:
    """Runs × pools of readings as the decoders take them, so signals come calibrated to counts."""
    shape = len(truth), layout.pool_count
    runs, samples = np.divmod(np.flatnonzero(truth), layout.sample_count)
    owners, transfers = layout.transfers_of(samples)
    wells = runs[owners] * layout.pool_count + layout.sample_pools[transfers]

    def per_well(weights: Floats | Flags | None) -> Floats:
        return np.bincount(wells, weights, shape[0] * shape[1]).reshape(shape).astype(np.float64)

    def draw_loads(size: int | tuple[int, int]) -> Floats:
        return 2.0 ** -rng.uniform(assay.ct_low, assay.ct_high, size)

    loads = draw_loads(len(samples))
    survives = rng.random(len(wells)) < assay.sensitivity
    stray = np.zeros(shape)
    if assay.false_positive:
        stray += rng.binomial(layout.pool_sizes - per_well(None).astype(np.int64), assay.false_positive)
    if assay.readout == "count":
        return per_well(survives) + stray
    if assay.readout == "signal":
        return per_well(survives) + stray + rng.normal(0, assay.signal_noise, shape)

    # Contamination brings as much target as one aliquot of a random positive.
    stray += rng.random(shape) < assay.contamination
    works = rng.random(shape) >= assay.dropout
    load = works * (per_well(survives * loads[owners]) + stray * draw_loads(shape))
    if assay.readout == "binary":
        return (load > 0).astype(np.float64)
    with np.errstate(divide="ignore"):
        cts = rng.normal(0, assay.ct_noise, shape) - np.log2(load / np.maximum(layout.pool_sizes, 1))
    return np.where(cts < assay.ct_cutoff, cts, np.inf)


def shows_target(assay: Assay, readings: Floats) -> Flags:
    """Which readings would be taken as positive on their own."""
    return readings < assay.ct_cutoff if assay.readout == "ct" else readings >= 0.5
