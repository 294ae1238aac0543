"""Each small file shows one kind of fault, and goes through the command that a user would give it to."""

import json
from pathlib import Path

import pytest

import poolplanner
from tests.helpers import run

FOLDER = Path(__file__).parents[2] / "fixtures" / "small-inputs"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_a_small_input_gives_its_expected_result(case, tmp_path):
    file, right, saved = FOLDER / case["file"], case["right"], tmp_path / "run.poolplan"
    if case["command"] == "read":
        result = run("read", file, *case["options"], "--json")
    else:
        pools = ["--pools", 3] if case["command"] == "sample-list" else []
        result = run(
            "plan", f"--{case['command']}", file, "--prevalence", 0.05, *pools, "-o", saved, "--json"
        )
    if right.get("refused"):
        assert (result.exit_code, result.stdout) == (2, "")
        return
    if "refused_or_warned" in right:
        said = result.stderr if result.exit_code == 2 else " ".join(json.loads(result.stdout)["warnings"])
        assert right["refused_or_warned"] in said
        return
    assert result.exit_code == 0, result.stderr
    if "wells" in right:
        found = json.loads(result.stdout)
        assert (found["wells"], list(found["flagged"])) == (right["wells"], right.get("flagged", []))
        return
    plan = poolplanner.load(saved)
    if "samples" in right:
        assert list(plan.sample_ids) == right["samples"]
    else:
        rows = plan.matrix.toarray()
        assert [
            [name for name, held in zip(plan.sample_ids, row, strict=True) if held] for row in rows
        ] == right["pools"]
