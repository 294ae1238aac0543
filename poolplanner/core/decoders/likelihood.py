"""P(reading | count) as tables, so that count, signal and yes/no readings share the same kernels."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Floats, Indices, Layout
from poolplanner.core.statistics import binomial_pmf

WRONG_WELL = 0.002
"""The chance allowed for a reading that has nothing to do with its pool, so that no data are impossible."""

LEAST_SIGNAL_NOISE = 0.05
_STEPS_PER_NOISE = 20


@dataclass(frozen=True)
class Likelihoods:
    """The reading of a pool in a run is described by row `rows[run, pool]`, or by none if that is −1.

    `clean[row, c]` is the likelihood of the reading if c aliquots read as positive and the well is sound,
    and `full[row, c]` allows for the ways that a well goes wrong. `pool_size[row]` is Γ.
    """

    rows: Indices
    pool_size: Indices
    clean: Floats
    full: Floats

    def by_positives(self, table: Floats, assay: Assay) -> Floats:
        """`table` with a column for each number of truly positive samples, instead of positive reads."""
        result = np.zeros_like(table)
        for size in np.unique(self.pool_size).tolist():
            chosen = self.pool_size == size
            channel = _channel(size, assay.sensitivity, assay.false_positive)
            # einsum, unlike BLAS, starts no threads of its own and rounds the same way in every batch.
            result[chosen, : size + 1] = np.einsum("rc,tc->rt", table[chosen, : size + 1], channel)
        return result


def likelihoods(layout: Layout, assay: Assay, readings: Floats) -> Likelihoods:
    """The tables for runs × pools of counts, calibrated signals or yes/no readings."""
    noise = max(assay.signal_noise, LEAST_SIGNAL_NOISE)
    step = noise / _STEPS_PER_NOISE if assay.readout == "signal" else 1.0
    width = int(layout.pool_sizes.max()) + 1
    read = ~np.isnan(readings)
    levels = np.rint(np.clip(readings[read], -width - 10, 2 * width + 10) / step).astype(np.int64)
    sizes = np.broadcast_to(layout.pool_sizes, readings.shape)[read]
    distinct, row_of = np.unique(levels * width + sizes, return_inverse=True)
    rows = np.full(readings.shape, -1, np.int32)
    rows[read] = row_of
    value, size = (distinct // width * step)[:, None], (distinct % width).astype(np.int32)
    reads = np.arange(width + 1)

    if assay.readout == "binary":
        clean = ((reads > 0) == (value > 0)).astype(np.float64)
        lit = (1 - assay.dropout) * np.where(reads > 0, 1.0, assay.contamination)
        full = (1 - WRONG_WELL) * np.where(value > 0, lit, 1 - lit) + WRONG_WELL / 2
        return Likelihoods(rows, size, clean, full)
    if assay.readout == "signal":
        distance = np.abs(value - reads) / noise
        clean = np.where(distance < 6, np.exp(-0.5 * np.minimum(distance, 6) ** 2), 0.0)
        density = 1 / (noise * math.sqrt(2 * math.pi))
    else:
        clean, density = (value == reads).astype(np.float64), 1.0
    # A wrong well more often shows a small number than a large one.
    stray = 1 / ((np.abs(value) + 1) * (np.abs(value) + 2))
    return Likelihoods(rows, size, clean, (1 - WRONG_WELL) * density * clean + WRONG_WELL * stray)


@lru_cache(maxsize=64)
def _channel(pool_size: int, sensitivity: float, false_positive: float) -> Floats:
    """P(positive reads | positive samples), with a row for each number of positive samples."""
    return np.array(
        [read_chances(pool_size, true, sensitivity, false_positive) for true in range(pool_size + 1)]
    )


@lru_cache(maxsize=1024)
def read_chances(pool_size: int, positives: int, sensitivity: float, false_positive: float) -> Floats:
    """The chance of 0, 1, … positive reads in a pool with so many positive samples."""
    return np.convolve(
        binomial_pmf(positives, sensitivity), binomial_pmf(pool_size - positives, false_positive)
    )
