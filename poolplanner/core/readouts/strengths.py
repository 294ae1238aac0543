"""The likelihood of a signal where each positive has a strength of its own, and the scale that a run shows."""

import math
from dataclasses import dataclass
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
    stray_classes,
)

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

LEAST_NOISE = 0.05
PIPETTING = 0.05
"""The scatter that grows with the signal, as a share of it."""

# Signals are tabulated in standard deviations of a blank well.
_AXIS, _LOWEST, _HIGHEST = Axis(8.0, 6), -6.0, 2.0**15
_CELLS, _GRAIN = 40, 2.0**-30
_ANY_STRENGTH = 0.03
_NOISY_WELLS, _NOISY_FACTOR = 0.03, 2.5
# Cells and antibodies seldom add up exactly: a well saturates, or its members compete.
_UNEVEN_WELLS, _UNEVEN_SCATTER = 0.45, 0.25
_ROUNDS, _WELLS_A_POSITIVE = 16, 5
# By how much the stated noise may be off, as standard deviations of its logarithm.
_ABOUT_RIGHT, _FAR_OUT = 0.15, 2.0


@dataclass(frozen=True)
class Scale:
    """By run: what an empty well reads, its standard deviation, and what a typical positive adds."""

    baseline: Floats
    noise: Floats
    unit: Floats


def stated_scale(assay: "Assay", wells: Measured) -> Scale:
    ones = np.ones(wells.run_count)
    return Scale(0 * ones, max(assay.signal_noise, LEAST_NOISE) * ones, ones)


def learnt_scale(assay: "Assay", wells: Measured) -> Scale:
    """Expectation-maximisation over two kinds of well: empty ones, and those with some positive."""
    signals, runs, stated = wells.readings, wells.runs, max(assay.signal_noise, LEAST_NOISE)

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(runs, values, wells.run_count), np.float64)

    above = np.maximum(signals, 0)
    # A start among the larger signals, which a single wild one does not decide.
    unit = np.square(total(above) / np.maximum(total(np.sqrt(above)), 1e-150))
    unit = np.where(unit > 0, unit, np.maximum(total(np.abs(signals)), 1.0))
    noise, baseline = min(stated, 0.3) * unit, np.zeros(wells.run_count)
    expected = wells.sizes * assay.prevalence
    filled = -np.expm1(-expected)
    crowding, odds = np.log(expected / filled), np.minimum(filled, 0.8) / (1 - np.minimum(filled, 0.8))
    busier = np.ones(wells.run_count)
    for _ in range(_ROUNDS):
        net = signals - baseline[runs]
        size = np.maximum(net, 1e-3 * noise[runs])
        strength = np.log(size) - crowding
        width = np.sqrt(assay.signal_spread**2 + 0.1 + np.square(noise / unit))[runs]
        prior = odds * busier[runs]
        full = prior * (bell(strength - np.log(unit)[runs], width) + 0.01 * (net > noise[runs])) / size
        empty = bell(net, noise[runs] / np.sqrt(wells.replicates))
        lit = np.where(net > 0, full / (full + empty), 0.0)
        busier *= (total(lit) + 1) / (total(prior / (1 + prior)) + 1)
        weight = (1 - lit) * wells.replicates
        # A blank is itself a reading or two, so it may be off by about the noise.
        baseline = np.clip(total(weight * signals) / (total(weight) + 4), -3 * noise, noise)
        squares = total(weight * np.square(signals - baseline[runs])) + 0.5 * np.square(stated * unit)
        noise = np.sqrt(squares / (total(1 - lit) + 0.5))
        unit = _typical_strength(total(lit * strength), total(lit), noise / stated, assay.signal_spread)
        # Or a run without positives could be taken for one whose positives are lost in the noise.
        unit = np.maximum(unit, noise / max(1.5 * stated, 0.3))
        noise = np.maximum(noise, 0.02 * unit)
    return Scale(baseline, noise, unit)


def _typical_strength(logs: Floats, lit: Floats, implied: Floats, spread: float) -> Floats:
    """From the summed log-strengths of so many `lit` wells, and the strength `implied` by the stated noise.

    A run has too few positives to show it well. The stated noise is often about right and sometimes far out,
    so it counts for as much as the two agree.
    """
    gap = np.log(implied) - logs / np.maximum(lit, 1e-9)
    variance = (spread**2 + 0.05) * _WELLS_A_POSITIVE / np.maximum(lit, 1e-9)
    right, far_out = (bell(gap, np.sqrt(variance + width**2)) for width in (_ABOUT_RIGHT, _FAR_OUT))
    doubts = [width**2 / (variance + width**2) for width in (_ABOUT_RIGHT, _FAR_OUT)]
    return np.asarray(
        implied * np.exp(-gap * (2 * right * doubts[0] + far_out * doubts[1]) / (2 * right + far_out))
    )


def strength_likelihood(
    assay: "Assay", wells: Measured, scale: Scale | None = None, scatter: float = PIPETTING
) -> Likelihood:
    """Loads are in typical positives. Without a `scale`, each run's own is learnt."""
    scale = scale or learnt_scale(assay, wells)
    loads, prior = _grid(assay.signal_spread)
    noise, unit = scale.noise[wells.runs] / np.sqrt(wells.replicates), scale.unit[wells.runs]
    # A reading beyond the grid is as good as one at its end.
    net = np.minimum(wells.readings - scale.baseline[wells.runs], unit * loads[-LEVELS_PER_CELL])
    deviations = np.clip(net / noise, _LOWEST, _HIGHEST)
    classes, strays = stray_classes(wells, assay.false_positive)
    cell = math.log2(loads[LEVELS_PER_CELL] / loads[0])
    table, blurred = _tables(assay.sensitivity, tuple(strays), scatter, round(cell * 2**_AXIS.bits))
    rows = (
        classes * (len(table) // len(strays)) + _AXIS.columns(deviations) - _AXIS.columns(np.array(_LOWEST))
    )
    grid = Grid(loads, prior, blurred)
    return Likelihood(rows, table, _AXIS, unit / noise, deviations > 1.5, grid, -np.log(noise))


@lru_cache(maxsize=16)
def _grid(spread: float) -> tuple[Floats, Floats]:
    """The levels of a positive's strength, and the prior chance of each cell of them."""
    # The typical strength is only known from the run's few positives.
    width = math.sqrt(1.2 * spread**2 + 0.15**2)
    reach = min(3 * width + 1.3, 7)
    logs = np.linspace(-reach, reach, _CELLS * LEVELS_PER_CELL)
    shape = bell(logs, width).reshape(_CELLS, -1).sum(axis=1)
    prior = (1 - _ANY_STRENGTH) * shape / shape.sum() + _ANY_STRENGTH / _CELLS
    return np.rint(np.exp(logs) / _GRAIN) * _GRAIN, prior


@lru_cache(maxsize=12)
def _tables(arrives: float, strays: tuple[float, ...], scatter: float, cell: int) -> tuple[Singles, Singles]:
    """For each chance of a false read, a row for each signal: as logarithms, and blurred over a `cell`."""
    lowest, highest = _AXIS.columns(np.array([_LOWEST, _HIGHEST]))
    signals, loads = _AXIS.middles(np.arange(lowest, highest + 1))[:, None], _AXIS.loads_up_to(2 * _HIGHEST)

    def around(expected: Floats) -> Floats:
        width = np.hypot(1, scatter * expected).astype(np.float32)
        distance = (signals - expected).astype(np.float32)
        sound, noisy = bell(distance, width), bell(distance, _NOISY_FACTOR * width)
        uneven = bell(distance, np.hypot(width, _UNEVEN_SCATTER * expected).astype(np.float32))
        return (1 - _NOISY_WELLS - _UNEVEN_WELLS) * sound + _NOISY_WELLS * noisy + _UNEVEN_WELLS * uneven

    # A lost aliquot leaves nothing of a lone positive, and some part of the load of several.
    partly = ((signals > 0) & (signals < loads) & (loads > 3)) / np.maximum(loads, 3)
    sound = arrives * around(loads) + (1 - arrives) * (around(np.zeros(1)) + 0.4 * partly)
    anything = 1 / (np.abs(signals) + 3)
    table = np.vstack(
        [
            (1 - stray) * sound + (WRONG_WELL / 4 + stray / 2 * (signals > loads)) * anything
            for stray in strays
        ]
    )
    return np.log(table.astype(np.float32)), blur(table, cell)
