"""The likelihood of a Ct, or of a non-detect, given the mean copies in the well.

With efficiency E, a positive's load is (1 + E)^−Ct of its own Ct. A well of Γ aliquots has the mean of their
loads, and holds a Poisson number of copies: on average 3 if its Ct is the limit of detection. Loads are
counted in copies, as a well of that sample alone would hold them.
"""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.likelihood import (
    LEVELS_PER_CELL,
    WRONG_WELL,
    Axis,
    Grid,
    Likelihood,
    Measured,
    Singles,
    bell,
    blur,
    normal_below,
    stray_classes,
)

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

COPIES_AT_LIMIT = 3.0
LEAST_NOISE = 0.1

_AXIS = Axis(2.0**-7, 5)
_CELL_DOUBLINGS = 0.6
# Loads are whole multiples of the grain, and span few enough doublings for their sums to be exact.
_GRAIN, _FEWEST_COPIES, _MOST_COPIES = 2.0**-10, 0.25, 2.0**38
# Up to this mean, a well's copies are counted one by one.
_FEW = 30.0
# Real plates stray from the inputs: some positives are unlike those stated, most of them weaker; some wells
# are noisier; and a single copy does not come up at exactly the cycle that the limit implies.
_ANY_STRENGTH, _WEAKER = 0.02, 0.04
_NOISY_WELLS, _NOISY_FACTOR = 0.02, 3.0
_ONE_COPY_NOISE = 0.35


def copies_at(assay: "Assay", cts: Floats | float) -> Floats:
    """The mean copies in wells with these Cts."""
    return np.asarray(COPIES_AT_LIMIT * np.exp(math.log1p(assay.efficiency) * (assay.ct_limit - cts)))


def ct_of(assay: "Assay", copies: Floats | float) -> Floats:
    return np.asarray(assay.ct_limit - np.log(copies / COPIES_AT_LIMIT) / math.log1p(assay.efficiency))


def stated_cts(assay: "Assay") -> Floats:
    """Own Cts that are as likely as each other."""
    return np.array(assay.ct_history or np.linspace(assay.ct_low, assay.ct_high, 200))


def detection_chance(assay: "Assay", copies: Floats) -> Floats:
    """The chance that sound wells with so many copies on average give a Ct before the cutoff."""

    def in_time(cts: Floats, width: Floats | float) -> Floats:
        return normal_below((assay.ct_cutoff - cts) / width)

    noise, (counts, chances) = max(assay.ct_noise, LEAST_NOISE), _poisson(np.minimum(copies, _FEW))
    few = np.einsum("c,cm->m", in_time(ct_of(assay, counts), noise), chances)
    many = np.maximum(copies, _FEW)
    return np.where(copies < _FEW, few, in_time(ct_of(assay, many), _scatter(assay, noise, many)))


def ct_likelihood(assay: "Assay", wells: Measured) -> Likelihood:
    loads, prior = _grid(assay)
    cts = _tabulated_cts(assay)
    detected = assay.model.shows_target(assay, wells.readings)
    # A reading beyond the grid, at either end, is as good as one at that end.
    read = np.maximum(
        np.where(detected, wells.readings, 0), ct_of(assay, loads[-LEVELS_PER_CELL] / wells.sizes)
    )
    nearest = np.rint((read - cts[0]) / (cts[1] - cts[0])).clip(0, len(cts) - 1).astype(np.intp)
    classes, strays = stray_classes(wells, assay.false_positive)
    table, blurred = _tables(assay, tuple(strays))
    rows = classes * (len(cts) + 1) + np.where(detected, nearest, len(cts))
    return Likelihood(rows, table, _AXIS, 1 / wells.sizes, detected, Grid(loads, prior, blurred))


def _poisson(means: Floats) -> tuple[Floats, Floats]:
    """Numbers of copies from 1 up, and the chance of each (rows) for these means (columns)."""
    counts = np.arange(1, 2.4 * _FEW)
    return counts, np.exp(-means) * np.cumprod(means / counts[:, None], axis=0)


def _scatter(assay: "Assay", noise: float, copies: Floats) -> Floats:
    """The standard deviation of the Cts of wells with many copies."""
    return np.asarray(np.sqrt(noise**2 + 1 / (copies * math.log1p(assay.efficiency) ** 2)))


@lru_cache(maxsize=32)
def _grid(assay: "Assay") -> tuple[Floats, Floats]:
    """The levels of a positive's load, and the prior chance of each cell of them."""
    stated = stated_cts(assay)
    most = np.clip(copies_at(assay, min(stated.min() - 2, 8)), 1000, _MOST_COPIES)
    cells = math.ceil(math.log2(most / _FEWEST_COPIES) / _CELL_DOUBLINGS)
    doublings = (np.arange(cells * LEVELS_PER_CELL) + 0.5) * _CELL_DOUBLINGS / LEVELS_PER_CELL
    edges = ct_of(assay, _FEWEST_COPIES * 2 ** (np.arange(cells + 1) * _CELL_DOUBLINGS))
    # The fewer past positives there are, the less they say about the next.
    width = max(0.4, 0.7 * max(stated.std(), 2) * len(stated) ** -0.3) if assay.ct_history else 0.3
    unlike = _ANY_STRENGTH + (1 / (len(stated) + 2) if assay.ct_history else 0)
    later = normal_below((stated[:, None] - edges[1:-1]) / width).mean(axis=0)
    prior = (1 - unlike) * np.diff(later, prepend=0, append=1) + unlike / cells
    weaker = (edges[:-1] > stated.max()) & (edges[1:] < assay.ct_limit)
    if weaker.any() and not assay.ct_history:
        prior = (1 - _WEAKER) * prior + _WEAKER * weaker / weaker.sum()
    return np.rint(_FEWEST_COPIES * 2**doublings / _GRAIN) * _GRAIN, prior


@lru_cache(maxsize=32)
def _tabulated_cts(assay: "Assay") -> Floats:
    """The Ct of each row. Any that is later than the last is a single copy all the same."""
    noise = max(assay.ct_noise, LEAST_NOISE)
    earliest, one_copy = ct_of(assay, np.array([_grid(assay)[0][-1], 1.0])).tolist()
    return np.arange(earliest, one_copy + 2 * noise, min(noise / 3, 0.2))


@lru_cache(maxsize=12)
def _tables(assay: "Assay", strays: tuple[float, ...]) -> tuple[Singles, Singles]:
    """For each chance of a false read, a row for each Ct and one for a non-detect: as logarithms, and blurred."""
    cts, copies = _tabulated_cts(assay)[:, None], _AXIS.loads_up_to(8 * _grid(assay)[0][-1])
    few, noise = copies < _FEW, max(assay.ct_noise, LEAST_NOISE)

    def around(expected: Floats, width: Floats) -> Floats:
        distance, width = (cts - expected).astype(np.float32), width.astype(np.float32)
        return (1 - _NOISY_WELLS) * bell(distance, width) + _NOISY_WELLS * bell(
            distance, _NOISY_FACTOR * width
        )

    counts, chances = _poisson(copies[few])
    by_count = around(ct_of(assay, counts), np.sqrt(noise**2 + _ONE_COPY_NOISE**2 / counts))
    many = around(ct_of(assay, copies[~few]), _scatter(assay, noise, copies[~few]))
    sound = np.hstack((np.einsum("rc,cm->rm", by_count, chances), many))
    undetected = np.maximum(1 - detection_chance(assay, copies), 0)
    stronger = copies_at(assay, cts) > copies
    span = max(float(np.ptp(assay.ct_history or (assay.ct_low, assay.ct_high))), 16.0)
    lost = 1 - (1 - assay.dropout) * (1 - WRONG_WELL / 2)
    arrives = assay.sensitivity
    parts = []
    for false_read in strays:
        stray = min(0.9, assay.contamination + false_read) + WRONG_WELL / 2
        # Stray target only adds copies. Fewer than expected take a lost aliquot or a wrong well.
        otherwise = np.where(stronger, stray, (1 - arrives) / 2 + WRONG_WELL / 2) / span
        parts.append((1 - lost) * (1 - stray / 2) * arrives * sound + otherwise)
        parts.append(lost + (1 - lost) * (1 - stray) * (1 - arrives + arrives * undetected))
    table = np.vstack(parts)
    return np.log(table.astype(np.float32)), blur(table, round(_CELL_DOUBLINGS * 2**_AXIS.bits))
