"""Posterior probabilities and loads for qPCR, where a pool reads −log2(Σ load / Γ) plus noise."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.likelihood import WRONG_WELL
from poolplanner.core.decoders.sampler import Schedule, Target, sample_posterior, tabulated_ratios
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.statistics import most_likely_seen

SCHEDULE = Schedule(heats=(1.0, 0.75, 0.55, 0.4), sweeps=20, warm_up=1, most_rounds=30, most_moves=220_000)
LEAST_NOISE = 0.1

# Real plates stray from the inputs: some positives lie outside the stated range, some wells are noisier.
_OUT_OF_RANGE = 0.04
_NOISY_WELLS, _NOISY_FACTOR = 0.02, 3.0
_DETECTED, _NOT_DETECTED = 0, 1


def ct_posterior(layout: Layout, assay: Assay, cts: Floats, prevalence: Floats) -> tuple[Floats, Floats]:
    """Runs × samples of probabilities, and of own Cts (nan for samples that were never drawn positive)."""
    grid, load_prior = _load_grid(assay)
    step, noise = grid[1] - grid[0], max(assay.ct_noise, LEAST_NOISE)
    detected, blank = cts < assay.ct_cutoff, cts >= assay.ct_cutoff
    # The own Ct that a lone positive would need in order to give this reading, or to reach the cutoff.
    undiluted = np.where(detected, cts, assay.ct_cutoff) - np.log2(np.maximum(layout.pool_sizes, 1))
    # Whole-number loads keep the sampler's running sums exact.
    unit_ct = grid[-1] + 7
    reach = math.ceil(1.2 * noise / step)
    weakest_pool = _largest_per_sample(layout, np.where(detected, undiluted, grid[0]))
    likely = np.rint((weakest_pool - 0.4 * noise - grid[0]) / step).clip(reach, len(grid) - 1 - reach)
    rows = np.where(detected, _DETECTED, np.where(blank, _NOT_DETECTED, -1)).astype(np.int32)
    scale, loads = 2.0 ** (undiluted - unit_ct), np.rint(2.0 ** (unit_ct - grid))

    hits, misses = layout.sample_sums(detected), layout.sample_sums(blank)
    lost = _loss_rate(assay)
    unseen = load_prior[grid > assay.ct_cutoff - math.log2(layout.pool_sizes.max())].sum()
    odds = (prevalence / (1 - prevalence))[:, None] * (unseen + (1 - unseen) * lost**misses)
    probability, own_ct = np.ascontiguousarray(odds / (1 + odds)), np.full(odds.shape, np.nan)

    def sample(runs: Flags, candidates: Flags) -> None:
        centres = np.ascontiguousarray(likely[runs], np.int32)
        target = Target(
            rows[runs], _table(assay), prevalence[runs], loads, load_prior, scale[runs], centres, reach
        )
        drawn = probability[runs]
        own_ct[runs] = grid[0] + step * sample_posterior(layout, target, SCHEDULE, candidates[runs], drawn)
        probability[runs] = drawn

    forgiven = max(1, most_likely_seen(int(layout.degrees.max()), lost, 0.003))
    candidates = (hits > 0) & (misses <= forgiven)
    sample(np.ones(len(cts), bool), candidates)
    # Detected pools that nobody explains point to a positive that lost more wells than were forgiven.
    unexplained = detected & (layout.pool_sums(probability) < 0.5)
    overlooked = (layout.sample_sums(unexplained) >= 2) & ~candidates
    if overlooked.any():
        sample(np.count_nonzero(overlooked, axis=1) > 0, candidates | overlooked)
    return probability, own_ct


def _largest_per_sample(layout: Layout, values: Floats) -> Floats:
    """Runs × samples of the largest of `values` (runs × pools) over each sample's pools, if it has any."""
    padded = np.pad(values[:, layout.sample_pools], ((0, 0), (0, 1)), constant_values=values.min())
    return np.maximum.reduceat(padded, layout.sample_start[:-1], axis=1)


def _loss_rate(assay: Assay) -> float:
    """The chance that a pool with one positive in it shows nothing."""
    return 1 - (1 - assay.dropout) * assay.sensitivity * (1 - WRONG_WELL / 2)


@lru_cache(maxsize=16)
def _load_grid(assay: Assay) -> tuple[Floats, Floats]:
    """Own Cts from strong to weak, and the prior chance of each."""
    noise = max(assay.ct_noise, LEAST_NOISE)
    weakest = min(assay.ct_cutoff, assay.ct_high + 13)
    grid = np.arange(min(assay.ct_low - 3 * noise, max(5.0, weakest - 36)), weakest + noise, noise / 4)
    stated = ndtr((grid - assay.ct_low) / noise + 1) - ndtr((grid - assay.ct_high) / noise - 1)
    return grid, (1 - _OUT_OF_RANGE) * stated / stated.sum() + _OUT_OF_RANGE / len(grid)


@lru_cache(maxsize=16)
def _table(assay: Assay) -> Floats:
    """Log-likelihoods of a Ct and of a non-detect, by the pool's load over that of the reading or the cutoff."""
    noise, lost = max(assay.ct_noise, LEAST_NOISE), _loss_rate(assay)
    cycles = np.log2(tabulated_ratios())
    stray = min(0.5, assay.contamination + 32 * assay.false_positive) + WRONG_WELL / 2
    span = max(assay.ct_high - assay.ct_low, 10.0)

    def bell(width: float) -> Floats:
        return np.exp(-0.5 * (cycles / width) ** 2) / (width * math.sqrt(2 * math.pi))

    scatter = (1 - _NOISY_WELLS) * bell(noise) + _NOISY_WELLS * bell(_NOISY_FACTOR * noise)
    scatter[0] = 0.0  # The first column stands for an empty pool.
    # Stray target only adds load. Less than expected takes a lost aliquot or a wrong well.
    otherwise = np.where(cycles < 0, stray, (1 - assay.sensitivity) / 2 + WRONG_WELL / 2) / span
    below_cutoff = ndtr(-cycles / noise)
    return np.log([(1 - lost) * scatter + otherwise, lost + (1 - lost) * (1 - stray) * below_cutoff])
