"""Calling the samples from all rounds together, and laying out the next round.

`call_rounds` and `next_layout` serve a real run. They are made of the same steps that simulation applies to
whole batches of runs: `first_calls`, `retest_wells` and `final_calls`.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.decoders.dispatch import run_decoder
from poolplanner.core.decoders.estimate import Effort, Estimate, Later
from poolplanner.core.designs.retest import Wells, resolving_wells, worth_retesting
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.procedure import Procedure

# A retested sample follows its own well, unless all rounds together put it past these probabilities.
_STILL_POSSIBLE, _STILL_UNLIKELY = 0.2, 0.1


@dataclass(frozen=True)
class Assayed:
    """One round of a real run: its `layout` as pipetted, over all the run's samples, and a reading per pool.

    A pool without a reading has nan. `taken` marks the samples that the round was meant to hold, where a slip
    kept some out of the layout. `replicates` counts the wells behind each reading.
    """

    layout: Layout
    readings: Floats
    taken: Flags | None = None
    replicates: NDArray[np.integer] | None = None


@dataclass(frozen=True)
class Combined:
    """The calls of all rounds, as a batch of one run.

    `retested` marks the samples with a reading from a later round, and `disputed` those whose own well the
    rest contradicts. `together` has the pools of all rounds, one round after the other.
    """

    estimate: Estimate
    retested: Flags
    disputed: Flags
    together: Assayed


class CallsSoFar(Protocol):
    """One analyte's calls, with an entry per sample."""

    @property
    def retest(self) -> Flags: ...
    @property
    def probability(self) -> Floats | None: ...
    @property
    def own_ct(self) -> Floats | None: ...


def call_rounds(procedure: Procedure, rounds: Sequence[Assayed], effort: Effort = "plate") -> Combined:
    """The calls from these rounds, in the order they were made. A later round may be wholly unread."""
    first, together = rounds[0], _stacked(rounds)
    count = first.layout.sample_count
    retested, lit, dark, owed, designed = np.zeros((5, count), bool)
    for number, each in enumerate(rounds[1:], 2):
        # Only the last round that took a sample speaks for it. The others weigh in through its probability.
        taken = each.layout.degrees > 0 if each.taken is None else each.taken
        read, lit_now, dark_now = _own_wells(procedure, _as_later(each), 1)
        unread = each.layout.sample_sums(np.isnan(each.readings)[None])[0] > 0
        retested |= read[0]
        lit, dark = np.where(taken, lit_now[0], lit), np.where(taken, dark_now[0], dark)
        owed = np.where(taken, ~read[0] | (unread & ~lit & ~dark), owed)
        designed = np.where(taken, number == 2 and procedure.designs_retest, designed)

    readings = first.readings[None]
    if not retested.any():
        estimate = first_calls(procedure, first.layout, readings, effort, first.replicates)
        return Combined(replace(estimate, retest=estimate.retest | owed), retested, lit, together)
    joint = run_decoder(
        "bayes",
        together.layout,
        procedure.assay,
        together.readings[None],
        effort=effort,
        risks=procedure.risks,
        replicates=together.replicates,
    )
    base = joint
    if procedure.decoder != "bayes":
        base = first_calls(procedure, first.layout, readings, effort, first.replicates)
    base = _by_strategy(procedure, first.layout, readings, base)
    estimate, disputed = _settled(first.layout, base, joint, retested, lit, dark, designed)
    return Combined(replace(estimate, retest=estimate.retest | owed), retested, disputed[0], together)


def next_layout(
    procedure: Procedure, earlier: Sequence[Layout], calls: Sequence[CallsSoFar], added: Sequence[int] = ()
) -> Layout:
    """The round after the `earlier` ones, over all the run's samples. It has no pools if nobody needs it.

    It holds every sample that the `calls` of any analyte mark for retest. The `added` samples get a well of
    their own, since whoever adds one doubts what the probabilities say.
    """
    count = earlier[0].sample_count
    markings = np.sum([each.retest for each in calls], axis=0)
    alone = np.isin(np.arange(count), added)
    wells: Wells = []
    if len(earlier) > 1:
        alone |= markings > 0
    else:
        # Analytes that doubt the same sample share what is left of it.
        spare = spare_aliquots(procedure, earlier[0]) - alone
        spare //= np.maximum(markings, 1)
        alone |= (markings > 0) & (spare < 1)
        for each in calls:
            marked = each.retest & (spare > 0)
            own = retest_wells(procedure, earlier[0], marked, each.probability, each.own_ct, spare)
            wells += _not_among(own, wells)
    wells += _not_among([(sample,) for sample in np.flatnonzero(alone).tolist()], wells)
    return Layout.from_pools(count, sorted(wells))


def first_calls(
    procedure: Procedure,
    layout: Layout,
    readings: Floats,
    effort: Effort,
    replicates: NDArray[np.integer] | None = None,
) -> Estimate:
    """The calls from runs × pools of first-round readings. `retest` marks whom the next round takes."""
    estimate = run_decoder(
        procedure.decoder,
        layout,
        procedure.assay,
        readings,
        effort=effort,
        risks=procedure.risks,
        replicates=replicates,
    )
    if procedure.designs_retest:
        assert estimate.probability is not None
        return replace(estimate, retest=estimate.retest | worth_retesting(procedure, estimate.probability))
    return _by_strategy(procedure, layout, readings, estimate)


def spare_aliquots(procedure: Procedure, first: Layout) -> NDArray[np.int64]:
    """How many more wells each sample can go into."""
    plenty = np.iinfo(np.int32).max
    return (procedure.max_aliquots or plenty) - first.degrees.astype(np.int64)


def retest_wells(
    procedure: Procedure,
    first: Layout,
    marked: Flags,
    probability: Floats | None,
    own_ct: Floats | None,
    spare: NDArray[np.int64],
) -> Wells:
    """The second round of one run, for one analyte."""
    if procedure.designs_retest and probability is not None:
        return resolving_wells(procedure, first, marked, probability, own_ct, spare)
    return [(sample,) for sample in np.flatnonzero(marked).tolist()]


def final_calls(
    procedure: Procedure, layout: Layout, readings: Floats, first: Estimate, later: Later, effort: Effort
) -> Estimate:
    """The calls of a batch of runs that each had a second round, all of it read. `first` are their calls before."""
    joint = run_decoder(
        "bayes", layout, procedure.assay, readings, effort=effort, risks=procedure.risks, later=later
    )
    base = _by_strategy(procedure, layout, readings, joint) if procedure.decoder == "bayes" else first
    retested, lit, dark = _own_wells(procedure, later, len(readings))
    return _settled(layout, base, joint, retested, lit, dark, np.asarray(procedure.designs_retest))[0]


def _by_strategy(procedure: Procedure, layout: Layout, readings: Floats, estimate: Estimate) -> Estimate:
    """The strategies that labs know have rules of their own, which the probabilities only add to."""
    if procedure.strategy == "regular":
        return estimate
    shown = procedure.assay.model.shows_target(procedure.assay, readings)
    hits, misses = layout.sample_sums(shown), layout.sample_sums(~shown & ~np.isnan(readings))
    candidates = (hits > 0) & (misses == 0)
    if procedure.strategy == "individual":
        overruled = candidates != estimate.positive
        return replace(estimate, positive=candidates, retest=estimate.retest | overruled)
    return replace(estimate, retest=estimate.retest | candidates)


def _own_wells(procedure: Procedure, later: Later, runs: int) -> tuple[Flags, Flags, Flags]:
    """Runs × samples: who has a reading, and whose wells of their own all show target, or all show none."""
    layout, pools = later.layout, later.layout.member_pools
    read = ~np.isnan(later.readings)
    alone = read & (layout.pool_sizes == 1)
    shown = procedure.assay.model.shows_target(procedure.assay, later.readings)

    def in_any(wells: Flags) -> Flags:
        marks = np.zeros((runs, layout.sample_count), bool)
        marks[later.runs[pools[wells[pools]]], layout.members[wells[pools]]] = True
        return marks

    lit, dark = in_any(alone & shown), in_any(alone & ~shown)
    return in_any(read), lit & ~dark, dark & ~lit


def _settled(
    first: Layout, base: Estimate, joint: Estimate, retested: Flags, lit: Flags, dark: Flags, designed: Flags
) -> tuple[Estimate, Flags]:
    """`base` with the retested samples called anew, and which of them are disputed.

    The wells of a `designed` round are chosen to be read together, so there one well settles nothing alone.
    """
    assert joint.probability is not None
    disputed = lit & (joint.probability < _STILL_UNLIKELY) | dark & (joint.probability > _STILL_POSSIBLE)
    # A pool can call for a positive among its members without pointing at any one of them.
    unexplained = first.pool_sums(joint.probability * dark) > 0.5
    disputed |= dark & joint.retest & (first.sample_sums(unexplained) > 0)
    follows = (lit | dark) & ~disputed & ~designed
    positive = np.where(follows, lit, np.where(retested, joint.positive, base.positive))
    retest = ~follows & np.where(retested, joint.retest | disputed, base.retest)
    return replace(base, positive=positive, retest=retest), disputed


def _as_later(each: Assayed) -> Later:
    return Later(each.layout, np.zeros(each.layout.pool_count, np.intp), each.readings)


def _stacked(rounds: Sequence[Assayed]) -> Assayed:
    replicates = None
    if any(each.replicates is not None for each in rounds):
        replicates = np.concatenate(
            [
                np.ones(len(each.readings), int) if each.replicates is None else each.replicates
                for each in rounds
            ]
        )
    layout = Layout.stacked([each.layout for each in rounds])
    return Assayed(layout, np.concatenate([each.readings for each in rounds]), replicates=replicates)


def _not_among(wanted: Wells, made: Wells) -> Wells:
    """One well serves every analyte, so only a repeat makes the same well twice."""
    return list((Counter(wanted) - Counter(made)).elements())
