import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poolplanner
from poolplanner import InputError, Run
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.readings import ReadingScale
from tests.helpers import clean_values, make, measured, names, retested
from tests.virtual_bench import Counter, PlateReader, Qpcr, YesNo
from tests.virtual_bench.plates import MOVES, read_plates, swapped

# Without accidents of single wells, so that each case has one right answer.
BENCHES = {
    "count": Counter(sensitivity=1),
    "signal": PlateReader(sensitivity=1, blank=120, unit=850, noise=0.05),
    "ct": Qpcr(dropout=0, contamination=0),
    "binary": YesNo(dropout=0, contamination=0),
}
POSITIVES = ["S7", "S60"]


def read(plan, moves=None, positives=POSITIVES, **how):
    bench, round = BENCHES[plan.settings.assay.readout], plan.last
    amounts = bench.control_amount() * np.isin(round.sample_ids, positives)
    moves = {plate: MOVES[kind] for plate, kind in (moves or {}).items()}
    return read_plates(bench, np.random.default_rng(0), round, amounts, moves, **how)


def run_with(plan, values):
    run = Run.of(plan)
    run.import_results(values, round=len(plan.rounds))
    return run


def assert_named_then_right(run, words, positives=POSITIVES):
    calls = run.calls()
    assert not calls.reportable and words in calls.mixup.description and words in calls.warnings[0]
    run.accept_mixup(reason="Seen on the photo")
    calls = run.calls()
    assert (names(run.plan, calls.positive), calls.mixup, calls.reportable) == (positives, None, True)
    assert any("Seen on the photo" in warning for warning in calls.warnings)


@pytest.mark.parametrize("readout", BENCHES)
@pytest.mark.parametrize(("kind", "words"), [("turned", "turned by 180°"), ("across", "filled across")])
def test_a_whole_plate_gone_wrong_is_named_and_can_be_decoded_that_way(readout, kind, words):
    plan = make(96, 48, readout=readout)
    assert_named_then_right(run_with(plan, read(plan, {"Pools 1": kind})), words)


@pytest.mark.parametrize("readout", ["count", "ct", "binary"])
def test_pools_one_well_on_are_named_although_the_controls_pass(readout):
    plan = make(96, 48, readout=readout)
    run = run_with(plan, read(plan, {"Pools 1": "one on"}, controls_move=False))
    assert_named_then_right(run, "the pools on Pools 1 one well on")


@pytest.mark.parametrize("positives", [POSITIVES, []])
def test_a_turned_plate_whose_file_has_only_the_filled_wells(positives):
    plan = make(96, 56)
    run = run_with(plan, read(plan, {"Pools 1": "turned"}, positives, every_well=False))
    assert_named_then_right(run, "turned by 180°", positives)


def test_only_the_controls_show_a_shift_along_the_channels():
    plan = make(96, 64, channels=8)
    assert not run_with(plan, read(plan, {"Pools 1": "next channel"}, ["S3"])).calls().reportable


@pytest.mark.parametrize(("samples", "pools", "controls"), [(400, 160, True), (2000, 576, False)])
def test_swapped_plates(samples, pools, controls):
    plan, positives = make(samples, pools, controls=controls), [f"S{n}" for n in range(7, samples, 50)]
    values = swapped(read(plan, None, positives), "Pools 1", "Pools 2")
    assert_named_then_right(run_with(plan, values), "Pools 1 and Pools 2 swapped", positives)


def test_a_retest_can_be_turned_too():
    plan = retested(measured(make(), POSITIVES), "S1", include_positives=True)
    assert_named_then_right(run_with(plan, read(plan, {"Retest 1": "turned"})), "Retest 1 turned")


def test_a_rotor_loaded_one_tube_on():
    plan = make(96, 48, plate=72)
    by_tube = {
        plan.first.positions[name].well.column + 1: v
        for name, v in clean_values(plan.first, POSITIVES).items()
    }
    run = run_with(plan, {str(tube % 72 + 1): by_tube.get(tube, 0) for tube in range(1, 73)})
    assert_named_then_right(run, "one tube on")


def test_an_accepted_mixup_is_stored_moves_exclusions_and_can_be_undone(tmp_path):
    plan = make(96, 56)
    run = run_with(plan, read(plan, {"Pools 1": "turned"}))
    run.exclude("H7", "Bubble")
    run.accept_mixup()
    run.save(tmp_path / "run.poolplan")
    run = Run.open(tmp_path / "run.poolplan")
    assert run.plan.first.readings.flagged == {plan.first.well_ids[plan.pool_positions[40]]: "excluded"}
    assert str(plan.pool_positions[40].well) == "A6" and run.calls().reportable
    run.undo()
    assert run.calls().mixup.kind == "turned"


def test_an_unknown_mixup_is_refused():
    with pytest.raises(InputError, match="No mix-up"):
        Mixup("swapped", 1, ("Pools 1",))


@pytest.mark.parametrize("readout", BENCHES)
@pytest.mark.parametrize("every_well", [True, False])
def test_one_days_file_is_not_reportable_on_another_day_even_without_positives(readout, every_well):
    monday = Run.start(make(readout=readout, signal_blank=120, signal_unit=850), Identity(name="Monday"))
    tuesday = Run.create(like=monday, samples=90, name="Tuesday")
    tuesday.import_results(read(monday.plan, None, [], every_well=every_well))
    calls = tuesday.calls()
    assert not calls.reportable and calls.mixup is None
    assert any("another run's file" in warning for warning in calls.warnings)


def test_readings_by_well_wait_for_their_controls_or_a_waiver():
    plan = make()
    values = clean_values(plan.first, POSITIVES)
    by_id = {name: values[name] for name in plan.pool_ids}
    assert run_with(plan, by_id).calls().reportable
    by_well = {str(plan.first.positions[name]): value for name, value in by_id.items()}
    waived, completed = run_with(plan, by_well), run_with(plan, by_well)
    assert (waived.calls().reportable, waived.calls().unread_controls) == (False, (1,))
    waived.waive_controls("Out of control material")
    assert waived.calls().reportable and "Out of control material" in waived.calls().warnings[0]
    completed.import_results({control.id: control.level for control in plan.controls})
    assert completed.calls().warnings == []


def test_a_waiver_does_not_excuse_a_failed_control():
    plan = make()
    values = clean_values(plan.first, POSITIVES) | {"NEG-1a": 1}
    run = run_with(plan, {str(plan.first.positions[n]): v for n, v in values.items() if n != "POS-1"})
    run.waive_controls("Spilt")
    assert not run.calls().reportable


def test_shifted_or_shuffled_values_are_stopped_without_any_controls():
    plan, rng = make(384, 51, prevalence=0.01, max_pool_size=32), np.random.default_rng(1)
    runs = [Counter().read(rng, plan.matrix, Counter().samples(rng, 384, positives=4)) for _ in range(10)]
    for accident, least in ((lambda values: np.roll(values, 1), 10), (rng.permutation, 6)):
        assert sum(not poolplanner.decode(plan, accident(values)).reportable for values in runs) >= least


@settings(max_examples=30)
@given(st.data())
def test_any_plate_gives_calls_and_no_sample_is_negative_without_a_reading(data):
    readout, spread = data.draw(st.sampled_from([*((name, 0) for name in BENCHES), ("signal", 0.5)]))
    inputs = {
        "controls": data.draw(st.booleans()),
        "internal_control": data.draw(st.sampled_from([None, "IC"])),
    }
    samples, pools = data.draw(st.sampled_from([(1, 1), (8, 2), (24, 12), (100, 84)]))
    plan = make(samples, pools, max_pool_size=4, readout=readout, signal_spread=spread, **inputs)
    rng, kinds = (
        np.random.default_rng(data.draw(st.integers(0, 99))),
        [20.0, np.inf] if readout == "ct" else [1, 0],
    )
    lit, unread = data.draw(st.sampled_from([0, 0.3, 1])), data.draw(st.sampled_from([0, 0.6]))
    values = {
        f"{plate} {well}": {
            target: float(rng.choice(kinds, p=[lit, 1 - lit])) for target in plan.first.targets
        }
        for plate in plan.first.pool_plates
        for well in plan.first.pool_format.wells()
        if rng.random() >= unread or str(well) == "A1"
    }
    run = run_with(plan, values)
    if spread:
        run.set_scale(ReadingScale(signal_blank=0.0))
    calls = run.calls()
    seen = plan.matrix.T @ [str(position) in values for position in plan.pool_positions]
    assert calls.retest[seen == 0].all() and calls.prevalence.lower <= calls.prevalence.upper
    assert calls.mixup is None or not calls.reportable
