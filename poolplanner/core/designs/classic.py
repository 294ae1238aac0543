"""The layouts that labs know: Dorfman's groups, and rows and columns."""

import math

import numpy as np

from poolplanner.core.layout import Floats, Layout


def dorfman_layout(risks: Floats, pool_count: int, max_pool_size: int) -> Layout:
    """Each sample in one pool, with its neighbours where all have the same risk.

    The best group size goes as 1/√risk, so a sample takes up a share of a pool that goes as √risk.
    """
    order = np.argsort(-risks, kind="stable")
    roots, low, high = np.sqrt(risks[order]), 0.0, 1 / math.sqrt(risks.min())
    for _ in range(60):
        middle = (low + high) / 2
        too_few = np.clip(middle * roots, 1 / max_pool_size, 1).sum() < pool_count
        low, high = (middle, high) if too_few else (low, middle)
    shares = np.clip(high * roots, 1 / max_pool_size, 1)
    # A sample belongs to the pool that holds the point just past the middle of its share.
    pools = np.minimum((np.cumsum(shares) - 0.4999 * shares).astype(np.int64), pool_count - 1)
    return Layout.from_pairs(len(risks), pool_count, order, pools)


def grid_layout(sample_count: int, pool_count: int) -> Layout:
    """Each sample in a row and a column. No row is longer than the columns are many, so no two share both."""
    rows, samples = pool_count // 2, np.arange(sample_count)
    pools = np.concatenate((samples * rows // sample_count, rows + samples % (pool_count - rows)))
    return Layout.from_pairs(sample_count, pool_count, np.tile(samples, 2), pools)


def least_grid_pools(sample_count: int, max_pool_size: int) -> int:
    return max(math.ceil(2 * math.sqrt(sample_count)), 2 * math.ceil(sample_count / max_pool_size))
