"""Naming labware, and set-up sheets whose sample names come back in the results."""

from pathlib import Path

import pytest

import poolplanner
from poolplanner.files.planfile import save
from poolplanner.lab.run.sample_names import sample_name
from tests.helpers import clean_values, make, refusal, run, run_json

RUN = "run.poolplan"
ROBOT = ["export", RUN, "--format", "opentrons-ot2", "-o", "robot.py"]
FLAT = "corning_96_wellplate_360ul_flat"
POSITIVES = {"S7": 22, "S60": 25}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored(**inputs):
    save(plan := make(**inputs), Path(RUN))
    return plan


def instrument_file(round, name="results.csv", plate=None, renamed=None):
    values = clean_values(round, POSITIVES)
    rows = [
        f"{place.well},{sample_name(round.id, (renamed or {}).get(well, well))},{values[well]:.2f}"
        for place, well in round.well_ids.items()
        if plate in (None, place.plate)
    ]
    Path(name).write_text("\n".join(["Well,Sample Name,Ct", *rows]).replace("inf", "Undetermined"))
    return name


def test_labware_holds_for_one_export_unless_it_is_saved():
    stored()
    before = Path(RUN).read_bytes()
    run_json(*ROBOT, "--source-labware", FLAT)
    assert FLAT in Path("robot.py").read_text("utf-8") and Path(RUN).read_bytes() == before
    run_json(*ROBOT, "--source-labware", "nest_96_wellplate_200ul_flat", "--save")
    run_json(*ROBOT)
    assert "nest_96_wellplate_200ul_flat" in Path("robot.py").read_text("utf-8")
    run_json(*ROBOT, "--source-labware", "auto", "--save")
    assert poolplanner.load(RUN).settings == make().settings


def test_labware_that_cannot_work_is_refused_and_not_kept():
    stored()
    before = Path(RUN).read_bytes()
    assert "holds 100 µL" in refusal(
        *ROBOT, "--pool-labware", "nest_96_wellplate_100ul_pcr_full_skirt", "--save"
    )
    assert FLAT in refusal(*ROBOT, "--source-labware", "corning")
    assert Path(RUN).read_bytes() == before and not Path("robot.py").exists()


def test_a_retest_after_eight_channels_goes_to_the_same_robot():
    plan = stored(channels=8, pools=48, robot_pipette="p20_multi_gen2", readout="ct")
    run_json("decode", RUN, instrument_file(plan.first), "--save")
    run_json("retest", RUN, "--include-positives", "--format", "opentrons-ot2", "-o", "robot.py")
    assert "p20_single_gen2" in Path("robot.py").read_text("utf-8")


def test_every_file_of_a_set_up_sheet_is_named_and_guarded():
    stored(samples=200, pools=120, readout="ct")
    files = run_json("export", RUN, "--format", "cfx", "-o", "plate.csv")["files"]
    assert len(files) == 2 and all(Path(file).is_file() for file in files)
    Path(files[1]).write_text("My own notes")
    assert "is kept as" in run("export", RUN, "--format", "cfx", "-o", "plate.csv").stderr
    assert Path(f"{files[1]}.bak").read_text() == "My own notes"


def test_another_runs_sample_names_are_refused_even_on_force():
    stored(readout="ct")
    other = make(readout="ct", seed=2)
    assert f"another plan ({other.id})" in refusal("decode", RUN, instrument_file(other.first), "--force")


def test_a_sample_name_in_the_wrong_well_is_refused():
    plan = stored(readout="ct")
    message = refusal("decode", RUN, instrument_file(plan.first, renamed={"P3": "P4", "P4": "P3"}))
    assert f"has that in {plan.first.positions['P4']}" in message


def test_sample_names_tell_the_plate_and_the_round():
    plan = stored(samples=200, pools=120, readout="ct")
    second, first = (instrument_file(plan.first, f"{n}.csv", f"Pools {p}") for n, p in ("a2", "b1"))
    assert "has that in Pools 2" in refusal("decode", RUN, second, "--plate", 1)
    calls = run_json("decode", RUN, second, first, "--save")
    assert (calls["positive"], calls["warnings"]) == (list(POSITIVES), [])
    run_json("retest", RUN, "--include-positives")
    run_json("decode", RUN, instrument_file(poolplanner.load(RUN).round(2)), "--save")
    assert len(poolplanner.load(RUN).read_rounds) == 2
