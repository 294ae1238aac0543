import errno
import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import poolplanner
from poolplanner.core.errors import InputError
from poolplanner.files.planfile import load, save
from poolplanner.files.readers.document import Document
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.slips import Slip
from poolplanner.workflow.decoding import decode_plan
from poolplanner.workflow.example import EXAMPLE_PLAN
from poolplanner.workflow.run import Run
from tests.helpers import AWKWARD_IDS, awkward_plan, imported, make, measured, names, slipped

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def saved(tmp_path):
    save(make(), tmp_path / "run.poolplan")
    return tmp_path / "run.poolplan"


def test_everything_comes_back(tmp_path):
    plan = measured(awkward_plan(readout="ct"), {"007": 22, "=A1": 27})
    landed = plan.controls[0].position
    plan = slipped(plan, Slip("wrong_well", 20, (int(plan.layout.pools_of(20)[0]),), landed, "ö"))
    run = Run.of(plan.with_round(replace(plan.first, steps_done=7, exported=True)))
    run.set_identity(name="Früh =1", operator="A. B.", date="2026-01-31", notes="Lot 7\nCycler 2")
    run.set_reading("P1", "Undetermined", "No curve")
    run.exclude("P2", "Bubble")
    run.undo()
    run.waive_controls("Not run")
    run.add_round(include_positives=True)
    run.add_round(["X3"])
    plan = measured(run.plan, {"007": 22}).with_scale(ReadingScale(ct_cutoff=38))
    for each in (plan, load(EXAMPLE_PLAN)):
        save(each, tmp_path / "run.poolplan")
        assert load(tmp_path / "run.poolplan") == each


def test_the_file_is_readable_json_with_the_layout_itself(saved):
    content = json.loads(saved.read_text("utf-8"))
    assert (content["version"], content["id"]) == (2, make().id)
    assert content["rounds"][0]["pools"][0]["samples"] == (make().layout.samples_in(0) + 1).tolist()


def test_format_1_files_always_open():
    """These files are never regenerated: they stand for what users have stored."""
    plan = poolplanner.load(FIXTURES / "format-1.poolplan")
    assert plan.samples.ids[: len(AWKWARD_IDS)] == AWKWARD_IDS and plan.matrix.shape == (24, 48)
    assert (
        plan.validation
        and plan.study
        and plan.comparison
        and plan.first.slips
        and plan.first.steps_done
        and plan.round(2).readings
    )
    assert names(plan, decode_plan(plan).positive) == ["007", "=A1"]
    fresh = imported(
        replace(plan, rounds=(replace(plan.first, entries=()),)), Document.open(FIXTURES / "format-1.xlsx")
    )
    assert fresh.first.readings.values == plan.first.readings.values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reformatting_is_no_edit(tmp_path, encoding):
    text = json.dumps(json.loads(EXAMPLE_PLAN.read_bytes()), indent=1, sort_keys=True).replace("10.0,", "10,")
    (tmp_path / "a").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "a") == load(EXAMPLE_PLAN)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: len(text) // 2], r"line \d+: the plan file is cut short"),
        (lambda text: "", "is empty"),
        (lambda text: "Well,Value", "not a PoolPlanner plan file"),
        (lambda text: "[" * 100_000, "not a PoolPlanner plan file"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "newer PoolPlanner.*format version 3"),
        (lambda text: text.replace('"prevalence": 0.02', '"prevalence": 0.03'), "edited outside PoolPlanner"),
        (
            lambda text: text.replace('"prevalence": 0.02', '"prevalence": 0'),
            "settings.assay: The prevalence p must be",
        ),
        (lambda text: text.replace('"id": "S7"', '"id": "S700"'), "not those of plan PP-"),
        (
            lambda text: text.replace('"samples": [', '"samples": [999, ').replace("[999, \n", "[\n"),
            "pool P1 lists a sample",
        ),
        (lambda text: text.replace('"steps_done": 0,', ""), "steps_done: Field required"),
    ],
)
def test_a_damaged_file_gets_a_clear_message(saved, change, message):
    saved.write_text(change(saved.read_text("utf-8")), "utf-8")
    with pytest.raises(InputError, match=message):
        load(saved)


def test_without_its_checksum_a_plan_opens_but_promises_nothing(tmp_path):
    content = json.loads(EXAMPLE_PLAN.read_bytes())
    del content["checksum"]
    (tmp_path / "a").write_text(json.dumps(content))
    assert load(EXAMPLE_PLAN).validated and not load(tmp_path / "a").validated


@given(st.data())
def test_no_edit_goes_unnoticed_or_crashes(tmp_path_factory, data):
    content = node = json.loads((FIXTURES / "format-1.poolplan").read_bytes())
    key = data.draw(st.sampled_from(sorted(set(content) - {"software", "checksum"})))
    while isinstance(node[key], dict | list) and node[key]:
        node = node[key]
        key = data.draw(st.sampled_from(sorted(node) if isinstance(node, dict) else range(len(node))))
    node[key] = data.draw(
        st.sampled_from([None, -3, 10**30, "x", [], {}]).filter(lambda value: value != node[key])
    )
    path = tmp_path_factory.mktemp("edit") / "a"
    path.write_text(json.dumps(content))
    with pytest.raises(InputError):
        load(path)


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        ("os.fsync", OSError(errno.ENOSPC, "No space"), "the disk is full"),
        (
            "pathlib.Path.replace",
            PermissionError(errno.EACCES, "In use"),
            "open in another program, such as Excel",
        ),
        ("pathlib.Path.open", OSError(errno.EROFS, "Read-only"), "the folder is read-only"),
    ],
)
def test_a_failed_save_leaves_the_old_file(saved, monkeypatch, function, error, message):
    def fail(*arguments, **options):
        raise error

    before, other = saved.read_bytes(), make(seed=2)
    with monkeypatch.context() as patch, pytest.raises(InputError, match=message):
        patch.setattr(function, fail)
        save(other, saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_being_killed_during_a_save_leaves_the_old_file(saved):
    script = (
        "import os, sys, pathlib; from poolplanner.files.atomic import atomic_write\n"
        "with atomic_write(pathlib.Path(sys.argv[1])) as s: s.write(b'half'); s.flush(); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script, saved]).returncode == -signal.SIGKILL
    assert load(saved) == make() and list(saved.parent.glob(".*.tmp"))
    save(make(), saved)
    assert list(saved.parent.iterdir()) == [saved]


def test_a_save_outwaits_a_virus_scanner(saved, monkeypatch):
    real, blocked = Path.replace, [PermissionError(errno.EACCES, "In use")] * 3

    def replace_once_free(source, target):
        if blocked:
            raise blocked.pop()
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace_once_free)
    save(make(seed=2), saved)
    assert not blocked and load(saved) == make(seed=2)
