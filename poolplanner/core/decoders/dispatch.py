"""The decoders by name."""

from dataclasses import fields

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Effort, Estimate, Later
from poolplanner.core.decoders.threshold import decode_threshold
from poolplanner.core.layout import Floats, Layout


def run_decoder(
    decoder: Decoder,
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    effort: Effort = "plate",
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
    later: Later | None = None,
    rough: bool = False,
) -> Estimate:
    """Decode runs × pools of readings: counts, calibrated signals, Cts (inf for a non-detect), or 1 and 0.

    `risks` are the samples' priors, and `replicates` the wells that each pool's reading is the mean of.
    Only the Bayesian decoder can use them. Runs that have `later` wells always go to it.
    """
    assay.require_decoder(decoder)
    if later is not None:
        each = []
        for run, first in enumerate(readings):
            own = later.runs == run
            links = own[later.layout.member_pools]
            pools = (np.cumsum(own) - 1)[later.layout.member_pools[links]] + layout.pool_count
            both = Layout.from_pairs(
                layout.sample_count,
                layout.pool_count + int(own.sum()),
                np.concatenate((layout.members, later.layout.members[links])),
                np.concatenate((layout.member_pools, pools)),
            )
            each.append(decode_bayes(both, assay, np.concatenate((first, later.readings[own]))[None]))
        parts = ([getattr(one, field.name) for one in each] for field in fields(Estimate))
        return Estimate(*(None if part[0] is None else np.vstack(part) for part in parts))  # type: ignore[arg-type]
    if decoder == "bayes":
        return decode_bayes(layout, assay, readings, rough=rough or effort == "search")
    return decode_threshold(layout, assay, readings)
