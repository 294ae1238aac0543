import numpy as np
import pytest

import poolplanner
from poolplanner.core.errors import InputError
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.slips import Slip
from poolplanner.workflow.decoding import decode_plan
from tests.helpers import clean_values, imported, make, measured, names, retested, well_table, with_values
from tests.helpers import slipped as with_slip

POSITIVES = {"S7": 21.0, "S60": 29.0}
READOUTS = ["count", "signal", "ct", "binary"]


def pools_of(plan, name):
    return [plan.pool_ids[pool] for pool in plan.layout.pools_of(plan.sample_ids.index(name))]


def quiet_pool(plan):
    return next(name for name in plan.pool_ids if name not in pools_of(plan, "S7") + pools_of(plan, "S60"))


@pytest.mark.parametrize("readout", READOUTS)
def test_clean_readings_give_clean_calls(readout):
    plan = measured(make(readout=readout), POSITIVES)
    calls = decode_plan(plan)
    assert (names(plan, calls.positive), names(plan, calls.retest), calls.warnings) == (["S7", "S60"], [], [])


def test_the_public_interface():
    plan = make(96, 70)
    values = plan.matrix @ np.isin(plan.sample_ids, ["S7"]).astype(float)
    values[values.argmin()] = np.nan
    bayes, threshold = (
        poolplanner.decode(plan, values),
        poolplanner.decode(plan, list(values), decoder="threshold"),
    )
    assert bayes.positive.dtype == bayes.retest.dtype == bool and bayes.probability[6] > 0.99
    assert (
        names(plan, bayes.positive) == names(plan, threshold.positive) == ["S7"]
        and threshold.probability is None
    )
    for bad, message in (
        ([0] * 3, "Expected 70 values"),
        ([99] * 70, "Pool P1: the count 99"),
        ([np.nan] * 70, "No pool has a reading"),
    ):
        with pytest.raises(poolplanner.InputError, match=message):
            poolplanner.decode(plan, bad)
    assert all(hasattr(poolplanner, name) for name in poolplanner.__all__)


def test_each_positives_own_ct_is_estimated():
    calls = decode_plan(measured(make(readout="ct"), POSITIVES))
    assert calls.own_ct[[6, 59]] == pytest.approx([21, 29], abs=0.3) and np.isnan(calls.own_ct[0])


@pytest.mark.parametrize(("readout", "wrong"), [("count", 3), ("signal", 4000), ("ct", 24.0)])
def test_a_wrong_well_is_named_and_changes_no_call(readout, wrong):
    plan = make(readout=readout)
    calls = decode_plan(measured(plan, POSITIVES, **{quiet_pool(plan): wrong}))
    assert (names(plan, calls.positive), calls.suspect_pools) == (["S7", "S60"], (quiet_pool(plan),))


@pytest.mark.parametrize(("readout", "nothing"), [("count", 0), ("ct", np.inf), ("binary", 0)])
def test_a_lost_well_loses_no_positive(readout, nothing):
    plan = make(readout=readout, sensitivity=1)
    lost = next(pool for pool in pools_of(plan, "S7") if pool not in pools_of(plan, "S60"))
    calls = decode_plan(measured(plan, POSITIVES, **{lost: nothing}))
    assert (names(plan, calls.positive), calls.suspect_pools) == (["S7", "S60"], (lost,))


def test_many_more_positives_than_planned():
    plan, many = make(96, 48), [f"S{number}" for number in range(3, 96, 7)]
    calls = decode_plan(measured(plan, many))
    assert names(plan, calls.positive) == many
    assert not calls.reportable and "unlike the plan: about 14 positives" in calls.warnings[0]


@pytest.mark.parametrize("decoder", ["bayes", "threshold"])
def test_a_sample_that_no_reading_covers_is_never_negative(decoder):
    plan = make(96, 70)
    unread = measured(plan, [], **dict.fromkeys(pools_of(plan, "S7")))
    empty = measured(with_slip(plan, Slip("empty_tube", 6, tuple(plan.layout.pools_of(6).tolist()))), [])
    for each in (unread, empty):
        calls = decode_plan(each, decoder)
        assert calls.call(6) == "Retest" and any("reached no pool" in warning for warning in calls.warnings)


def test_the_decoder_uses_the_layout_as_pipetted():
    plan = make(sensitivity=1)
    meant, landed = pools_of(plan, "S7")[0], quiet_pool(plan)
    slipped = measured(plan, ["S7"], **{meant: 0, landed: 1})
    assert set(decode_plan(slipped).suspect_pools) == {meant, landed}
    slip = Slip(
        "wrong_well", 6, (plan.pool_ids.index(meant),), plan.pool_positions[plan.pool_ids.index(landed)]
    )
    calls = decode_plan(with_slip(slipped, slip))
    assert (names(plan, calls.positive), calls.suspect_pools) == (["S7"], ())


def test_absent_controls_give_a_milder_warning():
    plan = make()
    calls = decode_plan(measured(plan, POSITIVES, **dict.fromkeys(control.id for control in plan.controls)))
    assert calls.reportable and "4 controls" in calls.warnings[0]


@pytest.mark.parametrize("decoder", ["bayes", "threshold"])
def test_noisy_signals_are_calibrated_plate_by_plate(decoder):
    plan, rng = make(200, 150, readout="signal", decoder=decoder), np.random.default_rng(0)
    values = clean_values(plan, POSITIVES)
    noisy = {
        name: (values[name] + rng.normal(0, 120)) * (3 if p.plate == "Pools 2" else 1)
        for p, name in plan.first.well_ids.items()
    }
    calls = decode_plan(with_values(plan, noisy))
    assert names(plan, calls.positive) == ["S7", "S60"] and calls.reportable


def test_one_bad_standard_fails_without_spoiling_the_calibration():
    plan = measured(make(readout="signal"), POSITIVES, **{"STD4-1": 100})
    calls = decode_plan(plan)
    assert names(plan, calls.positive) == ["S7", "S60"]
    assert [check.control.id for check in calls.controls if check.status == "failed"] == ["STD4-1"]


def test_signals_need_controls_or_typed_values():
    plan = measured(make(readout="signal", controls=False), POSITIVES)
    with pytest.raises(InputError, match="cannot be turned into counts"):
        decode_plan(plan)
    assert names(plan, decode_plan(plan.with_scale(ReadingScale(None, 120, 850))).positive) == ["S7", "S60"]


def test_the_ct_cutoff_can_be_changed_when_decoding():
    plan = measured(make(readout="ct"), POSITIVES)
    assert names(plan, decode_plan(plan.with_scale(ReadingScale(ct_cutoff=30))).positive) == ["S7"]
    with pytest.raises(InputError, match="does not apply"):
        make().with_scale(ReadingScale(ct_cutoff=30))


@pytest.mark.parametrize("readout", READOUTS)
def test_a_retest_settles_the_uncertain_samples(readout):
    plan = measured(make(48, 12, max_pool_size=4, readout=readout), {"S7": 25})
    first = decode_plan(plan)
    assert first.retest.sum() == 4 and first.retest[6]
    plan = retested(plan)
    assert plan.last.sample_ids == names(plan, first.retest)
    by_pool = "Pool,Value\n" + "\n".join(f"{k},{v}" for k, v in clean_values(plan.last, {"S7": 25}).items())
    final = decode_plan(imported(plan, by_pool))
    assert (names(plan, final.positive), final.retest.any(), final.retested.sum()) == (["S7"], False, 4)


def test_rounds_that_disagree_leave_the_sample_to_retest():
    plan = measured(make(), ["S7"])
    with pytest.raises(InputError, match="No sample needs a retest"):
        retested(plan)
    plan = retested(plan, include_positives=True)
    calls = decode_plan(measured(plan, []))
    assert calls.call(6) == "Retest" and "disagree about S7" in calls.warnings[0]


def test_a_ct_at_the_cutoff_is_a_non_detect():
    plan = make(readout="ct")
    values = {name: min(value, 40) for name, value in clean_values(plan, POSITIVES).items()}
    calls = decode_plan(imported(plan, well_table(plan, values)))
    assert (names(plan, calls.positive), calls.warnings) == (list(POSITIVES), [])


def test_doubt_between_samples_in_the_same_pools_is_no_warning():
    plan = measured(make(48, 12, max_pool_size=4, prevalence=0.05), ["S1", "S20", "S40"])
    calls = decode_plan(plan)
    assert calls.retest.sum() >= 8 and calls.warnings == []
