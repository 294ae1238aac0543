from dataclasses import replace

import numpy as np
import pytest

import poolplanner
from poolplanner import InputError, Run
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.samples import Samples
from poolplanner.presentation.evidence import prevalence_sentence
from tests.helpers import document, make, measured, names
from tests.virtual_bench import Counter, PlateReader, Qpcr, YesNo
from tests.virtual_bench.plates import read_plates


def usual(pools, samples=384, **inputs):
    return make(samples, pools, prevalence=0.01, max_pool_size=32, **inputs)


def bench_calls(plan, bench, runs, **drawn):
    rng = np.random.default_rng(5)
    for number in range(runs):
        run = Run.start(plan, Identity(name=str(number)))
        amounts = bench.samples(rng, len(plan.samples), 0.01, **drawn)
        run.import_results(read_plates(bench, rng, run.plan.first, amounts))
        yield run.calls()


def warned(calls, words):
    return sum(any(words in warning for warning in each.warnings) for each in calls)


@pytest.mark.parametrize(
    ("readout", "pools", "bench"),
    [
        ("count", 51, Counter()),
        ("ct", 50, Qpcr()),
        ("binary", 76, YesNo()),
        ("signal", 54, PlateReader(blank=9)),
    ],
)
def test_few_sound_runs_draw_a_warning(readout, pools, bench):
    calls = list(bench_calls(usual(pools, readout=readout), bench, 16))
    assert sum(bool(each.warnings) for each in calls) <= 3 and sum(not each.reportable for each in calls) <= 2


@pytest.mark.parametrize(
    ("inputs", "bench"),
    [
        ({"pools": 64, "strategy": "dorfman"}, Counter()),
        ({"pools": 384, "strategy": "individual"}, Counter()),
        ({"pools": 70, "strategy": "grid", "readout": "ct"}, Qpcr()),
    ],
)
def test_a_day_far_below_the_planned_rate_is_no_fault_of_the_assay(inputs, bench):
    plan, rng = make(384, prevalence=0.04, max_pool_size=32, **inputs), np.random.default_rng(1)
    days = (bench.read(rng, plan.matrix, bench.samples(rng, 384, positives=2)) for _ in range(10))
    assert sum(bool(poolplanner.decode(plan, day).warnings) for day in days) <= 1


@pytest.mark.parametrize(("readout", "bench"), [("count", Counter()), ("binary", YesNo())])
def test_a_first_round_that_leaves_much_open_is_not_taken_for_a_mix_up(readout, bench):
    plan = usual(40, readout=readout, strategy="grid")
    calls = list(bench_calls(plan, bench, 12, positives=7))
    assert warned(calls, "in doubt") + warned(calls, "mix-up") <= 1


def test_a_positive_pool_whose_members_all_read_negative_is_not_cleared():
    run = Run.of(usual(35, strategy="dorfman", controls=False))
    run.import_results({name: int(name == "P3") for name in run.plan.pool_ids})
    second = run.add_round()
    run.import_results(dict.fromkeys(second.pool_ids, 0))
    assert names(run.plan, run.calls().retest) == list(second.sample_ids)
    assert warned([run.calls()], "The rounds disagree")


def test_a_large_run_a_little_above_its_rate_is_reportable_and_told_what_to_plan():
    plan, rng = usual(2600, 20000, controls=False), np.random.default_rng(0)
    calls = poolplanner.decode(
        plan, Counter().read(rng, plan.matrix, Counter().samples(rng, 20000, positives=244))
    )
    assert calls.warnings == [] and 0.01 < calls.prevalence.lower < 0.0122 < calls.prevalence.upper
    assert prevalence_sentence(plan, calls).endswith("above the planned 1%: plan the next run for 1.2%.")


def test_a_rate_as_planned_gives_no_advice():
    plan = measured(make(), ["S7", "S60"])
    assert prevalence_sentence(plan, Run.of(plan).calls()).endswith("%).")


def test_stray_positives_are_noticed():
    assert warned(bench_calls(usual(51), Counter(false_positive=0.004), 8), "") >= 6


def test_signals_that_are_no_whole_counts_are_noticed():
    calls = bench_calls(
        usual(54, readout="signal"), PlateReader(blank=120, unit=850, spread=0.7), 6, positives=4
    )
    assert warned(calls, "whole counts") >= 4


def test_a_plan_that_failed_its_validation_says_so():
    run = Run.create(samples=48, prevalence=0.05, pools=6, controls=False)
    assert "not validated" in poolplanner.decode(run.plan, np.zeros(6)).warnings[0]


def test_risks_are_used_and_said_to_be():
    ids = Samples.numbered(48)
    plan = make(ids, 12, max_pool_size=4)
    twins = plan.layout.samples_in(0)
    risky = replace(ids, risks=tuple(0.5 if sample == twins[0] else None for sample in range(48)))
    plan = plan.with_round(replace(plan.first, samples=risky.placed(96)))
    calls = poolplanner.decode(plan, np.eye(12)[0])
    assert calls.probability[twins[0]] > 0.9 and calls.remarks == ("The known risks of 1 sample were used.",)


def test_every_member_of_a_positive_dorfman_pool_is_retested():
    run = Run.create(samples=48, prevalence=0.02, strategy="dorfman", readout="ct")
    values = np.where(np.arange(len(run.plan.pool_ids)) == 1, 38.5, np.inf)
    calls = poolplanner.decode(run.plan, values)
    assert (
        np.flatnonzero(calls.retest).tolist() == run.plan.layout.samples_in(1).tolist() and calls.reportable
    )


@pytest.mark.parametrize("typed", [False, True])
def test_unequal_signals_need_only_a_blank(typed):
    plan, bench = (
        make(readout="signal", signal_spread=0.7),
        PlateReader(sensitivity=1, blank=0.08, unit=0.4, noise=0.1),
    )
    amounts = 0.6 * np.isin(plan.sample_ids, "S7") + 3 * np.isin(plan.sample_ids, "S60")
    run = Run.of(plan)
    run.import_results(
        dict(zip(plan.pool_ids, bench.read(np.random.default_rng(0), plan.matrix, amounts), strict=True))
    )
    with pytest.raises(InputError, match="no blank"):
        run.calls()
    if typed:
        run.set_scale(ReadingScale(signal_blank=0.08))
    else:
        run.import_results({"NEG-1a": 0.1, "NEG-1b": 0.05})
    assert names(plan, run.calls().positive) == ["S7", "S60"] and run.calls().reportable


@pytest.mark.parametrize(("control", "value"), [("NEG-1b", 970), ("POS-1", 125)])
def test_controls_of_unequal_signals_can_fail(control, value):
    calls = Run.of(measured(make(readout="signal", signal_spread=0.7), ["S7"], **{control: value})).calls()
    assert [check.control.id for check in calls.controls if check.status == "failed"] == [control]


def test_replicates_make_a_reading_count_for_more():
    plan = make(
        12,
        12,
        max_pool_size=1,
        readout="signal",
        signal_blank=0,
        signal_unit=1,
        signal_noise=0.5,
        controls=False,
    )

    def chance(wells):
        run = Run.of(plan)
        rows = [f"{name},{1 if name == 'P1' else 0}" for name in plan.pool_ids for _ in range(wells)]
        run.import_results(document("\n".join(["Pool,Value", *rows])))
        return run.calls().probability.max()

    assert chance(1) < 0.5 < chance(3)
