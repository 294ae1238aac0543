"""The likelihood of a reading where every positive brings the same: counts, equal signals, and yes or no."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.likelihood import WRONG_WELL, Arrivals, Axis, Departure, Likelihood, Measured

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

# A reading that some positive makes at least this likely, against none, does not speak against them.
_LIT = 0.6
_NEGLIGIBLE = 1e-4
_MOST_COLUMNS = 4096

Reads = Callable[[NDArray[np.intp], NDArray[np.int64]], tuple[Floats, Floats]]
"""For some wells and the numbers of aliquots that may read positive: what each number adds to the likelihood
of each well's reading, and what that likelihood is for any larger number."""


def equal_likelihood(
    assay: "Assay", wells: Measured, kinds: NDArray[np.int64], most_reads: int, by_reads: Reads
) -> Likelihood:
    """Wells of the same kind and size share a row. No reading tells apart numbers above `most_reads`.

    An aliquot of a positive either arrives, or is like one of a negative, which reads positive by S01.
    """
    from poolplanner.core.statistics import binomial_chances

    false = assay.false_positive
    if false:
        kinds = kinds * (int(wells.sizes.max(initial=0)) + 1) + wells.sizes
    examples, rows = _distinct(kinds)
    reads = np.arange(most_reads + 1)
    excess, tail = by_reads(examples, reads)
    if false:
        for size in np.unique(wells.sizes[examples]).tolist():
            chosen = wells.sizes[examples] == size
            strays = binomial_chances(reads - reads[:, None], np.maximum(size - reads, 0)[:, None], false)
            # einsum, unlike BLAS, starts no threads of its own.
            excess[chosen] = np.einsum("wr,ar->wa", excess[chosen], strays)
    excess[np.abs(excess) < _NEGLIGIBLE * tail[:, None]] = 0.0
    arrives = (assay.sensitivity - false) / (1 - false)
    extra = np.einsum("wa,pa->wp", excess, _arrivals(most_reads, arrives))
    table = tail[:, None] + np.where(np.abs(extra) < _NEGLIGIBLE * tail[:, None], 0.0, extra)
    lit = table[:, 1:].max(axis=1) > _LIT * table[:, 0]
    return Likelihood(
        rows,
        np.log(table).astype(np.float32),
        Axis(float(_MOST_COLUMNS), int(math.log2(_MOST_COLUMNS))),
        np.ones(len(rows)),
        lit[rows] | (wells.readings >= 0.5),
        Arrivals(np.column_stack((excess + tail[:, None], tail)), arrives),
    )


def wrong_well(values: Floats) -> Floats:
    """The chance of these counts from a wrong well, which more often shows a small number than a large one."""
    return np.asarray(WRONG_WELL / ((np.abs(values) + 1) * (np.abs(values) + 2)))


def aliquot_departures(assay: "Assay", pool_size: float) -> list[Departure]:
    """More false reads than stated, and more lost aliquots."""
    describe, gap = assay.model.likelihood, assay.sensitivity - assay.false_positive
    more_false = (min(2 * assay.false_positive + per_well / pool_size, gap / 4) for per_well in (0.05, 0.2))
    return [
        Departure(
            "false_positive",
            tuple(
                partial(describe, replace(assay, false_positive=assay.false_positive + more))
                for more in more_false
            ),
        ),
        Departure(
            "sensitivity",
            tuple(
                partial(describe, replace(assay, sensitivity=assay.sensitivity - lost * gap))
                for lost in (0.2, 0.4)
            ),
        ),
    ]


def _distinct(keys: NDArray[np.int64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """A place of each distinct key, and for each key, which of those it is."""
    if len(keys) == 0 or keys.min() < 0 or keys.max() > 4 * len(keys):
        return np.unique(keys, return_index=True, return_inverse=True)[1:]
    place = np.full(keys.max() + 1, -1)
    place[keys] = np.arange(len(keys))
    return place[place >= 0], (np.cumsum(place >= 0) - 1)[keys]


@lru_cache(maxsize=32)
def _arrivals(most: int, chance: float) -> Floats:
    """P(a aliquots arrive | p positives) as [p, a], up to a p that all but surely brings more than `most`."""
    from poolplanner.core.statistics import binomial_chances

    columns = min(math.ceil((most + 5 * math.sqrt(most) + 16) / chance), _MOST_COLUMNS)
    return binomial_chances(np.arange(most + 1), np.arange(columns)[:, None], chance)
