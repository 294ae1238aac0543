from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

import poolplanner
from poolplanner import Run
from poolplanner.gui.guided import GuidedPipetting
from poolplanner.gui.pages.page import PIPETTE
from poolplanner.gui.slip_dialog import StepSlipDialog
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.samples import Samples
from tests.helpers import make

PLAN = make(replace(Samples.numbered(96), barcodes=tuple(f"BC {number:03d}" for number in range(1, 97))))


def start(user):
    user.click(user.window.pipette_page.guide_button)
    return next(guide for guide in user.window.findChildren(GuidedPipetting) if guide.isVisible())


def lit(view):
    return [well for well, look in view.looks.items() if look.lit]


@pytest.fixture
def guide(user, tmp_path):
    user.open(PLAN, tmp_path / "a.poolplan", PIPETTE)
    guide = start(user)
    yield guide
    if user.window.findChildren(GuidedPipetting):
        guide.reject()


def test_keys_move_through_the_steps_and_progress_survives_a_restart(user, launch, guide, qtbot, tmp_path):
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_PageDown, Qt.Key.Key_Backspace):
        qtbot.keyClick(guide, key)
    assert guide.counter.text() == "Step 3 of 512"
    assert (lit(guide.source), lit(guide.destination)) == (
        [Well(0, 0)],
        [PLAN.pool_positions[PLAN.layout.pools_of(0)[2]].well],
    )
    user.until(lambda: poolplanner.load(tmp_path / "a.poolplan").first.steps_done == 2)
    qtbot.keyClick(guide, Qt.Key.Key_Space)
    qtbot.keyClick(guide, Qt.Key.Key_Escape)
    again = launch()
    again.drop(tmp_path / "a.poolplan")
    resumed = start(again)
    assert resumed.counter.text() == "Step 4 of 512"
    resumed.reject()


@pytest.mark.parametrize("ending", [[Qt.Key.Key_Return], [Qt.Key.Key_Tab]])
def test_a_scan_checks_or_finds_the_sample_and_never_advances(user, guide, qtbot, ending):
    for code, message in (
        ("BC 001", "Right sample: S1"),
        ("nonsense", "not a sample of this round"),
        ("BC 010", "S10 is in Source 1 B2"),
    ):
        qtbot.keyClicks(guide, code)
        for key in ending:
            qtbot.keyClick(guide, key)
        assert message in guide.message.text()
    assert guide.source.looks[Well(1, 1)].marked
    qtbot.keyClick(guide, Qt.Key.Key_Space)
    assert user.session.round.steps_done == 0 and not guide.message.text()


def test_a_slip_is_recorded_shown_and_withdrawn(user, guide, qtbot):
    user.click(guide.slip_button)
    dialog = user.dialog(StepSlipDialog)
    dialog.kinds["wrong_well"].click()
    user.click(dialog.ok_button)
    assert dialog.problem.text().startswith("Type the well that it went into")
    user.type(dialog.well, "h9")
    user.click(dialog.ok_button)
    assert (
        user.session.round.slips[0].landed == Position("Pools 1", Well(7, 8))
        and user.session.round.steps_done == 1
    )
    qtbot.keyClick(guide, Qt.Key.Key_Backspace)
    assert "Wrong well: S1" in guide.message.text()
    user.click(guide.withdraw_button)
    assert not user.session.round.slips


def test_finished_wells_are_ticked_and_going_back_unticks_them(guide, qtbot, monkeypatch):
    def ticked(view):
        return {well for well, look in view.looks.items() if look.sign}

    for _ in range(PLAN.layout.degrees[0]):
        assert not ticked(guide.source)
        qtbot.keyClick(guide, Qt.Key.Key_Space)
    assert ticked(guide.source) == {Well(0, 0)} and not ticked(guide.destination)
    monkeypatch.setattr(QInputDialog, "getInt", lambda *_: (int(PLAN.layout.degrees[:-1].sum()) + 1, True))
    guide.jump_button.click()
    waiting = set(PLAN.layout.pools_of(95))
    assert ticked(guide.destination) == {
        p.well for n, p in enumerate(PLAN.pool_positions) if n not in waiting
    }
    qtbot.keyClick(guide, Qt.Key.Key_Backspace)
    assert len(ticked(guide.source)) == 94


def test_one_tip_serves_a_sample_and_control_s_saves_a_run_with_no_file(user, qtbot, tmp_path):
    user.window.documents.begin(Run.of(make(24, 18, max_pool_size=4, tips="per-sample")))
    user.go_to(PIPETTE)
    guide, said = start(user), []
    for _ in range(4):
        said.append(guide.instruction.text())
        qtbot.keyClick(guide, Qt.Key.Key_Space)
    assert [text.split(".")[0] for text in said] == ["New tip", "Same tip", "Same tip", "New tip"]
    assert "drop the tip" in said[2]
    user.files.append(tmp_path / "a.poolplan")
    guide.activateWindow()
    user.until(guide.isActiveWindow)
    qtbot.keyClick(guide, "S", Qt.KeyboardModifier.ControlModifier)
    assert poolplanner.load(tmp_path / "a.poolplan").first.steps_done == 4 and "Saved" in guide.message.text()
    guide.accept()
    resumed = start(user)
    assert "If the tip is gone" in resumed.message.text()
    resumed.accept()


def test_a_commands_slip_during_guided_pipetting_is_kept_and_shown(user, guide, qtbot, tmp_path):
    qtbot.keyClick(guide, Qt.Key.Key_Space)
    with Run.editing(tmp_path / "a.poolplan") as other:
        other.record_slip("S1", [PLAN.pool_ids[PLAN.layout.pools_of(0)[2]]])
    qtbot.keyClick(guide, Qt.Key.Key_Space)
    user.until(lambda: guide.withdraw_button.isVisible())
    assert "Skipped: S1" in guide.message.text()
    guide.accept()
    stored = poolplanner.load(tmp_path / "a.poolplan").first
    assert (stored.steps_done, len(stored.slips)) == (2, 1)


def test_an_empty_tube_leaves_the_wrong_well_slip_on_record(user, guide):
    for kind in ("wrong_well", "empty_tube"):
        user.click(guide.slip_button)
        dialog = user.dialog(StepSlipDialog)
        dialog.kinds[kind].click()
        dialog.well.setText("H9")
        user.click(dialog.ok_button)
    assert [slip.kind for slip in user.session.round.slips] == ["wrong_well", "empty_tube"]
    assert guide.source_text.text() == "Source 1  B1"


def test_eight_channels_work_in_strokes_to_the_end(user, qtbot, tmp_path):
    user.open(make(20, 16, channels=8), tmp_path / "a.poolplan", PIPETTE)
    guide = start(user)
    assert (len(lit(guide.source)), len(lit(guide.destination)), guide.source_text.text()) == (
        8,
        8,
        "Source 1  A1–H1",
    )
    for _ in range(10):
        qtbot.keyClick(guide, Qt.Key.Key_Space)
    assert guide.counter.text() == "All 4 steps done"
    assert all(f"{c.id} in {c.position}: " in guide.message.text() for c in user.session.round.controls)
    guide.accept()
