"""One tip for each sample, against sums that are worked by hand or tip by tip."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.lab.run.effort import effort, workload
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.transfers import Steps, require_fit
from poolplanner.presentation.instructions import (
    control_content,
    dry_warnings,
    materials,
    pipetting_warnings,
    procedure,
    step_instruction,
)
from poolplanner.workflow.families import family_for
from tests.helpers import make
from tests.lab.striped import striped


@pytest.mark.parametrize(
    ("channels", "pools", "seconds"), [(1, 48, 384 * 5 + 1536 * 3), (8, 48, 48 * 8 + 192 * 4)]
)
def test_384_samples_take_384_tips(channels, pools, seconds):
    round_ = striped(384, pools, 4, tips="per-sample", channels=channels, price_tip=0.5)
    work = effort(round_)
    assert (work.transfers, work.tips, work.minutes, work.cost) == (1536, 384, math.ceil(seconds / 60), 192)
    assert work.sample_ul == 4 * 10 + 10 + 20
    assert pipetting_warnings(round_) == []


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(41, 120), st.sampled_from([1, 8]), st.sampled_from([None, 20, 21, 35, 60]))
def test_tips_draw_what_they_dispense_and_never_return(count, channels, largest):
    inputs = {"channels": channels, "pipette_max_ul": largest}
    round_ = make(count, 32, tips="per-sample", **inputs).first
    steps, draws, held = Steps(round_), 0, 0
    for step in steps:
        if step.new_tip:
            assert held in (0, steps.draw.excess_ul) and step.draw_ul <= (largest or 300)
            source, held, draws = step.source, step.draw_ul, draws + 1
        held -= 10
        assert step.source == source and held == 10 * step.left_in_tip + steps.draw.excess_ul
    assert effort(round_).tips == draws * channels == channels * len(list(steps.by_tip()))
    assert [step.transfers for step in steps] == [
        step.transfers for step in Steps(make(count, 32, **inputs).first)
    ]
    unplaced = family_for(round_.settings, round_.samples).layout(32)
    assert workload(round_.settings, round_.samples, unplaced) == steps.workload


def test_a_given_pipette_is_kept_even_if_it_is_the_usual_one():
    round_ = striped(96, 24, 4, tips="per-sample", pipette_min_ul=1, pipette_max_ul=20)
    assert effort(round_).tips == 384
    assert "288 extra tips, 384 in all" in pipetting_warnings(round_)[0]


@pytest.mark.parametrize("inputs", [{"aliquot_ul": 5}, {"pipette_min_ul": 20, "pipette_max_ul": 200}])
def test_a_dispense_below_the_range_draws_a_warning(inputs):
    round_ = striped(96, 24, 4, tips="per-sample", **inputs)
    assert effort(round_).tips == 96
    assert "below the pipette's range" in pipetting_warnings(round_)[0]


def test_partial_strips_take_whole_rows_of_tips():
    round_ = striped(76, 24, 3, channels=8)
    assert (effort(round_).transfers, effort(round_).tips) == (228, 240)
    assert "Source 1 A10" in pipetting_warnings(round_)[0]


@settings(max_examples=60, derandomize=True)
@given(st.integers(30, 1500), st.sampled_from([2, 10, 25]), st.sampled_from([None, 30, 60]))
def test_a_sample_never_goes_into_more_pools_than_it_can_fill(available, aliquot, largest):
    inputs = {"available_ul": available + aliquot, "aliquot_ul": aliquot, "pipette_max_ul": largest}
    technique = settings_from(inputs | {"tips": "per-sample"}).technique
    most = technique.most_aliquots
    assert technique.needed_ul(most) <= available + aliquot < technique.needed_ul(most + 1)


def test_the_excess_counts_against_the_sample():
    round_ = striped(96, 24, 4, available_ul=65)
    with pytest.raises(
        InputError, match=r"4 × 10 µL \+ 10 µL left in tips \+ 20 µL dead volume = 70 µL, but .* 65"
    ):
        require_fit(replace(round_, settings=replace(round_.settings, tips="per-sample")))


def test_the_instructions_follow_the_tip():
    round_ = striped(96, 24, 4, tips="per-sample", pipette_min_ul=2, pipette_max_ul=35)
    steps = Steps(round_)
    assert [step_instruction(steps, steps[number]) for number in range(4)] == [
        "New tip. Draw 32 µL. Dispense 10 µL from above, and keep the tip for 2 more.",
        "Same tip. Dispense 10 µL from above, and keep the tip for 1 more.",
        "Same tip. Dispense 10 µL from above, and drop the tip.",
        "New tip. Draw 12 µL. Dispense 10 µL from above, and drop the tip.",
    ]
    assert "for each sample and again after 3 wells" in " ".join(procedure(round_))
    assert "192 filter tips" in " ".join(materials(round_))


def test_controls_have_volumes():
    round_ = striped(96, 24, 4, readout="signal")
    contents = {control.level: control_content(round_, control) for control in round_.controls}
    assert contents[0] == "160 µL of known negative"
    assert contents[4] == "40 µL of known positive + 120 µL of known negative"


@pytest.mark.parametrize("channels", [1, 8])
def test_the_last_step_of_each_sample_and_pool(channels):
    steps, samples, pools = Steps(make(50, 24, channels=channels).first), {}, {}
    for number, step in enumerate(steps):
        for transfer in step.transfers:
            samples[transfer.sample] = pools[transfer.pool] = number
    assert [dict(enumerate(last.tolist())) for last in steps.last_steps()] == [samples, pools]


def test_an_aliquot_too_small_to_draw_alone_is_dispensed_from_a_larger_draw():
    steps = Steps(striped(12, 12, 1, tips="per-sample", pipette_min_ul=20, pipette_max_ul=200))
    assert (
        step_instruction(steps, steps[0])
        == "New tip. Draw 30 µL. Dispense 10 µL from above, and drop the tip."
    )


def test_a_planned_second_round_keeps_an_aliquot_back():
    first = striped(96, 24, 2, rounds=2)
    assert (effort(first).sample_ul, effort(replace(first, number=2)).sample_ul) == (50, 40)
    assert "second round draws from them" in " ".join(procedure(first))
    assert "second round" not in " ".join(procedure(replace(first, number=2)))


@pytest.mark.parametrize(("available", "warned"), [(100, False), (99, True)])
def test_all_rounds_and_their_tips_count_against_a_sample(available, warned):
    inputs = {"tips": "per-sample", "available_ul": available, "pipette_min_ul": 10, "pipette_max_ul": 100}
    warnings = " ".join(dry_warnings([striped(96, 24, 4, **inputs), striped(3, 3, 2, **inputs)]))
    arithmetic = "S1, S2, S3 may run dry: 50 µL drawn before + 30 µL now + 20 µL dead volume = 100 µL"
    assert (arithmetic in warnings) == warned == bool(warnings)


@pytest.mark.parametrize("pools_of_first", [[0, 9], [0], [0, 8, 16]])
def test_a_layout_that_eight_channels_cannot_pipette_is_refused(pools_of_first):
    round_ = striped(16, 24, 2, channels=8)
    require_fit(round_)
    pairs = [(sample, pool) for sample in range(1, 16) for pool in round_.layout.pools_of(sample)]
    layout = Layout.from_pairs(16, 24, *zip(*pairs, *((0, pool) for pool in pools_of_first), strict=True))
    with pytest.raises(InputError, match="stroke from Source 1 A1 to"):
        require_fit(replace(round_, layout=layout))


@pytest.mark.parametrize(
    ("given", "whole"),
    [
        ({"pipette_min_ul": 20}, (20, 200)),
        ({"pipette_max_ul": 200}, (20, 200)),
        ({"pipette_min_ul": 5}, (5, 50)),
    ],
)
def test_one_end_of_a_pipettes_range_brings_the_other(given, whole):
    pipette = settings_from(given | {"tips": "per-sample"}).technique.draw(4).pipette
    assert (pipette.min_ul, pipette.max_ul) == whole


def test_a_pipette_that_cannot_even_dispense_one_aliquot_is_refused():
    with pytest.raises(InputError, match="outside the pipette's range of 20 to 25"):
        settings_from({"tips": "per-sample", "pipette_min_ul": 20, "pipette_max_ul": 25})
