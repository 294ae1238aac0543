"""How likely each well's reading is, given the load in it: all that the Bayesian decoder knows of a readout."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Flags, Floats, Indices

WRONG_WELL = 0.002
"""The chance allowed for a reading that has nothing to do with its pool, so that no data are impossible."""

LEVELS_PER_CELL = 8
"""Loads that vary lie on a grid of levels, and so many neighbours share a cell of the prior."""

Singles = NDArray[np.float32]

_DEVIATIONS = np.linspace(-8, 8, 1001)
_SHARES_BELOW = np.array([math.erfc(-deviation / math.sqrt(2)) / 2 for deviation in _DEVIATIONS])


@dataclass(frozen=True)
class Measured:
    """The wells that were read in a batch of runs. `runs` says whose each is, and ascends."""

    readings: Floats
    sizes: Indices
    replicates: Indices
    runs: NDArray[np.intp]
    run_count: int


@dataclass(frozen=True)
class Axis:
    """Columns for loads from 0 up: 2^`bits` to each doubling of load + `offset`, which is a power of 2.

    So they are evenly spaced below the offset and logarithmic above it, and a column is read off the bits
    of a float, which spares the sampler a logarithm.
    """

    offset: float
    bits: int

    @property
    def shift(self) -> int:
        return 52 - self.bits

    @property
    def first(self) -> int:
        return int(np.float64(self.offset).view(np.int64)) >> self.shift

    def columns(self, loads: Floats) -> NDArray[np.int64]:
        return (np.asarray(loads + self.offset).view(np.int64) >> self.shift) - self.first

    def middles(self, columns: NDArray[np.int64]) -> Floats:
        return ((2 * (columns + self.first) + 1) << (self.shift - 1)).view(np.float64) - self.offset

    def loads_up_to(self, most: float) -> Floats:
        """The load that each column stands for. The first is an empty well."""
        loads = self.middles(np.arange(int(self.columns(np.array(most))) + 1))
        loads[0] = 0.0
        return loads


@dataclass(frozen=True)
class Arrivals:
    """Where all positives are alike: each aliquot arrives with `chance`, and `table[row, c]` is the likelihood
    if c did. Belief propagation works on this."""

    table: Floats
    chance: float


@dataclass(frozen=True)
class Grid:
    """Where positives differ: their `loads`, ascending, and the `prior` chance of each cell of those.

    `blurred` is the likelihood, not its logarithm, as a load that is only known by its cell would have it.
    """

    loads: Floats
    prior: Floats
    blurred: Singles


@dataclass(frozen=True)
class Likelihood:
    """Well w's log-likelihood is in row `rows[w]` of `table`, in the column of its total load × `scale[w]`.

    `lit` wells speak for a positive more than against one. Adding `log_unit` turns the table's densities into
    those of the readings.
    """

    rows: NDArray[np.intp]
    table: Singles
    axis: Axis
    scale: Floats
    lit: Flags
    positives: Arrivals | Grid
    log_unit: Floats | float = 0.0

    def columns(self, totals: Floats) -> NDArray[np.int64]:
        """The columns for these total loads, whose last dimension is the wells'."""
        return np.minimum(self.axis.columns(totals * self.scale), self.table.shape[1] - 1)


Describe = Callable[[Measured], Likelihood]


@dataclass(frozen=True)
class Departure:
    """A way in which an assay may be worse than its `field` states, in `steps` that go further and further."""

    field: str
    steps: tuple[Describe, ...]


def blur(chances: Floats, columns: int) -> Singles:
    """Each row's running mean over so many columns, but for the empty well's."""
    reach = columns // 2
    sums = np.pad(chances, ((0, 0), (reach + 1, reach)), "edge").cumsum(axis=1, dtype=np.float64)
    means = np.maximum(
        (sums[:, 2 * reach + 1 :] - sums[:, : -2 * reach - 1]) / (2 * reach + 1), chances.min()
    )
    means[:, 0] = chances[:, 0]
    return np.asarray(means, np.float32)


def bell(distance: NDArray[np.floating], width: NDArray[np.floating] | float) -> Floats:
    """The normal density, kept clear of the tiny numbers that are slow to work with."""
    return np.asarray(
        np.exp(-0.5 * np.minimum(np.square(distance / width), 100)) / (width * np.sqrt(2 * np.pi))
    )


def normal_below(deviations: Floats) -> Floats:
    """The normal distribution function, within 10⁻⁵. It spares a printout the time that scipy takes to import."""
    return np.asarray(np.interp(deviations, _DEVIATIONS, _SHARES_BELOW))


def stray_classes(wells: Measured, false_positive: float) -> tuple[NDArray[np.intp], list[float]]:
    """Wells of about one size have the same chance of a false read: each well's class, and each class's chance."""
    if false_positive == 0 or len(wells.sizes) == 0:
        return np.zeros(len(wells.sizes), np.intp), [0.0]
    doublings, classes = np.unique(np.rint(np.log2(wells.sizes)), return_inverse=True)
    return classes, (1 - (1 - false_positive) ** 2**doublings).tolist()
