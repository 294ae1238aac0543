from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from poolplanner.gui.forms import ReasonDialog
from poolplanner.gui.pages.page import CALLS, RESULTS
from poolplanner.gui.run_dialogs import EntriesDialog
from poolplanner.gui.well_dialog import WellDialog
from tests.helpers import clean_values, make, measured, retested, well_table


def with_readings(user, tmp_path, plan=None):
    plan = plan or make()
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    (tmp_path / "reader.csv").write_text(well_table(plan, clean_values(plan, ["S7"])))
    user.drop(tmp_path / "reader.csv")
    return plan, user.window.results_page


def values(user):
    return user.session.round.readings.values


def test_pickers_appear_only_for_an_ambiguous_file(user, tmp_path):
    plan, page = make(readout="ct"), user.window.results_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    rows = [
        f"{row},{target}"
        for target, positives in (("N1", {"S7": 22}), ("RP", {"S9": 25}))
        for row in well_table(plan, clean_values(plan, positives)).splitlines()[1:]
    ]
    (tmp_path / "duplex.csv").write_text("\n".join(["Well,Cq,Target", *rows]))
    user.drop(tmp_path / "duplex.csv")
    assert list(page.questions.pickers) == ["target"] and not page.decode_button.isEnabled()
    for target, positive in (("RP", "S9"), ("N1", "S7")):
        user.go_to(RESULTS)
        user.choose(page.questions.pickers["target"], target)
        user.click(page.decode_button)
        assert user.calls()[:2] == [(positive, "Positive"), ("S1", "Negative")]


def test_pasted_results_a_bad_cell_and_a_failed_control(user, tmp_path):
    plan, page = make(), user.window.results_page
    control = next(control for control in plan.controls if control.level)
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    QApplication.clipboard().setText("Well\tValue\nB1\t3..1")
    user.click(page.paste_button)
    assert 'expected a number for well B1, found "3..1"' in page.problem.text()
    assert not user.session.round.has_readings and not page.force_button.isVisible()
    table = well_table(plan, clean_values(plan, ["S7"]) | {control.id: 0})
    QApplication.clipboard().setText(table.replace(",", "\t"))
    user.click(page.paste_button)
    assert not page.questions.pickers and page.preview.plates.view.looks[control.position.well].marked
    assert page.preview.controls.value()[1][:2] == [f"{control.id} ({control.position.well})", "✖ FAILED"]
    user.click(page.decode_button)
    assert control.id in user.window.calls_page.notices.alarms.text()
    assert "do not report" in user.window.steps.item(CALLS).text()


def test_a_rerun_updates_its_wells_alone_and_can_be_undone_from_the_list(user, tmp_path):
    _, page = with_readings(user, tmp_path)
    before = values(user)
    (tmp_path / "rerun.csv").write_text("Pool,Value\nP1,3\nP2,3\nP3,3")
    user.drop(tmp_path / "rerun.csv")
    assert values(user) == before | {"P1": 3, "P2": 3, "P3": 3} and "updates 3 wells" in page.replaced.text()
    user.click(page.entries_button)
    dialog = user.dialog(EntriesDialog)
    user.click(dialog.undo_button)
    assert [row[3:] for row in dialog.table.value()[1:]] == [
        ["Import of reader.csv.", "in force"],
        ["Import of rerun.csv.", "undone"],
    ]
    assert values(user) == before and "rerun" not in page.preview.origin.text() + page.replaced.text()
    user.click(dialog.undo_button)
    assert values(user)["P1"] == 3
    dialog.accept()


def test_a_well_is_corrected_and_excluded_with_a_reason_and_the_caption_follows(user, qtbot, tmp_path):
    plan, page = with_readings(user, tmp_path)
    view, before = page.preview.plates.view, values(user)
    well = plan.first.positions["P5"].well
    qtbot.mouseDClick(view, Qt.MouseButton.LeftButton, pos=view.centre_of(well).toPoint())
    assert page.preview.caption.text() == f"{well}: P5, {before['P5']:g}, from reader.csv"
    dialog = user.dialog(WellDialog)
    for value, reason, complaint in (
        ("", "", "Type the reading"),
        ("2", "", "reason"),
        ("99", "x", "pool size"),
    ):
        user.type(dialog.value, value)
        user.type(dialog.reason, reason)
        user.click(dialog.ok_button)
        assert complaint in dialog.problem.text() and values(user) == before
    user.type(dialog.value, 2)
    user.type(dialog.reason, "<b>misread</b>")
    user.click(dialog.ok_button)
    assert page.preview.caption.text() == f"{well}: P5, 2, corrected. Reason: <b>misread</b>"
    user.click(page.edit_button)
    dialog = user.dialog(WellDialog)
    dialog.excluded.click()
    user.type(dialog.reason, "bubble")
    user.click(dialog.ok_button)
    assert "P5" not in values(user) and view.looks[well].marked
    user.press("Z")
    user.press("Z")
    assert values(user) == before and page.preview.caption.text().endswith("from reader.csv")
    user.menu("Redo")
    assert values(user)["P5"] == 2


def test_a_small_retest_is_typed_in_well_after_well(user, tmp_path):
    plan, page = retested(measured(make(), ["S7"]), "S7", "S8"), user.window.results_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    user.click(page.edit_button)
    dialog, truth = user.dialog(WellDialog), clean_values(plan.last, ["S7"])
    user.type(dialog.reason, "read by eye")
    for name in plan.last.positions:
        assert dialog.well.text() == name
        user.type(dialog.value, f"{truth[name]:g}")
        user.click(dialog.next_button)
    assert values(user) == truth and user.session.plan.first.entries == plan.first.entries


def test_one_file_is_not_taken_for_two_plates_unless_the_user_insists(user, tmp_path):
    plan, page = make(384, 120, max_pool_size=8), user.window.results_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    table = well_table(plan, clean_values(plan, ["S7", "S70", "S170"]), "Pools 1")
    (tmp_path / "reader.csv").write_text(table)
    for plate in ("Pools 1", "Pools 2"):
        user.drop(tmp_path / "reader.csv")
        user.choose(page.questions.pickers["plate"], plate)
    assert "cannot be Pools 2" in page.problem.text() and "--" not in page.problem.text()
    assert len(user.session.plan.entries) == 1
    user.click(page.force_button)
    assert len(user.session.plan.entries) == 2


def test_unread_controls_hold_the_calls_back_until_they_are_waived(user, tmp_path):
    plan, page = make(), user.window.calls_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    counts = clean_values(plan, ["S7"])
    rows = (f"{plan.first.positions[pool].well},{counts[pool]:g}" for pool in plan.pool_ids)
    (tmp_path / "reader.csv").write_text("\n".join(["Well,Value", *rows]))
    user.drop(tmp_path / "reader.csv")
    assert user.window.results_page.preview.notices.waive_button.isVisible()
    user.go_to(CALLS)
    user.click(page.notices.waive_button)
    dialog = user.dialog(ReasonDialog)
    user.click(dialog.ok_button)
    assert "reason" in dialog.problem.text() and not user.session.calls.reportable
    user.type(dialog.reason, "controls ran on another plate")
    user.click(dialog.ok_button)
    assert user.session.calls.reportable and not page.notices.waive_button.isVisible()
    assert user.session.round.waiver.reason == "controls ran on another plate"
