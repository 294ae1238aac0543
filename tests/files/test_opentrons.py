import json
import os
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.files.worklists import write_worklist
from poolplanner.lab.bench.catalogue import CATALOGUE
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.placement import place
from poolplanner.lab.run.samples import Samples
from tests.files.robots import StandIn, in_racks, on_plates, planned, replay
from tests.helpers import make
from tests.lab.striped import later_round, striped, with_empty_places

OT2, FLEX = "opentrons-ot2", "opentrons-flex"
DEEP, FLAT = "nest_96_wellplate_2ml_deep", "corning_96_wellplate_360ul_flat"
HOSTILE = '"}{α\\\'\'\'"""'
OWN_LABWARE = [key for key, item in CATALOGUE.items() if item.robot == "opentrons"]
PER_SAMPLE = {"tips": "per-sample"}

SIMULATED = {
    "swaps": (OT2, lambda: striped(on_plates([f"Rack {n}" for n in range(9)] + [HOSTILE], 1), 5, 2)),
    "refill": (FLEX, lambda: striped(on_plates([f"Rack {n}" for n in range(8)], 8), 32, 4, channels=8)),
    "dense": (OT2, lambda: striped(36, 16, 2, channels=8, plate=384, capacity_ul=240, **PER_SAMPLE)),
    "tubes": (FLEX, lambda: striped(in_racks(11, 10), 4, 2, aliquot_ul=2, capacity_ul=200, **PER_SAMPLE)),
    "retest": (OT2, lambda: later_round([[5], [100], [191]], channels=8)),
    "pooled retest": (FLEX, lambda: later_round([[5, 9, 100], [9, 100, 191], [5]], channels=8, **PER_SAMPLE)),
    "empty places": (OT2, lambda: with_empty_places(channels=8, capacity_ul=200)),
}


def exported(tmp_path, round_, kind=OT2, **named):
    warnings = write_worklist(round_, tmp_path / "protocol.py", kind, Equipment(**named))
    robot = StandIn(tmp_path / "protocol.py")
    return robot, replay(robot.log, round_), " ".join(warnings)


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """The rounds, and what the real simulator says. It is slow to start, so it runs once for all."""
    if not (python := os.environ.get("OPENTRONS_PYTHON")):
        pytest.skip("OPENTRONS_PYTHON does not name a Python that has the opentrons package")
    folder, rounds = tmp_path_factory.mktemp("protocols"), {}
    for name, (kind, made) in SIMULATED.items():
        rounds[name] = replace(made(), identity=Identity(HOSTILE, HOSTILE))
        write_worklist(rounds[name], folder / f"{name}.py", kind)
    finished = subprocess.run(
        [python, Path(__file__).with_name("opentrons_run.py"), folder, *OWN_LABWARE],
        capture_output=True,
        text=True,
        env=os.environ | {"OT_API_CONFIG_DIR": str(folder)},
    )
    assert finished.returncode == 0, finished.stderr[-2000:]
    return rounds, json.loads(finished.stdout.splitlines()[-1])


@pytest.mark.parametrize("name", SIMULATED)
def test_the_real_simulator_moves_what_was_planned(simulated, name):
    round_, log = simulated[0][name], simulated[1]["logs"][name]
    done = replay(log, round_)
    assert done.moved == planned(round_)
    assert done.air_gaps and (done.mixed or name == "retest")
    assert any("Swap plates" in line for line in log) or name != "swaps"
    assert done.refills or name != "refill"


def test_the_catalogue_agrees_with_the_makers_definitions(simulated):
    for key in OWN_LABWARE:
        ours, theirs = CATALOGUE[key], simulated[1]["labware"][key]
        assert list(map(str, plate_format(ours.wells).wells())) == theirs["wells"], key
        assert (ours.capacity_ul, ours.height_mm) == (theirs["capacity"], round(theirs["height"])), key
        assert ours.dead_ul >= theirs["under_tip"], key


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.sampled_from([OT2, FLEX]),
    st.sampled_from([1, 8]),
    st.integers(1, 14),
    st.integers(9, 24),
    st.sampled_from(["per-transfer", "per-sample"]),
    st.sampled_from([2, 10, 25]),
)
def test_any_run_moves_what_was_planned(tmp_path_factory, kind, channels, plates, each, tips, aliquot):
    assume(plates > 1 or channels == 1)
    samples = on_plates([f"Rack {n}" for n in range(plates)], each)
    pools = 8 * max(2, plates) if channels == 8 else max(8, plates * each // 3)
    round_ = make(samples, pools, channels=channels, tips=tips, aliquot_ul=aliquot, max_pool_size=10).first
    robot, done, _ = exported(tmp_path_factory.mktemp("run"), round_, kind)
    assert done.moved == planned(round_)
    assert done.fullest <= int(robot.script["TIP_RACK"].rpartition("_")[2].removesuffix("ul"))
    assert done.most_in_trash <= 288


def test_a_tip_for_each_transfer_also_mixes_its_pool(tmp_path):
    round_ = striped(84, 32, 3, channels=8)
    _, done, warnings = exported(tmp_path, round_)
    assert done.tips == effort(round_).tips > round_.layout.transfer_count
    assert done.mixed == set(round_.pool_positions)
    assert "only part of 1 8-channel strip (from Source 1 A11 down)" in warnings


@pytest.mark.parametrize(
    ("kind", "pipette", "below"), [(OT2, "p300_single_gen2", True), (FLEX, "flex_1channel_50", False)]
)
def test_one_tip_for_each_sample_dispenses_from_above(tmp_path, kind, pipette, below):
    round_ = striped(384, 51, 4, tips="per-sample")
    robot, done, warnings = exported(tmp_path, round_, kind)
    assert (robot.script["PIPETTE"], done.tips, done.moved) == (pipette, 384 + 51, planned(round_))
    assert robot.heights == {0} and done.mixed == set(round_.pool_positions)
    assert ("10 µL is below the pipette's range of 20 to 200 µL" in warnings) == below
    assert "51 tips more, 435 in all" in warnings and "extra tip" not in warnings


@pytest.mark.parametrize(
    ("inputs", "named"), [({"pipette_max_ul": 20}, {}), ({}, {"robot_pipette": "p20_single_gen2"})]
)
def test_a_pipette_too_small_for_the_draw_is_kept_and_takes_extra_tips(tmp_path, inputs, named):
    round_ = striped(96, 24, 4, tips="per-sample", **inputs)
    robot, done, warnings = exported(tmp_path, round_, **named)
    assert (robot.script["PIPETTE"], done.tips) == ("p20_single_gen2", 384)
    assert "4 × 10 µL + 1 µL to spare = 41 µL" in warnings and "288 extra tips, 384 in all" in warnings


def test_a_large_run_needs_few_refills(tmp_path):
    round_ = striped(1056, 136, 4, channels=8)
    robot, done, _ = exported(tmp_path, round_)
    assert done.moved == planned(round_)
    assert done.refills <= 7 and done.most_in_trash <= 288
    assert sum(line.startswith("Pausing") and "trash" in line for line in robot.log) == done.tips // 288


def test_more_pool_plates_than_slots_take_turns(tmp_path):
    count = 400
    layout = Layout.from_pairs(count, 2 * count, [*range(count)] * 2, range(2 * count))
    round_ = place(
        settings_from({"tips": "per-sample", "controls": False}), Samples.numbered(count), layout
    ).first
    _, done, warnings = exported(tmp_path, round_)
    assert done.moved == planned(round_)
    assert done.tips == 400 + 128 and "takes 128 extra tips" in warnings


def test_guessed_labware_is_confirmed_and_named_labware_is_used(tmp_path):
    round_ = striped(24, 12, 2)
    robot, _, warnings = exported(tmp_path, round_)
    assert robot.log[0].startswith("Pausing") and DEEP in robot.log[0] and "is a guess" in warnings
    robot, _, warnings = exported(tmp_path, round_, source_labware=FLAT, pool_labware=DEEP)
    assert (robot.script["SOURCE_LABWARE"], robot.script["POOL_LABWARE"]) == (FLAT, DEEP)
    assert "guess" not in warnings and "+ 32 µL dead volume" in warnings
    assert not robot.log[0].startswith("Pausing")


def test_the_dead_volume_follows_the_labware(tmp_path):
    round_ = striped(96, 72, 9, capacity_ul=360, available_ul=210, aliquot_ul=20, dead_ul=20)
    arithmetic = r"9 × 20 µL \+ 32 µL dead volume = 212 µL, but a sample has 210 µL"
    assert arithmetic.replace("\\", "") in exported(tmp_path, round_)[2]
    with pytest.raises(InputError, match=arithmetic):
        exported(tmp_path, round_, source_labware=FLAT)
    assert "dead volume" not in exported(tmp_path, round_, source_labware=DEEP)[2]


@pytest.mark.parametrize(("degree", "mixed"), [(1, 0), (2, 12)])
def test_pools_too_small_to_mix_are_counted(tmp_path, degree, mixed):
    _, done, warnings = exported(tmp_path, striped(24, 12, degree))
    assert len(done.mixed) == mixed and ("leaves 12 pools unmixed" in warnings) == (not mixed)


def test_a_robot_that_wastes_more_than_the_hand_says_so(tmp_path):
    robot, _, warnings = exported(tmp_path, striped(24, 12, 4, **PER_SAMPLE))
    assert "the plan's 70 µL: 4 × 10 µL + 20 µL left in tips + 20 µL dead volume = 80 µL" in warnings
    assert "at least 80 µL each" in robot.log[0]


def test_a_retest_takes_the_single_channel_of_the_kept_pipette(tmp_path):
    retest = replace(striped(24, 12, 2), number=2)
    robot, _, warnings = exported(tmp_path, retest, robot_pipette="p20_multi_gen2")
    assert robot.script["PIPETTE"] == "p20_single_gen2" and "mount p20_single_gen2" in warnings


def test_the_pipette_of_a_first_round_serves_a_retest_of_single_aliquots(tmp_path):
    retest = replace(striped(5, 5, 1, tips="per-sample"), number=2)
    robot, done, warnings = exported(tmp_path, retest, robot_pipette="p300_single_gen2")
    assert done.moved == planned(retest) and "below the pipette's range" in warnings
    assert all(float(line.split()[1]) >= 20 for line in robot.log if line.startswith("Aspirating"))


def test_the_run_is_named_in_text_that_stays_text(tmp_path):
    round_ = replace(striped(24, 12, 2), identity=Identity(HOSTILE, "Zoë", "2026-01-31"))
    metadata = exported(tmp_path, round_)[0].script["metadata"]
    assert metadata["description"] == f"Plan {round_.id}: {HOSTILE}, Zoë, 2026-01-31"
    assert metadata["author"] == "Zoë"


@pytest.mark.parametrize(
    ("inputs", "named", "message"),
    [
        ({"aliquot_ul": 0.5}, {}, "outside the range of the OT-2's pipettes"),
        ({"aliquot_ul": 0.5, "tips": "per-sample"}, {}, "outside the range of the OT-2's pipettes"),
        ({"plate": 1536, "aliquot_ul": 1, "capacity_ul": 16}, {}, "no standard plate of 1536 wells"),
        (
            {"plate": 384, "capacity_ul": 400, "aliquot_ul": 20},
            {},
            "16 × 20 µL = 320 µL, but .* holds 240 µL",
        ),
        (
            {},
            {"pool_labware": "nest_96_wellplate_100ul_pcr_full_skirt"},
            "16 × 10 µL = 160 µL, but .* holds 100",
        ),
        ({}, {"source_labware": "opentrons_24_tuberack_nest_2ml_screwcap"}, "24 places, .* 96-well plate"),
        ({"plate": 384}, {"source_labware": "384PP"}, "no definition of 384PP"),
        (
            {},
            {"robot_pipette": "p300_single_gen2"},
            "10 µL is outside the range of p300_single_gen2, 20 to 300",
        ),
        ({}, {"robot_pipette": "p20_multi_gen2"}, "laid out for 1 channel"),
        ({}, {"robot_pipette": "flex_1channel_50"}, "does not fit the OT-2"),
    ],
)
def test_what_the_robot_cannot_do_is_refused(tmp_path, inputs, named, message):
    with pytest.raises(InputError, match=message):
        exported(tmp_path, striped(96, 24, 4, **inputs), **named)
    assert not list(tmp_path.iterdir())
