"""From a plan and its readings to calls."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.decoders.dispatch import run_decoder
from poolplanner.core.decoders.fit import suspect_wells
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Floats, Layout
from poolplanner.core.virtual_lab import shows_target
from poolplanner.lab.run.calls import Calls, Notice
from poolplanner.lab.run.entries import Import, Reading
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.quality import Checked, calibrations, prepare_round
from poolplanner.lab.run.readings import reading_fault
from poolplanner.lab.run.retest import samples_of
from poolplanner.lab.run.round import Round
from poolplanner.words import listed
from poolplanner.workflow.anomalies import run_notices

# A retested sample follows its own well, unless both rounds together put it past these probabilities.
_STILL_POSSIBLE, _STILL_UNLIKELY = 0.2, 0.1


def decode(plan: Plan, values: ArrayLike, *, decoder: Decoder | None = None) -> Calls:
    """The calls for `values`: a float per pool, in the order of `plan.pool_ids`.

    nan is no reading and inf a Ct non-detect. Signals need the plan's typed calibration, or must be counts.
    """
    try:
        numbers = np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The values must be numbers: {error}.") from error
    if numbers.shape != (len(plan.pool_ids),):
        raise InputError(
            f"Expected {len(plan.pool_ids)} values, one per pool, but got the shape {numbers.shape}."
        )
    first, readings = plan.first, {}
    for name, position, value in zip(plan.pool_ids, plan.pool_positions, numbers.tolist(), strict=True):
        if fault := reading_fault(value, plan.reading_assay.readout, first.most_aliquots[name]):
            raise InputError(f"Pool {name}: {fault}. Use nan for a pool with no reading.")
        if not math.isnan(value):
            readings[position] = Reading(value)
    if not readings:
        raise InputError("No pool has a reading, so there is nothing to decode. Fill in the values first.")
    entry = Import((), {first.targets[0]: readings})
    return decode_plan(replace(plan, rounds=(replace(first, entries=(entry,), controls=()),)), decoder)


def decode_plan(plan: Plan, decoder: Decoder | None = None) -> Calls:
    """The calls from the stored readings of all rounds."""
    if plan.first.readings is None:
        raise InputError("The plan holds no readings yet. Import the results first.")
    assay, decoder = plan.reading_assay, decoder or plan.settings.decoder
    first = prepare_round(plan.first, plan.first.readings)
    calls = _calls(assay, decoder, first, plan.pool_ids)
    if len(plan.read_rounds) > 1:
        calls = _merged(plan, plan.read_rounds[-1], first, calls)
    return replace(calls, notices=(*calls.notices, *run_notices(plan, first, calls)))


def _calls(assay: Assay, decoder: Decoder, run: Checked, pool_ids: list[str]) -> Calls:
    estimate = run_decoder(decoder, run.layout, assay, run.readings[None])

    def only(values: Floats | None) -> Floats | None:
        return None if values is None else values[0].copy()

    positive, retest, own_ct = estimate.positive[0], estimate.retest[0], only(estimate.own_ct)
    suspect = suspect_wells(run.layout, assay, run.readings, estimate)
    return Calls(
        decoder,
        positive,
        retest,
        probability=only(estimate.probability),
        own_ct=own_ct,
        score=only(estimate.score),
        threshold=only(estimate.threshold),
        suspect_pools=tuple(pool_ids[pool] for pool in np.flatnonzero(suspect)),
        controls=run.controls,
        notices=run.notices,
    )


def _merged(plan: Plan, retest: Round, first: Checked, calls: Calls) -> Calls:
    """The final calls of both rounds."""
    assay, count = plan.reading_assay, len(plan.samples)
    assert plan.first.readings is not None and retest.readings is not None
    line = (
        calibrations(plan.first, plan.first.readings)[plan.first.pool_plates[0]]
        if assay.readout == "signal"
        else None
    )
    second = prepare_round(retest, retest.readings, line)
    members = np.array(samples_of(plan, retest))[second.layout.members]
    wells = second.layout.member_pools
    both = Checked(
        Layout.from_pairs(
            count,
            first.layout.pool_count + second.layout.pool_count,
            np.concatenate((first.layout.members, members)),
            np.concatenate((first.layout.member_pools, wells + first.layout.pool_count)),
        ),
        np.concatenate((first.readings, second.readings)),
        (*first.controls, *second.controls),
        (
            *first.notices,
            *(replace(notice, text=f"Retest round: {notice.text}") for notice in second.notices),
        ),
    )
    joint = _calls(assay, "bayes", both, plan.pool_ids + retest.pool_ids)
    assert joint.probability is not None
    alone = (second.layout.pool_sizes[wells] == 1) & ~np.isnan(second.readings[wells])
    retested, lit = np.zeros(count, bool), np.zeros(count, bool)
    retested[members[alone]], lit[members[alone]] = True, shows_target(assay, second.readings[wells[alone]])
    conflict = retested & np.where(
        lit, joint.probability < _STILL_UNLIKELY, joint.probability > _STILL_POSSIBLE
    )
    notices = both.notices
    if conflict.any():
        names = listed([plan.samples.ids[sample] for sample in np.flatnonzero(conflict)])
        notices += (Notice(f"The two rounds disagree about {names}, which must be tested again."),)
    base = joint if calls.decoder == "bayes" else calls
    return replace(
        base,
        positive=np.where(retested, np.where(conflict, joint.positive, lit), base.positive),
        retest=np.where(retested, conflict, base.retest),
        retested=retested,
        controls=both.controls,
        notices=notices,
    )
