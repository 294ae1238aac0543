import os
import shutil
from pathlib import Path

import pytest

import poolplanner
from poolplanner import Run
from poolplanner.workflow.recovery import RecoveryCopy, orphans
from poolplanner.workflow.runfile import ConflictError
from tests.helpers import make

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1.poolplan"


@pytest.fixture
def path(tmp_path, home):
    """The file of a run whose slip of S9 is only in the copy that a crash left."""
    run, copy = Run.of(make()), RecoveryCopy()
    run.save(tmp_path / "a.poolplan")
    run.record_slip("S9")
    copy.keep(run.plan, run.path)
    assert orphans() == []
    for file in list((home / "recovery").iterdir()):
        shutil.copy(file, file.with_stem("crashed"))
    copy.discard()
    return run.path


def slipped(plan):
    return [plan.sample_ids[slip.sample] for slip in plan.first.slips]


def test_recovered_work_is_saved_to_its_own_file(path, home):
    (orphan,) = orphans()
    run = orphan.recovered()
    assert run.unsaved and run.save() is None and slipped(poolplanner.load(path)) == ["S9"]
    orphan.discard()
    assert not list((home / "recovery").iterdir())


def test_a_file_that_was_worked_on_since_is_left_alone_whatever_its_clock_says(path):
    with Run.editing(path) as other:
        other.record_slip("S2")
    os.utime(path, (0, 0))
    run = orphans()[0].recovered()
    assert run.path is None and "has changed since" in run.notes[0] and slipped(run.plan) == ["S9"]


def test_a_change_after_the_recovery_is_not_written_over(path):
    run = orphans()[0].recovered()
    with Run.editing(path) as other:
        other.record_slip("S2")
    with pytest.raises(ConflictError):
        run.save()
    assert (slipped(run.plan), slipped(poolplanner.load(path))) == (["S9"], ["S2"])


def test_work_whose_file_is_gone_is_recovered_all_the_same(path):
    path.unlink()
    run = orphans()[0].recovered()
    assert run.path is None and run.unsaved and slipped(run.plan) == ["S9"]


@pytest.mark.parametrize("had_a_file", [True, False])
def test_a_copy_that_the_released_version_left_opens_whole(tmp_path, home, had_a_file):
    folder, origin = home / "recovery", tmp_path / "a.poolplan"
    folder.mkdir()
    shutil.copy(RELEASED, origin)
    shutil.copy(RELEASED, folder / "0a1b2c3d4e5f.poolplan")
    (folder / "0a1b2c3d4e5f.origin").write_text(str(origin) if had_a_file else "", "utf-8")
    (folder / "0a1b2c3d4e5f.lock").write_text("4242\npoolplanner\nbench-pc\n")
    run = orphans()[0].recovered()
    assert run.plan == poolplanner.load(RELEASED) and run.path == (origin if had_a_file else None)
