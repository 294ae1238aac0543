"""The best pool size for Dorfman's groups and for a grid."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.search.probing import Candidate, Prober
from poolplanner.core.streams import Stream, generator
from poolplanner.core.virtual_lab import draw_readings

_WELLS_DRAWN = 4000
# Smaller pools may keep a promise that dilution or stray target breaks. Each try has so many times the pools.
_MORE_POOLS = 1.5


def best_pool_count(prober: Prober, *, simulate: bool = True) -> int:
    """The pools that take the fewest wells on average, or more of them if only that keeps the promise."""
    family, size = prober.family, prober.family.max_pool_size
    priors, least = prober.procedure.priors(family.sample_count), family.least_pools(size)
    counts, most = [least], max(least, prober.most)
    while counts[-1] < most:
        counts.append(min(most, max(counts[-1] + family.channels, prober.rounded(1.03 * counts[-1]))))
    best, fewest = least, np.inf
    for pools in counts:
        if pools > fewest:
            break
        wells = expected_wells(family.layout(pools).without_empty_pools(), prober.procedure.assay, priors)
        if wells < fewest:
            best, fewest = pools, wells
    pools = best
    while simulate and pools <= prober.most / 2:
        if prober.passes(Candidate(pools, size)):
            return pools
        pools = max(pools + family.channels, prober.rounded(_MORE_POOLS * pools))
    return best


def expected_wells(layout: Layout, assay: Assay, priors: Floats) -> float:
    """The pools, and a well for each sample whose pools all show target. No two samples may share two pools."""
    shown, stray = showing_chances(assay, int(np.median(layout.pool_sizes)))
    quiet = np.log1p(-shown * priors)
    pool_quiet = np.bincount(layout.member_pools, quiet[layout.members]) + np.log1p(-min(stray, 0.999))
    lit_by_others = -np.expm1(pool_quiet[layout.member_pools] - quiet[layout.members])

    def in_all_pools(chances: Floats) -> Floats:
        return np.exp(np.bincount(layout.members, np.log(np.maximum(chances, 1e-300)), layout.sample_count))

    if_positive, if_negative = (
        in_all_pools(1 - (1 - shown) * (1 - lit_by_others)),
        in_all_pools(lit_by_others),
    )
    return layout.pool_count + float(priors @ if_positive + (1 - priors) @ if_negative)


def showing_chances(assay: Assay, pool_size: int) -> tuple[float, float]:
    """How often a pool of this size shows target with one positive in it, and with none."""
    pools = Layout.from_pairs(
        2 * pool_size, 2, np.arange(2 * pool_size), np.arange(2 * pool_size) // pool_size
    )
    truth = np.broadcast_to(np.arange(2 * pool_size) == 0, (_WELLS_DRAWN, 2 * pool_size))
    readings = draw_readings(pools, assay, truth, generator(0, Stream.BASELINE))
    with_one, with_none = assay.model.shows_target(assay, readings).mean(axis=0).tolist()
    return with_one, with_none
