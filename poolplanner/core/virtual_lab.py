"""Drawing positives, their loads, and the readings that they would give."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Flags, Floats, Indices, Layout
from poolplanner.core.readouts.model import Contents


def draw_positives(
    runs: int,
    sample_count: int,
    prevalence: float,
    rng: np.random.Generator,
    fixed: int | None = None,
    risks: Floats | None = None,
) -> Flags:
    """Runs × samples: each sample positive by chance, or exactly `fixed` of them in every run.

    `risks` gives each sample a chance of its own, in place of the `prevalence`.
    """
    chances = np.asarray(prevalence if risks is None else risks)
    if fixed is None:
        return rng.random((runs, sample_count), np.float32 if chances.min() > 1e-4 else np.float64) < chances
    if risks is None:
        return rng.permuted(np.tile(np.arange(sample_count) < fixed, (runs, 1)), axis=1)
    # The first to ring, of clocks that run at the speed of each sample's odds.
    rings = rng.exponential((1 - chances) / chances, (runs, sample_count))
    return rings.argsort(axis=1).argsort(axis=1) < fixed


def draw_loads(assay: Assay, truth: Flags, rng: np.random.Generator) -> Floats:
    """Runs × samples of what an aliquot brings to a well, in whichever round: 0 for a negative."""
    loads = np.zeros(truth.shape)
    loads[truth] = assay.model.draw_loads(assay, int(np.count_nonzero(truth)), rng)
    return loads


def draw_readings(
    layout: Layout,
    assay: Assay,
    truth: Flags | Floats,
    rng: np.random.Generator,
    replicates: NDArray[np.integer] | int = 1,
) -> Floats:
    """Runs × pools of readings as the decoders take them, so signals come calibrated to counts.

    `truth` is who is positive, or their loads where these must last for another round.
    """
    shape = len(truth), layout.pool_count
    places = np.flatnonzero(truth)
    if truth.dtype == bool:
        loads = assay.model.draw_loads(assay, len(places), rng)
    else:
        loads = truth.ravel()[places].astype(np.float64)
    runs, samples = np.divmod(places, layout.sample_count)
    owners, transfers = layout.transfers_of(samples)
    wells = runs[owners] * layout.pool_count + layout.sample_pools[transfers]
    return _measure(assay, wells, loads[owners], np.broadcast_to(layout.pool_sizes, shape), replicates, rng)


def draw_later_readings(
    layout: Layout, runs: NDArray[np.integer], assay: Assay, loads: Floats, rng: np.random.Generator
) -> Floats:
    """A reading per pool of `layout`, where pool a is made in run `runs[a]` alone."""
    brought = loads[runs[layout.member_pools], layout.members]
    return _measure(assay, layout.member_pools[brought > 0], brought[brought > 0], layout.pool_sizes, 1, rng)


def _measure(
    assay: Assay,
    wells: NDArray[np.integer],
    loads: Floats,
    sizes: Indices,
    replicates: NDArray[np.integer] | int,
    rng: np.random.Generator,
) -> Floats:
    """The readings of wells of these `sizes`, given the well and the load of each positive aliquot."""
    survives = rng.random(len(wells)) < assay.sensitivity
    load = np.bincount(wells, loads * survives, sizes.size).reshape(sizes.shape).astype(np.float64)
    stray = np.zeros(sizes.shape)
    if assay.false_positive:
        negatives = sizes - np.bincount(wells, minlength=sizes.size).reshape(sizes.shape)
        stray += rng.binomial(negatives, assay.false_positive)
    return assay.model.measure(assay, Contents(load, stray, sizes, replicates), rng)
