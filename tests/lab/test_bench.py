import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.wells import Position, Well, parse_well
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.guidance import advanced, slips_at, with_slip, without_slips_at
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.pipetted import as_pipetted, with_slips
from poolplanner.lab.run.placement import place
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.slips import Slip
from poolplanner.lab.run.transfers import Steps, transfers
from poolplanner.presentation.cautions import plan_warnings
from tests.helpers import make


@pytest.mark.parametrize(
    ("text", "well"),
    [
        ("A1", (0, 0)),
        ("A01", (0, 0)),
        (" a1", (0, 0)),
        ("AF48", (31, 47)),
        ("A0", None),
        ("AG1", None),
        ("A49", None),
    ],
)
def test_well_names(text, well):
    assert parse_well(text) == well


@given(st.integers(17, 200), st.sampled_from([96, 384]), st.sampled_from([96, 384]))
def test_a_stroke_takes_each_channel_from_its_sample_to_its_pool(count, source_plate, pool_plate):
    samples = Samples(Samples.numbered(count).ids, plate=source_plate)
    plan = make(samples, 48, channels=8, plate=pool_plate)
    sample_at = {position: number for number, position in enumerate(plan.samples.positions)}
    pool_at = {position: number for number, position in enumerate(plan.pool_positions)}

    def under(tip, position, plate):
        return Position(position.plate, Well(position.well.row + tip * plate.rows // 8, position.well.column))

    moved = [
        (sample_at[source], pool_at[under(tip, step.destination, plan.first.pool_format)])
        for step in Steps(plan.first)
        for tip in range(8)
        if (source := under(tip, step.source, plan.first.source_format)) in sample_at
    ]
    assert sorted(moved) == sorted(transfers(plan.first))
    assert len(Steps(plan.first)) == sum(plan.layout.degrees[::8])


def test_eight_channels_need_whole_strips_of_pools():
    with pytest.raises(InputError, match="nearest feasible plan has 32 pools"):
        make(96, 30, channels=8)


def test_volumes_limit_the_layout_and_the_plan_says_so():
    plan = make(96, 40, aliquot_ul=20, capacity_ul=200, available_ul=80, dead_ul=20)
    assert plan.layout.pool_sizes.max() <= 10 and plan.layout.degrees.max() == 3
    assert "4 × 20 µL + 20 µL dead volume = 100 µL, but a sample has 80 µL" in " ".join(plan_warnings(plan))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        (
            {"capacity_ul": 100, "aliquot_ul": 10},
            r"P1 in Pools 1 A1 would overflow: 16 × 10 µL = 160 µL, but a well holds 100 µL",
        ),
        (
            {"available_ul": 50},
            r'"S\d+" in Source 1 \w+ would run dry: 6 × 10 µL \+ 20 µL dead volume = 80 µL, but a sample has 50',
        ),
        (
            {"aliquot_ul": 30, "pipette_min_ul": 1, "pipette_max_ul": 20},
            "30 µL is outside the pipette's range of 1 to 20",
        ),
    ],
)
def test_impossible_volumes_give_the_well_the_arithmetic_and_the_limit(inputs, message):
    with pytest.raises(InputError, match=message):
        place(settings_from(inputs), Samples.numbered(96), make().layout)


def test_effort_by_hand():
    work = effort(make(96, 32, readout="ct", price_well=2, price_tip=0.1, price_plate=5).first)
    assert (work.wells, work.transfers, work.tips, work.minutes, work.ct_shift) == (
        36,
        512,
        512,
        math.ceil(512 * 8 / 60),
        4,
    )
    assert work.cost == pytest.approx(36 * 2 + 51.2 + 5)
    assert work.individual_cost == pytest.approx(104 * 2 + 9.6 + 10)


def test_slips_change_the_layout_as_pipetted():
    round_ = make().first
    first, second = round_.layout.pools_of(0)[:2].tolist()
    other = next(pool for pool in range(32) if pool not in round_.layout.pools_of(0))
    slips = [
        Slip("skipped", 0, (first,)),
        Slip("wrong_well", 0, (second,), round_.pool_positions[other]),
    ]
    change = (as_pipetted(with_slips(round_, slips)).layout.matrix() - round_.matrix).todok()
    assert dict(change) == {(first, 0): -1, (second, 0): -1, (other, 0): 1}


def test_a_double_aliquot_or_a_hit_control_spoils_that_well():
    round_ = make().first
    first, second, third = round_.layout.pools_of(0)[:3].tolist()
    slips = [
        Slip("wrong_well", 0, (first,), round_.pool_positions[second]),
        Slip("wrong_well", 0, (third,), round_.controls[0].position),
    ]
    assert as_pipetted(with_slips(round_, slips)).spoiled == {round_.pool_ids[second], "NEG-1a"}


def test_an_empty_tube_skips_the_rest_of_its_steps():
    round_ = make().first
    steps = Steps(round_)
    round_ = with_slip(advanced(round_, steps), steps, "empty_tube", [0])
    assert as_pipetted(round_).layout.degrees[0] == 1
    assert advanced(round_, steps).steps_done == round_.layout.degrees[0]
    assert slips_at(round_, steps[2]) and not without_slips_at(round_, steps[2]).slips


def test_a_wrong_stroke_moves_all_eight_samples():
    round_ = make(96, 32, channels=8).first
    slipped = with_slip(round_, Steps(round_), "wrong_well", range(8), Position("Pools 1", Well(0, 9)))
    assert [str(slip.landed.well) for slip in slipped.slips] == [f"{row}10" for row in "ABCDEFGH"]
