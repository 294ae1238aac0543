"""What users have stored with a released version. These fixtures are never regenerated.

`expected.json` holds what that version said of each file.
"""

import json
import shutil
from pathlib import Path

import pytest

import poolplanner
from tests.helpers import names, run_json

FIXTURES = Path(__file__).parents[1] / "fixtures"
EXPECTED = {
    path.parent / f"{name}.poolplan": expected
    for path in sorted(FIXTURES.glob("format-*/expected.json"))
    for name, expected in json.loads(path.read_text("utf-8")).items()
}


@pytest.mark.parametrize("stored", EXPECTED, ids=lambda path: f"{path.parent.name} {path.stem}")
def test_a_stored_run_keeps_its_id_wells_and_calls(stored, tmp_path):
    expected, opened = EXPECTED[stored], poolplanner.Run.open(stored)
    opened.save(tmp_path / "saved.poolplan")
    again = poolplanner.Run.open(tmp_path / "saved.poolplan")
    assert again.plan == opened.plan
    assert again.plan.id == expected["plan_id"]
    assert {name: str(well) for name, well in again.plan.first.positions.items()} == expected["wells"]
    assert names(again.plan, again.calls().positive) == expected["positive"]
    assert again.calls().reportable == expected["reportable"]


def test_a_format_1_run_goes_on_from_its_open_retest(tmp_path):
    stored = FIXTURES / "format-1" / "ct-retest.poolplan"
    expected, path = EXPECTED[stored], shutil.copy(stored, tmp_path)
    wells = run_json("retest", path, "--sample", "S1")["wells"]
    assert [
        {key: well[key] for key in old} for old, well in zip(expected["retest"]["wells"], wells, strict=False)
    ] == expected["retest"]["wells"]
    # The workbook is from before S1 was added, and still belongs to the round.
    calls = run_json("decode", path, stored.with_suffix(".xlsx"), "--save")
    added = [well["sample"] for well in wells[len(expected["retest"]["wells"]) :]]
    assert "S1" in added
    assert (calls["positive"], calls["retest"], calls["reportable"]) == (expected["positive"], added, True)
    assert poolplanner.load(path).id == expected["plan_id"]


@pytest.mark.parametrize("stored", sorted(FIXTURES.glob("format-2/*.poolplan")), ids=lambda path: path.stem)
def test_a_format_2_run_keeps_its_rounds_record_and_validation(stored):
    expected, plan, history = EXPECTED[stored], poolplanner.load(stored), run_json("history", stored)
    assert [_members(each) for each in plan.rounds] == expected["rounds"]
    assert {key: history[key] for key in expected["history"]} == expected["history"]
    assert plan.validated == expected["validated"]


def test_a_format_2_workbook_still_finds_its_round_and_targets():
    run = poolplanner.Run.open(FIXTURES / "format-2" / "panel-three-rounds.poolplan")
    run.undo(1)
    assert run.import_results(FIXTURES / "format-2" / "panel-three-rounds.xlsx").round == 1
    analytes = {name: names(run.plan, calls.positive) for name, calls in run.calls().analytes.items()}
    assert analytes == {"CoV": ["007", "X20"], "FluA": ["X5"]}


def test_a_format_2_run_with_empty_places_serves_a_full_day_again():
    run = poolplanner.Run.create(like=FIXTURES / "format-2" / "like-turned.poolplan", samples=96)
    assert run.plan.validated and run.plan.matrix.shape == (22, 96)


def _members(round_):
    rows = round_.matrix.toarray()
    return {pool: names(round_, row) for pool, row in zip(round_.pool_ids, rows, strict=True)}
