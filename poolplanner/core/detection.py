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


def found_by_ct(assay: Assay, layout: Layout) -> tuple[Floats, Floats]:
    """Own Cts from weak to strong, and the share of such positives that are called or marked for retest.

    A pool shows a positive, is clear, or is taken up by another positive and says nothing. A positive is missed
    if it shows nowhere and some pool is clear, or if it shows once and two are (one, if it has only two).
    """
    cts, pooled = np.arange(assay.ct_limit + 8, 5, -0.1), layout.degrees > 0
    sizes = np.bincount(layout.members, layout.pool_sizes[layout.member_pools], layout.sample_count)
    typical = np.rint(sizes[pooled] / layout.degrees[pooled]).astype(int)
    base = int(typical.max()) + 1
    kinds, counts = np.unique(layout.degrees[pooled].astype(int) * base + typical, return_counts=True)
    missed = np.zeros(len(cts))
    for kind, count in zip(kinds.tolist(), counts.tolist(), strict=True):
        degree, size = divmod(kind, base)
        free, works = (1 - assay.prevalence) ** (size - 1), assay.sensitivity * (1 - assay.dropout)
        shows = free * works * detection_chance(assay, copies_at(assay, cts) / size)
        clear, taken = free - shows, 1 - free
        nowhere = (1 - shows) ** degree - taken**degree
        too_few_clear = taken ** (degree - 1) + (
            (degree - 1) * clear * taken ** (degree - 2) if degree > 2 else 0
        )
        missed += count * (nowhere + degree * shows * ((1 - shows) ** (degree - 1) - too_few_clear))
    return cts, np.maximum.accumulate(1 - missed / counts.sum())
