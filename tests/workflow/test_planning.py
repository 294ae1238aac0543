from dataclasses import replace

import numpy as np
import pytest

from poolplanner.core.errors import InputError, NoPlanError
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.offer import pools_needed
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.transfers import require_fit
from poolplanner.presentation.cautions import plan_warnings, smaller_pools
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.run import Run
from tests.virtual_bench import Counter, Qpcr, YesNo
from tests.whole_runs import as_a_technician, measure


def planned(count, risks=(), **inputs):
    settings = settings_from({"prevalence": 0.02, "max_pool_size": 16, "delta": 0.1} | inputs)
    return make_plan(settings, replace(Samples.numbered(count), risks=tuple(risks)))


@pytest.fixture(scope="module")
def one_round():
    return planned(96)


@pytest.fixture(scope="module")
def two_rounds():
    return planned(96, rounds=2)


@pytest.mark.parametrize(
    ("count", "prevalence", "readout", "bench"),
    [(48, 0.001, "binary", YesNo()), (200, 0.0001, "count", Counter()), (40, 0.0005, "ct", Qpcr())],
)
def test_a_plan_for_a_low_rate_names_a_lone_positive(count, prevalence, readout, bench):
    plan = planned(count, prevalence=prevalence, readout=readout)
    assert plan.validated and measure(plan, bench, 100, positives=1).bears_out(0.9)


def test_two_rounds_take_fewer_wells_and_as_many_as_they_state(one_round, two_rounds):
    stated, measured = two_rounds.validation, measure(two_rounds, Counter(), 300)
    assert two_rounds.validated and stated.mean_wells < 0.95 * len(one_round.pool_ids)
    assert measured.bears_out(0.9) and measured.mean_wells == pytest.approx(stated.mean_wells, rel=0.05)


def test_a_two_round_plan_is_run_as_it_was_validated(two_rounds, tmp_path):
    Run.of(two_rounds.with_settings(retest_care=0.35)).save(tmp_path / "run.poolplan")
    assert Run.open(tmp_path / "run.poolplan").plan.settings.retest_care == 0.35
    assert measure(two_rounds, Counter(), 6, as_a_technician, positives=2).successes >= 5


def test_a_retest_is_left_an_aliquot():
    plan = planned(48, rounds=2, pools=16, aliquot_ul=10, dead_ul=10, available_ul=40)
    assert plan.layout.degrees.max() == 2


def test_less_time_takes_more_wells(one_round):
    minutes = int(0.75 * effort(one_round.first).minutes)
    quick = planned(96, max_minutes=minutes)
    assert quick.validated and effort(quick.first).minutes <= minutes
    assert len(quick.pool_ids) > len(one_round.pool_ids)


def test_what_a_refusal_for_time_offers_does_fit():
    with pytest.raises(NoPlanError, match=r"No plan keeps the promise in 10 minutes.*8 channels") as refusal:
        planned(96, max_minutes=10)
    for _, inputs in refusal.value.remedies:
        plan = planned(96, **{"max_minutes": 10} | inputs)
        assert plan.validated and effort(plan.first).minutes <= plan.settings.max_minutes


@pytest.mark.parametrize("inputs", [{}, {"rounds": 2}, {"rounds": 2, "channels": 8}])
def test_no_sample_is_left_out_to_save_time(inputs):
    with pytest.raises(NoPlanError, match="No plan keeps the promise in"):
        planned(96, max_minutes=10 if "channels" not in inputs else 2, **inputs)


@pytest.mark.parametrize("inputs", [{"strategy": "dorfman"}, {"pools": 20}])
def test_a_chosen_layout_that_takes_too_long_is_refused_with_its_time(inputs):
    with pytest.raises(NoPlanError, match=r"takes 13 minutes to pipette \(96 strokes\)"):
        planned(96, max_minutes=10, **inputs)


def test_when_nothing_works_it_says_what_to_relax():
    with pytest.raises(
        NoPlanError, match=r"fewer pools than samples \(40\).*use the Bayesian decoder.*prevalence"
    ):
        planned(40, prevalence=0.3, max_pool_size=8, decoder="threshold")


def test_a_given_number_of_pools_is_not_filled_until_all_are_positive():
    plan = planned(64, prevalence=0.08, readout="binary", pools=48, max_pool_size=32)
    assert plan.layout.pool_sizes.max() < 16 and plan.validation.rate > 0.7


@pytest.mark.parametrize("channels", [1, 8])
@pytest.mark.parametrize(("strategy", "degree"), [("individual", 1), ("dorfman", 1), ("grid", 2)])
def test_the_strategies_that_labs_know_are_plans(strategy, degree, channels):
    plan = planned(77, strategy=strategy, channels=channels, sensitivity=1)
    require_fit(plan.first)
    assert set(plan.layout.degrees) == {degree} and plan.validated
    assert measure(plan, Counter(sensitivity=1), 1, as_a_technician, positives=3).successes == 1


@pytest.mark.parametrize(
    ("count", "prevalence", "wells"), [(96, 0.02, 26), (384, 0.01, 75), (384, 0.02, 105)]
)
def test_dorfman_has_the_group_size_of_the_textbooks(count, prevalence, wells):
    plan = planned(count, strategy="dorfman", prevalence=prevalence, sensitivity=1, max_pool_size=32)
    assert plan.validation.mean_wells == pytest.approx(wells, rel=0.03)


def test_a_strategy_that_misses_the_promise_is_made_and_says_why():
    plan = planned(96, strategy="dorfman", sensitivity=0.8)
    assert not plan.validated and "both in its group and alone" in plan_warnings(plan)[0]


def test_the_theorem_does_not_go_with_a_grid():
    with pytest.raises(InputError, match="not for the grid strategy"):
        planned(96, strategy="grid", pools="theorem")


def test_known_risks_save_pools_and_keep_the_promise(one_round):
    plan = planned(96, np.where(np.arange(96) % 12, 0.002, 0.218))
    assert len(plan.pool_ids) <= 0.9 * len(one_round.pool_ids)
    assert plan.validated and measure(plan, Counter(), 300).bears_out(0.9)


@pytest.mark.parametrize("inputs", [{}, {"pools": 20}, {"strategy": "dorfman"}, {"strategy": "grid"}])
def test_a_sample_too_risky_to_pool_has_wells_of_its_own(inputs):
    layout = planned(48, [0.7 if sample in (5, 30) else None for sample in range(48)], **inputs).layout
    for sample in (5, 30):
        assert set(layout.pool_sizes[layout.pools_of(sample)]) == {1}


def test_eight_channels_cannot_keep_one_risky_sample_apart_and_say_so():
    plan = planned(96, [0.7 if sample == 5 else None for sample in range(96)], channels=8, pools=48)
    assert any("S6: too risky" in warning for warning in plan_warnings(plan))


def test_dilution_is_named_and_the_smaller_pools_on_offer_keep_the_promise():
    weak = {"readout": "ct", "ct_low": 30, "ct_high": 36.3, "prevalence": 0.01}
    plan = planned(64, pools=12, **weak)
    assert any("Dilution puts the promise out of reach" in warning for warning in plan_warnings(plan))
    assert planned(64, max_pool_size=smaller_pools(plan), **weak).validated


def test_positives_too_weak_for_any_pool_are_refused_for_their_dilution():
    with pytest.raises(NoPlanError, match="Dilution puts the promise out of reach"):
        planned(32, readout="ct", ct_low=37, ct_high=38)


def test_a_panel_is_promised_for_each_analyte():
    plan = planned(48, pools=30, analytes=("FluA", "FluB"))
    assert any("each of the 2 analytes" in warning for warning in plan_warnings(plan))


def test_the_pools_of_a_smaller_run_are_foreseen(one_round):
    assert pools_needed(one_round, 96) == len(one_round.pool_ids)
    assert pools_needed(one_round, 48) == pytest.approx(len(planned(48).pool_ids), rel=0.25)


def test_positives_lost_in_a_signals_noise_are_named_as_the_cause():
    # Φ(ln(2 × 0.25) / 1) is 24%.
    with pytest.raises(
        NoPlanError, match=r"signal noise \(0.25\), since at a spread of 1, 24% of the positives"
    ):
        planned(24, readout="signal", signal_spread=1, signal_noise=0.25)
