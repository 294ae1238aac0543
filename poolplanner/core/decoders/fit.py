"""Which wells disagree with the calls."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.ct import LEAST_NOISE
from poolplanner.core.decoders.likelihood import likelihoods, read_chances
from poolplanner.core.layout import Flags, Floats, Layout

_CT_DEVIATIONS = 4.0
_MOST_COUNTS_TRIED = 16


def misfits(
    layout: Layout, assay: Assay, readings: Floats, positive: Flags, retest: Flags, own_ct: Floats | None
) -> Flags:
    """For one run, the pools that a sound well would not read so, whichever way the retests come out."""
    sure, possible = positive & ~retest, positive | retest
    if own_ct is not None:
        return _ct_misfits(layout, assay, readings, sure, possible, own_ct)
    tables = likelihoods(layout, assay, readings[None])
    # The more wells there are, the rarer a reading must be to stand out.
    rare = min(0.01, 0.1 / layout.pool_count)

    def fits(row: int, least: int, most: int) -> bool:
        size = int(tables.pool_size[row])
        counts = (*range(least, most, 1 + (most - least) // _MOST_COUNTS_TRIED), most)
        chances = (read_chances(size, count, assay.sensitivity, assay.false_positive) for count in counts)
        return any(chance @ tables.clean[row, : size + 1] > rare for chance in chances)

    least, most = layout.pool_sums(np.array([sure, possible])).astype(int).tolist()
    cases = list(zip(tables.rows[0].tolist(), least, most, strict=True))
    verdicts = {case: case[0] >= 0 and not fits(*case) for case in set(cases)}
    return np.array([verdicts[case] for case in cases])


def _ct_misfits(
    layout: Layout, assay: Assay, cts: Floats, sure: Flags, possible: Flags, own_ct: Floats
) -> Flags:
    # A sample to retest that has no estimate of its own could have any load.
    loads = 2.0 ** -np.nan_to_num(own_ct, nan=0.0)
    with np.errstate(divide="ignore"):
        totals = layout.pool_sums(np.array([loads * (sure & ~np.isnan(own_ct)), loads * possible]))
        latest, earliest = -np.log2(totals / np.maximum(layout.pool_sizes, 1))
    margin = _CT_DEVIATIONS * max(assay.ct_noise, LEAST_NOISE)
    detected = cts < assay.ct_cutoff
    return (np.minimum(cts, assay.ct_cutoff) > latest + margin) | detected & (cts < earliest - margin)
