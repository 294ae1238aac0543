"""Samples, and what four kinds of instrument read from pools of them, aliquot by aliquot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np


def clinical_cts(rng, count):
    """Own Cts with the median, the late tail and the range of 1,632 SARS-CoV-2 positives.

    Those are from OncoRNALab/covidpooling. The three points between the earliest Ct and the median are a guess.
    """
    shares = [0, 0.02, 0.1, 0.25, 0.5, 0.73, 0.95, 1]
    return np.interp(rng.random(count), shares, [9.8, 14, 18.5, 23.3, 28.8, 32, 35.7, 36.9])


def uniform_cts(earliest, latest):
    return lambda rng, count: rng.uniform(earliest, latest, count)


_STRONG_TO_WEAK = uniform_cts(16, 32)


@dataclass(frozen=True, kw_only=True)
class Instrument:
    """A positive's aliquot arrives with chance `sensitivity`; a negative's acts as one with `false_positive`."""

    sensitivity: float = 1.0
    false_positive: float = 0.0

    def samples(self, rng, count, risk=None, *, runs=None, positives=None):
        """How much target each sample has. `risk` is one chance or one a sample; or fix the `positives`."""
        shape = (runs or 1, count)
        if positives is None:
            has_it = rng.random(shape) < np.asarray(risk)
        else:
            has_it = np.array([rng.permutation(count) < positives for _ in range(shape[0])])
        amounts = np.zeros(shape)
        amounts[has_it] = self.amounts(rng, has_it.sum())
        return amounts if runs else amounts[0]

    def read(self, rng, matrix, amounts):
        """A value for each row of `matrix` (pools × samples, dense or sparse), for one run or for each."""
        pools, members = matrix.nonzero()
        sizes = np.bincount(pools, minlength=matrix.shape[0])
        values = []
        for run in np.atleast_2d(amounts):
            aliquots = run[members]
            real = np.flatnonzero(aliquots)
            aliquots[real[rng.random(len(real)) >= self.sensitivity]] = 0
            if self.false_positive:
                false = (run[members] == 0) & (rng.random(len(members)) < self.false_positive)
                aliquots[false] = self.amounts(rng, false.sum())
            values.append(self.values(rng, np.bincount(pools, aliquots, len(sizes)), sizes))
        return np.array(values) if np.ndim(amounts) == 2 else values[0]

    def control(self, rng, level, pool_size=32):
        """What a control reads that stands for `level` positives."""
        return self.values(rng, np.array([level * self.control_amount()]), np.array([pool_size]))[0]

    def amounts(self, rng, count):
        return np.ones(count)

    def control_amount(self):
        return 1.0

    def values(self, rng, totals, sizes):
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Counter(Instrument):
    sensitivity: float = 0.95

    def values(self, rng, totals, sizes):
        return totals.astype(float)


@dataclass(frozen=True, kw_only=True)
class PlateReader(Instrument):
    """`noise` is a well's, in units. With `replicates`, a value is a row of that many wells of the same pool."""

    sensitivity: float = 0.95
    blank: float = 0.0
    unit: float = 1.0
    noise: float = 0.2
    spread: float = 0.0
    replicates: int | None = None

    def amounts(self, rng, count):
        return np.exp(self.spread * rng.standard_normal(count))

    def values(self, rng, totals, sizes):
        wells = totals[:, None] + self.noise * rng.standard_normal((len(totals), self.replicates or 1))
        return self.blank + self.unit * (wells if self.replicates else wells[:, 0])


@dataclass(frozen=True, kw_only=True)
class YesNo(Instrument):
    """A well fails with chance `dropout`, and takes up one positive aliquot with chance `contamination`."""

    dropout: float = 0.01
    contamination: float = 0.01

    def after_accidents(self, rng, totals):
        splashed = np.flatnonzero(rng.random(len(totals)) < self.contamination)
        totals = totals.astype(float)
        totals[splashed] += self.amounts(rng, len(splashed))
        totals[rng.random(len(totals)) < self.dropout] = 0
        return totals

    def values(self, rng, totals, sizes):
        return np.sign(self.after_accidents(rng, totals))


@dataclass(frozen=True, kw_only=True)
class Qpcr(YesNo):
    """An amount is (1 + E)^−Ct. With no `limit`, wells hold so many copies that none is lost by chance."""

    own_cts: Callable = _STRONG_TO_WEAK
    noise: float = 0.3
    limit: float | None = 37.0
    efficiency: float = 1.0
    cutoff: float = 40.0
    control_ct: float = 24.0

    def amount_at(self, ct):
        return (1 + self.efficiency) ** -np.asarray(ct, float)

    def ct_at(self, amount):
        with np.errstate(divide="ignore"):
            return -np.log(amount) / np.log(1 + self.efficiency)

    def amounts(self, rng, count):
        return self.amount_at(self.own_cts(rng, count))

    def control_amount(self):
        return self.amount_at(self.control_ct)

    def values(self, rng, totals, sizes):
        diluted = self.after_accidents(rng, totals) / np.maximum(sizes, 1)
        if self.limit is not None:
            one_copy = self.amount_at(self.limit) / 3
            diluted = one_copy * rng.poisson(diluted / one_copy)
        cts = self.ct_at(diluted) + self.noise * rng.standard_normal(len(totals))
        return np.where(cts < self.cutoff, cts, np.inf)
