"""Ordinary slips at the keyboard, none of which may cost any work."""

import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import poolplanner
from poolplanner.files.planfile import save
from tests.helpers import clean_values, fill_in, make, pdf_pages, refusal, run, run_json, well_table

RUN = "run.poolplan"
PLAN = ["plan", "--samples", 24, "--prevalence", 0.02, "--decoder", "bayes", "--pools", 12, "--delta", 0.3]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stored(number=None):
    plan = poolplanner.load(RUN)
    return plan if number is None else plan.round(number)


def read_out(name, round, positives, plate=None, **changes):
    Path(name).write_text(well_table(round, clean_values(round, positives) | changes, plate))
    return name


@pytest.fixture
def first_read():
    """S7 and S60 are positive, and round 1 has been read."""
    save(make(), Path(RUN))
    return run_json("decode", RUN, read_out("first.csv", stored(1), ["S7", "S60"]), "--save")


def test_a_retests_file_never_replaces_the_first_round(first_read):
    run("retest", RUN, "--include-positives")
    before = Path(RUN).read_bytes()
    message = refusal("decode", RUN, read_out("second.csv", stored(2), ["S7", "S60"]), "--save")
    assert "--round" in message and "--retest" in message and Path(RUN).read_bytes() == before
    assert run_json("decode", RUN, "second.csv", "--retest", "--save")["positive"] == ["S7", "S60"]
    # Both files are known now, and go to their own rounds.
    before = Path(RUN).read_bytes()
    for name in ("first.csv", "second.csv"):
        assert run_json("decode", RUN, name, "--save")["positive"] == ["S7", "S60"]
    assert Path(RUN).read_bytes() == before
    assert "cannot be Pools 1" in refusal("decode", RUN, "second.csv", "--round", 1)
    assert "cannot be Retest 1" in refusal("decode", RUN, "first.csv", "--retest")


def test_workbooks_and_pool_ids_say_their_round(first_read):
    run("retest", RUN, "--include-positives", "-o", "retest.xlsx")
    fill_in("retest.xlsx", clean_values(stored(2), ["S7", "S60"]))
    assert "is of round 2, not of round 1" in refusal("decode", RUN, "retest.xlsx", "--round", 1)
    Path("ids.csv").write_text("Pool,Value\nR1,1\nR2,1\n")
    for name in ("retest.xlsx", "ids.csv"):
        assert run_json("decode", RUN, name, "--save")["retest"] == []
    assert [len(round.entries) for round in stored().rounds] == [1, 2]


def test_a_retest_grows_without_moving_a_well_and_a_third_round_follows(first_read):
    given = run_json("retest", RUN, "--sample", "S80", "-o", "early.xlsx")
    grown = run_json("retest", RUN, "--include-positives")
    assert (grown["round"], grown["wells"][:1], grown["controls"]) == (2, given["wells"], given["controls"])
    assert [well["sample"] for well in grown["wells"]] == ["S80", "S7", "S60"]
    assert run_json("retest", RUN, "--include-positives", "--force")["wells"] == grown["wells"]
    fill_in("early.xlsx", clean_values(stored(2), []))
    assert run_json("decode", RUN, "early.xlsx", "--save")["retest"] == ["S7", "S60"]
    third = run_json("retest", RUN, "--force")
    assert (third["round"], [well["sample"] for well in third["wells"]]) == (3, ["S7", "S60"])
    assert not {well["pool"] for well in third["wells"]} & {well["pool"] for well in grown["wells"]}
    final = run_json("decode", RUN, read_out("third.csv", stored(3), ["S7", "S60"]), "--retest", "--save")
    assert (final["positive"], final["retest"], len(stored().read_rounds)) == (["S7", "S60"], [], 3)


def test_a_rerun_updates_its_wells_alone_and_can_be_undone(first_read):
    before = stored(1).readings.values
    lit = [name for name in stored(1).pool_ids if before[name]][:3]
    Path("rerun.csv").write_text("Pool,Value\n" + "".join(f"{name},0\n" for name in lit))
    warnings = run_json("decode", RUN, "rerun.csv", "--save")["warnings"]
    assert any("updates 3 wells" in warning for warning in warnings)
    assert stored(1).readings.values == before | dict.fromkeys(lit, 0)
    assert "rerun.csv" in run("undo", RUN).stdout and stored(1).readings.values == before
    assert [entry["undone"] for entry in run_json("history", RUN)["entries"]] == [False, True]
    run("undo", RUN, 2, "--restore")
    assert stored(1).readings.values[lit[0]] == 0


def test_a_report_cites_the_hashes_of_the_files_that_supply_it(first_read):
    run("decode", RUN, read_out("again.csv", stored(1), ["S7"]), "--save", "-o", "report.pdf")
    old, new = (entry["files"][0]["sha256"] for entry in run_json("history", RUN)["entries"])
    text = "".join(pdf_pages("report.pdf")).replace(" ", "")
    assert new in text and old not in text


def test_edits_are_on_record_and_outlast_the_same_file(first_read):
    run("edit", RUN, "P3", "--exclude", "--reason", "Bubble in the well")
    run("edit", RUN, str(stored(1).positions["P4"].well), "--value", "2", "--reason", "Misread")
    run("decode", RUN, "first.csv", "--save", "-o", "report.pdf")
    readings = stored(1).readings
    assert ("P3" in readings.values, readings.values["P4"]) == (False, 2)
    assert all(reason in " ".join(pdf_pages("report.pdf")) for reason in ("Bubble in the well", "Misread"))
    for options, message in (
        (["P4", "--value", "lots"], "not a reading"),
        (["P4", "--value", "99"], "above the pool size"),
        (["P999", "--exclude"], "no pool or control"),
        (["P4"], "either --value or --exclude"),
    ):
        assert message in refusal("edit", RUN, *options, "--reason", "x")
    assert "Give the reason" in refusal("edit", RUN, "P4", "--exclude", "--reason", " ")


def test_one_file_is_not_two_plates():
    save(make(300, 120), Path(RUN))
    read_out("a.csv", stored(1), ["S7", "S200"], "Pools 1")
    Path("copy.csv").write_bytes(Path("a.csv").read_bytes())
    Path("resaved.csv").write_text(Path("a.csv").read_text().replace(",", ";"))
    assert "cannot be Pools 2" in refusal("decode", RUN, "a.csv", "copy.csv")
    run("decode", RUN, "a.csv", "--plate", 1, "--save")
    for name in ("a.csv", "copy.csv", "resaved.csv"):
        assert "cannot be Pools 2" in refusal("decode", RUN, name, "--plate", 2)


@pytest.mark.parametrize("label", ["Pools 1", "1", "Plate 1"])
def test_the_plate_option_does_not_override_the_plate_column(label):
    save(make(300, 120), Path(RUN))
    rows = well_table(stored(1), clean_values(stored(1), ["S7"]), "Pools 1").splitlines()
    Path("a.csv").write_text("\n".join([f"Plate,{rows[0]}", *(f"{label},{row}" for row in rows[1:])]))
    assert f'holds plate "{label}", not Pools 2' in refusal("decode", RUN, "a.csv", "--plate", 2)


def test_rounds_read_on_different_targets_are_not_merged():
    save(make(readout="ct"), Path(RUN))

    def on(target, number):
        rows = well_table(stored(number), clean_values(stored(number), {"S7": 25}), heading="Ct").splitlines()
        Path(f"{target}.csv").write_text(
            "\n".join([f"{rows[0]},Target", *(f"{r},{target}" for r in rows[1:])])
        )
        return f"{target}.csv"

    run("decode", RUN, on("N1", 1), "--save")
    run("retest", RUN, "--include-positives")
    assert 'was read on "N1"' in refusal("decode", RUN, on("N2", 2), "--retest")


def test_every_replaced_plan_is_kept():
    ids = [run_json(*PLAN, "--seed", seed, "-o", RUN)["plan_id"] for seed in (1, 2, 3, 4, 4)]
    kept = [poolplanner.load(RUN + ending).id for ending in (".bak.1", ".bak.2", ".bak", "")]
    assert kept == ids[:4] and len(list(Path().iterdir())) == 4


def test_six_commands_at_once_are_all_kept():
    save(make(), Path(RUN))
    environment = os.environ | {"PYTHONPATH": str(Path(poolplanner.__file__).parents[1])}
    commands = [
        subprocess.Popen([sys.executable, "-m", "poolplanner", "slip", RUN, f"S{n}"], env=environment)
        for n in range(1, 7)
    ]
    assert [command.wait() for command in commands] == [0] * 6
    assert sorted(slip.sample for slip in stored(1).slips) == list(range(6)) and [*Path().iterdir()] == [
        Path(RUN)
    ]


@pytest.mark.parametrize(
    "change",
    [
        lambda book: book.create_sheet("Mine"),
        lambda book: book["Summary"].cell(60, 5, "Lot 12"),
        lambda book: setattr(book["Results"]["A2"], "comment", openpyxl.comments.Comment("Cloudy", "")),
    ],
)
def test_a_workbook_that_the_user_has_worked_in_is_not_overwritten(first_read, change):
    for command in (["export", RUN], ["decode", RUN]):
        assert [run(*command, "-o", "a.xlsx").exit_code for _ in range(2)] == [0, 0]
    run("export", RUN, "-o", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    change(book)
    book.save("a.xlsx")
    mine = Path("a.xlsx").read_bytes()
    for command in (["export", RUN], ["decode", RUN], ["retest", RUN, "--include-positives"]):
        assert "sheets or notes" in refusal(*command, "-o", "a.xlsx")
    assert len(stored().rounds) == 1 and not Path("a.xlsx.bak").exists()
    run("export", RUN, "-o", "a.xlsx", "--force")
    assert Path("a.xlsx.bak").read_bytes() == mine


def test_an_export_does_not_destroy_a_file_of_another_kind(first_read):
    assert "has imported" in refusal("export", RUN, "--format", "transfers", "-o", "first.csv")
    Path("list.csv").write_text("Sample\nA\n")
    for _ in range(2):
        run("export", RUN, "--format", "transfers", "-o", "list.csv")
    assert Path("list.csv.bak").read_text() == "Sample\nA\n"


def test_an_empty_tube_leaves_a_wrong_well_on_record():
    save(make(), Path(RUN))
    first, *others = (stored().pool_ids[pool] for pool in stored().layout.pools_of(8))
    run("slip", RUN, "S9", "--pool", first, "--into", "H9")
    run("slip", RUN, "S9")
    assert [(slip.kind, len(slip.pools)) for slip in stored(1).slips] == [
        ("wrong_well", 1),
        ("empty_tube", len(others)),
    ]
    run("slip", RUN, "S9", "--pool", first, "--withdraw")
    assert [slip.kind for slip in stored(1).slips] == ["empty_tube"]
    assert "Withdrawn: Wrong well" in run("history", RUN).stdout
