"""From signals to counts: signal = blank + unit × count."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Floats, Indices
from poolplanner.core.readouts.likelihood import Measured
from poolplanner.core.readouts.strengths import learnt_scale

_ROUNDS = 20


@dataclass(frozen=True)
class Calibration:
    """A line from a blank alone has an empty well's standard deviation as the pools show it (`noise`), and how
    far from the blank a clean one may read (`slack`)."""

    blank: float
    unit: float
    noise: float = 0.0
    slack: float = 0.0

    def counts(self, signals: Floats) -> Floats:
        return (signals - self.blank) / self.unit


def tolerance(assay: Assay, level: float | Floats) -> Floats:
    """How far, in counts, a control of this level may read from it."""
    return np.asarray(max(0.5, 4 * assay.signal_noise) + 0.1 * level)


def fit_controls(assay: Assay, points: Sequence[tuple[int, float]]) -> Calibration | None:
    """The line through the most of these (level, signal) controls, or None if none of them rises."""
    levels, signals = np.array(points, np.float64).reshape(-1, 2).T
    best: tuple[int, float, Calibration] | None = None
    # A handful of pairs is enough to outvote a failed control, however many plates there are.
    for (level, signal), (other_level, other_signal) in combinations(points[:20], 2):
        if level == other_level or (unit := (other_signal - signal) / (other_level - level)) <= 0:
            continue
        agree = np.abs(Calibration(signal - unit * level, unit).counts(signals) - levels) <= tolerance(
            assay, levels
        )
        line = _least_squares(levels[agree], signals[agree], np.ones(agree.sum()))
        error = float(np.square(line.counts(signals[agree]) - levels[agree]).sum())
        if line.unit > 0 and (best is None or (agree.sum(), -error) > best[:2]):
            best = int(agree.sum()), -error, line
    return None if best is None else best[2]


def refine(
    assay: Assay, line: Calibration, points: Sequence[tuple[int, float]], pools: Floats
) -> Calibration:
    """A few controls leave the blank uncertain by most of the noise. The pools, whose counts are whole
    numbers, pin it down: expectation-maximisation, anchored by the controls that fit."""
    levels, signals = np.array(points, np.float64).reshape(-1, 2).T
    agree = np.abs(line.counts(signals) - levels) <= tolerance(assay, levels)
    pools = pools[~np.isnan(pools)]
    counts, noise = np.arange(9.0), max(assay.signal_noise, 0.1)
    shares = 0.5**counts
    for _ in range(_ROUNDS):
        weights = shares * np.exp(-0.5 * ((line.counts(pools)[:, None] - counts) / noise) ** 2)
        # The floor takes the weight off wells that are near no count at all.
        weights /= weights.sum(axis=1, keepdims=True) + 1e-4
        shares = (weights.sum(axis=0) + 0.5**counts) / (len(pools) + 2)
        line = _least_squares(
            np.concatenate((levels[agree], np.tile(counts, len(pools)))),
            np.concatenate((signals[agree], np.repeat(pools, len(counts)))),
            np.concatenate((np.ones(agree.sum()), weights.ravel())),
        )
    return line


def blank_of(negatives: Sequence[float], pools: Floats, slack: float) -> float:
    """The mean of the negative controls, but for any that is over `slack` above the plate's emptiest wells."""
    wells = np.concatenate((negatives, pools[~np.isnan(pools)]))
    floor = np.median(wells[wells <= wells.min() + 1.25 * slack])
    return fmean([signal for signal in negatives if signal <= floor + slack] or [min(negatives)])


def learnt_line(assay: Assay, net: Floats, sizes: Indices, replicates: Indices) -> Calibration:
    """Where positives differ in strength: what pools' signals above the blank say of a typical one."""
    read = ~np.isnan(net)
    wells = Measured(net[read], sizes[read], replicates[read], np.zeros(int(read.sum()), np.intp), 1)
    scale = learnt_scale(assay, wells)
    return Calibration(0.0, float(scale.unit[0]), float(scale.noise[0]))


def _least_squares(levels: Floats, signals: Floats, weights: Floats) -> Calibration:
    level, signal = np.average(levels, weights=weights), np.average(signals, weights=weights)
    unit = (weights * (levels - level) * (signals - signal)).sum() / (weights * (levels - level) ** 2).sum()
    return Calibration(float(signal - unit * level), float(unit))
