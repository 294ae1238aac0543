"""Where a run's readings disagree with its calls, or with the assay as it was stated."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.efforts import WEIGHING
from poolplanner.core.decoders.estimate import Estimate
from poolplanner.core.decoders.evidence import LOOKS
from poolplanner.core.decoders.posterior import posterior
from poolplanner.core.decoders.priors import fitted_posterior, priors_of, quiet_days, raised
from poolplanner.core.decoders.wells import Wells
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.readouts.likelihood import Describe

# A well is suspect if some other content would make its reading this many times likelier than the calls do.
_SUSPECT = 330.0
# A departure is named if it makes the readings this many times likelier.
_DEPARTED = 25.0
# Stray reads are named on less, since a few of them pass for a firm positive and leave little else to see.
_SOONER = {"false_positive": 4.0}
_ANY_LOAD = 1e30


def suspect_wells(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    estimate: Estimate,
    *,
    replicates: NDArray[np.integer] | None = None,
) -> Flags:
    """For one run, the pools that a sound well would hardly read so, whichever way the retests come out."""
    sound = replace(assay, dropout=0.0, contamination=0.0)
    likelihood = assay.model.likelihood(sound, Wells.of(layout, readings[None], replicates))
    positive, retest = estimate.positive[0], estimate.retest[0]
    loads = np.ones(layout.sample_count) if estimate.load is None else estimate.load[0]
    sure = np.where(positive & ~retest, np.nan_to_num(loads), 0.0)
    possible = np.where(positive | retest, np.nan_to_num(loads, nan=_ANY_LOAD), 0.0)
    read = ~np.isnan(readings) & (layout.pool_sizes > 0)
    least, most = likelihood.columns(layout.pool_sums(np.array([sure, possible]))[:, read])
    table, rows = likelihood.table, likelihood.rows
    # A reading that no content explains is measured against one that is typical of the others.
    best = table.max(axis=1)[rows]
    bar = np.maximum(best, np.median(best) if len(best) else 0.0) - math.log(_SUSPECT)
    odd = table[rows, least] < bar
    for well in np.flatnonzero(odd).tolist():
        odd[well] = table[rows[well], least[well] : most[well] + 1].max() < bar[well]
    suspect = np.zeros(layout.pool_count, bool)
    suspect[read] = odd
    return suspect


def departures(
    layout: Layout,
    assay: Assay,
    readings: Floats,
    *,
    risks: Floats | None = None,
    replicates: NDArray[np.integer] | None = None,
) -> tuple[str, ...]:
    """The fields of `assay` that one run's readings show to be worse than stated, the clearest first."""
    wells, priors = Wells.of(layout, readings[None], replicates), priors_of(layout, assay, risks)
    if len(wells.runs) == 0:
        return ()
    stated, factors = fitted_posterior(wells, assay, priors, WEIGHING, LOOKS)
    # Or a rate other than the planned one would pass for a fault of the assay.
    if (factor := float(factors[0] * quiet_days(stated.probability, priors)[0][0])) != 1:
        priors = raised(priors, factor)
        stated = posterior(wells, assay.model.likelihood(assay, wells), priors, WEIGHING, LOOKS)

    def gain(describe: Describe) -> float:
        other = posterior(wells, describe(wells), priors, WEIGHING, LOOKS)
        assert other.log_evidence is not None and stated.log_evidence is not None
        return float(other.log_evidence[0] - stated.log_evidence[0])

    gains = {}
    for departure in assay.model.departures(assay, float(wells.sizes.mean())):
        best = 0.0
        for step in departure.steps:
            if (further := gain(step)) <= best:
                break
            best = further
        gains[departure.field] = best
    named = (field for field in gains if gains[field] > math.log(_SOONER.get(field, _DEPARTED)))
    return tuple(sorted(named, key=lambda field: -gains[field]))
