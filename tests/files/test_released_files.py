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
