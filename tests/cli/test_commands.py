import subprocess
import sys

import pytest

import poolplanner
from poolplanner.files.planfile import save
from poolplanner.workflow.exporting import FORMATS
from tests.helpers import clean_values, fill_in, make, pdf_pages, refusal, resaved, run, run_json, well_table

PLAN = ["plan", "--samples", 96, "--prevalence", 0.02, "--max-pool-size", 16]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plan(tmp_path):
    save(make(), tmp_path / "run.poolplan")
    (tmp_path / "results.csv").write_text(well_table(make(), clean_values(make(), ["S7"])))
    return make()


@pytest.mark.parametrize("options", [[], ["--pools", "theorem", "--decoder", "threshold"]])
def test_from_plan_through_libreoffice_to_the_planted_positives(tmp_path, options):
    summary = run_json(*PLAN, *options, "-o", "run.poolplan")
    plan = poolplanner.load("run.poolplan")
    assert (summary["samples"], summary["theorem_pools"], summary["validated"]) == (96, 127, True)
    assert (summary["pools"], summary["transfers"]) == (plan.matrix.shape[0], plan.matrix.nnz)
    assert summary["success"]["rate"] > summary["success"]["lower"] >= 0.95
    assert any("does not pay" in warning for warning in summary["warnings"]) == bool(options)
    before = (tmp_path / "run.poolplan").read_bytes()
    assert run("export", "run.poolplan", "-o", "map.xlsx").exit_code == 0
    fill_in(tmp_path / "map.xlsx", clean_values(plan, ["S7", "S60"]))
    calls = run_json("decode", "run.poolplan", resaved(tmp_path / "map.xlsx"), "-o", "calls.pdf")
    assert [calls[key] for key in ("positive", "retest", "suspect_pools", "warnings")] == [
        ["S7", "S60"],
        [],
        [],
        [],
    ]
    assert (tmp_path / "run.poolplan").read_bytes() == before
    assert "2 positive" in pdf_pages("calls.pdf")[0]


def test_the_wet_lab_experiment_and_its_retest(shared, tmp_path):
    folder = shared / "wet-lab" / "cleary-6x48"
    summary = run_json(
        "plan",
        "--design",
        folder / "design.csv",
        "--prevalence",
        0.02,
        "--readout",
        "binary",
        "-o",
        "run.poolplan",
    )
    assert (summary["pools"], summary["theorem_pools"], summary["validated"]) == (6, None, False)
    calls = run_json("decode", "run.poolplan", folder / "results.csv", "--save")
    assert calls["retest"] == ["S32", "S48"] and set(calls["positive"]) <= {"S32", "S48"}
    assert "0 positive, 2 to retest, 46 negative" in run("decode", "run.poolplan").stdout
    wells = run_json("retest", "run.poolplan", "-o", "retest.xlsx")["wells"]
    fill_in(
        tmp_path / "retest.xlsx",
        {well["pool"]: "pos" if well["sample"] == "S48" else "neg" for well in wells},
    )
    final = run_json("decode", "run.poolplan", "retest.xlsx", "--save")
    assert (final["positive"], final["retest"]) == (["S48"], [])
    stored = poolplanner.load("run.poolplan")
    assert len(stored.read_rounds) == 2


@pytest.mark.parametrize("kind", sorted(set(FORMATS) - {"pdf"}))
def test_every_format_exports(plan, tmp_path, kind):
    assert run_json("export", "run.poolplan", "--format", kind, "-o", "out")["file"] == "out"
    assert (tmp_path / "out").stat().st_size > 500


def test_simulate(plan):
    first, again, other = (
        run_json("simulate", "run.poolplan", "--trials", 300, "--seed", seed, "--positives", 6)
        for seed in (5, 5, 6)
    )
    assert first == again != other and first["trials"] == 300
    assert first["lower"] < first["rate"] < first["sensitivity"] < first["specificity"] <= 1
    assert (
        run_json("simulate", "run.poolplan", "--decoder", "threshold", "--design-kind", "bernoulli")["rate"]
        < 0.7
    )
    assert "Double the positive rate" in run("simulate", "run.poolplan", "--trials", 100, "--curve").stdout


def test_a_ct_plan_says_how_weak_a_positive_it_finds():
    said = run(*PLAN, "--readout", "ct", "--pools", 30, "-o", "run.poolplan").stdout
    assert "finds 95% of positives at Ct 3" in said


def test_compare():
    found = run_json("compare", "--samples", 48, "--prevalence", 0.02, "--delta", 0.1)
    assert [strategy["key"] for strategy in found["strategies"]] == [
        "individual",
        "dorfman",
        "theorem",
        "threshold",
        "bayes",
        "grid",
        "two_rounds",
    ]
    recommended = next(s for s in found["strategies"] if s["key"] == found["recommended"])
    assert recommended["success"]["lower"] >= 0.9 and recommended["mean_wells"] < 48
    assert len(found["scenarios"]) == 5 and found["verdict"]


def test_the_papers_experiment():
    points = run_json("paper", "-o", "paper.pdf", "--pool-size", 20, "--trials", 8)["points"]
    assert {point["positives"] for point in points} == {2, 6, 32} and len(
        {point["kind"] for point in points}
    ) == 5
    assert "k = 32, noise 0.2" in pdf_pages("paper.pdf")[0]


def test_a_recorded_slip_reaches_the_calls(plan):
    assert "Empty tube: S9 did not reach" in run("slip", "run.poolplan", "S9").stdout
    assert run_json("decode", "run.poolplan", "results.csv")["retest"] == ["S9"]
    assert "not into P99" in refusal("slip", "run.poolplan", "S9", "--pool", "P99")


def test_the_example_decodes():
    run("example", "demo")
    assert run_json("decode", "demo/example.poolplan", "demo/example-results.csv")["positive"] == [
        "S42",
        "S171",
        "S305",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--prevalence", 0], "prevalence p must be above 0"),
        (["--prevalence", "nan"], "prevalence p must be"),
        (["--sensitivity", 0.1, "--false-positive", 0.1], "must be above the false-positive rate"),
        (["--samples", 0], "at least 1"),
        (["--samples", 10**9], "limit of 250,000"),
        (["--pools", 3], "nearest feasible plan has 6 pools"),
        (["--pools", 10**7], "limit of"),
        (["--pools", "many"], "validated, theorem or a whole number"),
        (["--readout", "ct", "--pools", "theorem"], "does not cover the ct readout"),
        (["--readout", "binary", "--decoder", "threshold"], "does not cover the binary readout"),
        (["--sample-list", "nothing.csv"], "exactly one of"),
        (["--plate", 99], "96, 384 or 1536"),
        (["--seed", -1], "seed must be at least 0"),
        (["--aliquot-ul", 5000], "5000 µL"),
        (["--prevalence", 0.4, "--decoder", "threshold"], "relax an input"),
    ],
)
def test_bad_input_exits_with_2_and_overwrites_nothing(plan, tmp_path, options, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert message in refusal(*PLAN, *options, "-o", "run.poolplan")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_missing_files_and_wrong_outputs(plan):
    assert "nothing.poolplan does not exist" in refusal("simulate", "nothing.poolplan")
    assert "nothing.csv does not exist" in refusal("decode", "run.poolplan", "nothing.csv")
    assert "does not exist" in refusal("nothing.poolplan")
    assert "holds no readings" in refusal("decode", "run.poolplan")
    assert "is an input of this command" in refusal(
        "decode", "run.poolplan", "results.csv", "-o", "results.csv"
    )
    assert ".xlsx, .csv or .pdf" in refusal("decode", "run.poolplan", "results.csv", "-o", "calls.doc")
    assert "folder does not exist" in refusal("export", "run.poolplan", "-o", "nowhere/map.xlsx")
    assert "Give --format" in refusal("export", "run.poolplan", "-o", "map.csv")


def test_work_is_not_replaced_without_being_told_to(plan, tmp_path):
    run("export", "run.poolplan", "-o", "map.xlsx")
    assert run("export", "run.poolplan", "-o", "map.xlsx").exit_code == 0
    fill_in(tmp_path / "map.xlsx", {"P1": 1})
    assert "has readings filled in" in refusal("export", "run.poolplan", "-o", "map.xlsx")
    run("decode", "run.poolplan", "results.csv", "--save")
    assert "--force" in refusal(*PLAN, "--pools", 30, "-o", "run.poolplan")
    assert run(*PLAN, "--pools", 30, "-o", "run.poolplan", "--force").exit_code == 0
    assert poolplanner.load("run.poolplan.bak").first.has_readings


def test_an_unexpected_error_is_logged(plan, home, monkeypatch):
    monkeypatch.setattr("poolplanner.workflow.run.Run.open", lambda path: 1 / 0)
    result = run("decode", "run.poolplan")
    assert result.exit_code == 1 and str(home / "errors.log") in result.stderr
    assert "ZeroDivisionError" in (home / "errors.log").read_text()


def test_a_whole_run_as_a_module_opens_no_socket_and_needs_no_qt(plan):
    script = """
import runpy, sys
sys.addaudithook(lambda event, _: print("NETWORK") if event.startswith("socket.") and "name" not in event else None)
try:
    runpy.run_module("poolplanner", run_name="__main__")
finally:
    print("QT" * ("PySide6" in sys.modules))
"""
    command = [sys.executable, "-c", script, "decode", "run.poolplan", "results.csv", "-o", "calls.pdf"]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    assert "1 positive" in output and "NETWORK" not in output and "QT" not in output
