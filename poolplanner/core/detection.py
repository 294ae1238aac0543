"""How weak a positive can be before its pools no longer show it. Nothing here is simulated or compiled."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.readouts.copies import copies_at, detection_chance, stated_cts


def share_lost(assay: Assay, pool_size: int, degree: int) -> float:
    """The share of positives that show in none of their pools for want of copies, whatever the decoder."""
    if not assay.model.has_non_detects:
        return 0.0
    shown = detection_chance(assay, copies_at(assay, stated_cts(assay)) / pool_size)
    return float(np.mean((1 - shown) ** degree))


def weakest_found(assay: Assay, layout: Layout, shares: tuple[float, ...]) -> Floats | None:
    """For each share, the own Ct at which so many positives are found. None for a readout without Cts.

    A positive counts as found if it shows in two of its pools, or in its only one: one well alone among
    several that are clear is more often a contamination. Other positives are taken to be out of its way.
    """
    if not assay.model.has_non_detects or layout.transfer_count == 0:
        return None
    cts = np.arange(assay.ct_limit + 8, 0, -0.05)
    pooled = layout.degrees > 0
    sizes = np.bincount(layout.members, layout.pool_sizes[layout.member_pools], layout.sample_count)
    typical = np.rint(sizes[pooled] / layout.degrees[pooled]).astype(int)
    base = int(typical.max()) + 1
    kinds, counts = np.unique(layout.degrees[pooled].astype(int) * base + typical, return_counts=True)
    found = np.zeros(len(cts))
    for kind, count in zip(kinds.tolist(), counts.tolist(), strict=True):
        degree, size = divmod(kind, base)
        shown = detection_chance(assay, copies_at(assay, cts) / size)
        just_one = degree * shown * (1 - shown) ** (degree - 1) if degree > 1 else 0.0
        found += (1 - (1 - shown) ** degree - just_one) * count / counts.sum()
    return np.asarray(np.interp(shares, np.maximum.accumulate(found), cts))
