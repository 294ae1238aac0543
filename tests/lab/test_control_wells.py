from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner import InputError, Run
from poolplanner.lab.run.identity import Identity
from poolplanner.presentation.cautions import plan_warnings
from tests.helpers import make, measured, retested
from tests.virtual_bench.plates import MOVES


def wells(round, shows):
    return frozenset(c.position.well for c in round.controls if bool(c.level) == shows)


def test_pools_start_at_a1_and_leave_sixteen_wells_spare():
    first = make(400, 81).first
    assert [str(first.pool_positions[pool]) for pool in (0, 79, 80)] == [
        "Pools 1 A1",
        "Pools 1 H10",
        "Pools 2 A1",
    ]
    assert [control.id for control in first.controls[4:]] == ["NEG-2a", "POS-2", "NEG-2b", "POS-2b"]
    assert len(make(400, 96, controls=False).first.pool_plates) == 1


def test_two_runs_on_a_full_plate_seldom_share_their_positive_controls():
    plan, runs = make(384, 80), 600
    shared = Counter(wells(Run.start(plan, Identity(name=str(n))).plan.first, True) for n in range(runs))
    assert sum(count * (count - 1) for count in shared.values()) / (runs * (runs - 1)) < 0.01


def test_the_controls_follow_from_the_sample_ids_and_the_name_alone():
    def controls(prefix, **identity):
        return Run.start(make([f"{prefix}{n}" for n in range(96)]), Identity(**identity)).plan.controls

    assert controls("A") == controls("A", operator="Kim", date="2026-01-05")
    assert len({controls("A"), controls("B"), controls("A", name="Monday")}) == 3


def test_no_two_plates_of_a_run_have_the_same_positive_controls():
    first = make(4000, 2400).first
    pairs = {
        frozenset(c.position.well for c in first.controls[i : i + 4] if c.level) for i in range(0, 120, 4)
    }
    assert len(pairs) == len(first.pool_plates) == 30


@settings(max_examples=25)
@given(st.integers(2, 10), st.text(max_size=5))
def test_a_shift_along_the_channels_fails_a_control_whatever_the_pools_read(strips, name):
    first = Run.start(make(96, 8 * strips, channels=8), Identity(name=name)).plan.first
    lit = wells(first, True)
    may_be_lit = {MOVES["next channel"].get(well) for well in lit | {p.well for p in first.pool_positions}}
    assert not lit <= may_be_lit


@pytest.mark.parametrize("plate", [36, 72, 100, 384, 1536])
@pytest.mark.parametrize(("spread", "standards"), [(0, 2), (0.5, 0)])
def test_controls_fit_every_format_and_round(tmp_path, plate, spread, standards):
    plan = make(96, 24, plate=plate, readout="signal", signal_spread=spread, signal_noise=0.05)
    Run.of(retested(measured(plan, []), "S3")).save(tmp_path / "run.poolplan")
    for round in Run.open(tmp_path / "run.poolplan").plan.rounds:
        kinds = Counter(c.kind for c in round.controls if c.position.plate == round.pool_plates[0])
        assert kinds == Counter(negative=2, positive=2, standard=standards)


@pytest.mark.parametrize(("sensitivity", "level"), [(1, 1), (0.95, 2), (0.8, 3)])
def test_a_positive_control_is_strong_enough_to_pass(sensitivity, level):
    assert make(sensitivity=sensitivity).controls[1].level == level


def test_pinned_controls_stay_put_and_the_plan_says_what_that_costs():
    plan = make(400, 94, control_wells=["a1, H12"])
    later = retested(measured(plan, []), "S3").last
    for round in (plan.first, later):
        assert [(c.kind, str(c.position.well)) for c in round.controls] == [
            ("negative", "A1"),
            ("positive", "H12"),
        ]
        assert str(round.pool_positions[0].well) == "B1"
    text = " ".join(plan_warnings(plan))
    assert "another run's" in text and "filled across" in text and "turned" not in text


@pytest.mark.parametrize(
    ("pinned", "message"),
    [(["A1"], "from 2 to 4"), (["A1", "A01"], "both go into A1"), (["A1", "Z9"], 'no well "Z9"')],
)
def test_wells_that_cannot_be_pinned(pinned, message):
    with pytest.raises(InputError, match=message) as refusal:
        make(control_wells=pinned)
    assert refusal.value.field == "control_wells"


def test_a_second_rotor_that_pinning_would_save_is_pointed_out():
    assert "second rotor" in " ".join(plan_warnings(make(96, 24, plate=36)))
    assert make(96, 24, plate=36, control_wells=["35", "36"]).first.pool_plates == ("Pools 1",)
