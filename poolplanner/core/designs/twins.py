"""Samples that no reading can tell apart."""

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Flags, Layout


def twin_groups(layout: Layout, read: Flags | None = None) -> NDArray[np.intp]:
    """A group number per sample, shared by the samples that are in the same pools (of those `read`)."""
    # Sums of random 64-bit keys differ for different sets of pools, but for a chance of 2⁻⁶⁴ a pair.
    keys = np.random.default_rng(0).integers(0, 2**64, layout.pool_count, np.uint64)
    if read is not None:
        keys[~read] = 0
    signatures = np.zeros(layout.sample_count, np.uint64)
    np.add.at(signatures, layout.members, keys[layout.member_pools])
    return np.unique(signatures, return_inverse=True)[1]
