import inspect
import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QColor, QFileOpenEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QWidget,
)

import poolplanner
from poolplanner.files.planfile import save
from poolplanner.gui import dialogs
from poolplanner.gui.manual import Manual
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS, VALIDATE
from poolplanner.gui.run_dialogs import HistoryDialog, IdentityDialog
from poolplanner.gui.theme import DARK, LIGHT, apply_theme, colours
from poolplanner.gui.widgets.plate import PlateView
from tests.helpers import awkward_plan, clean_values, make, measured, well_table

START = """
import os, sys
from PySide6.QtCore import QTimer
from poolplanner.cli import main
from poolplanner.gui.window import Window
sys.addaudithook(lambda event, _: os._exit(7) if event.startswith("socket.") and "name" not in event else None)
show = Window.show
def scripted(window):
    show(window)
    window.session.replaced.connect(lambda: QTimer.singleShot(0, lambda: act(window)))
Window.show = scripted
"""


def in_a_process(act, *arguments):
    """The real program, with `act(window)` called once its plan is open."""
    return subprocess.run(
        [sys.executable, "-c", f"{START}\n{act}\nmain()", *arguments],
        capture_output=True,
        text=True,
        timeout=120,
    )


def with_unsaved_readings(user, tmp_path):
    user.open(make(), tmp_path / "a.poolplan", RESULTS)
    (tmp_path / "r.csv").write_text(well_table(make(), clean_values(make(), ["S7"])))
    user.drop(tmp_path / "r.csv")


def test_recent_files_are_on_the_next_first_screen(launch, tmp_path):
    launch().open(make(), tmp_path / "a.poolplan")
    user = launch()
    user.window.start.recent.itemActivated.emit(user.window.start.recent.item(0))
    user.settle()
    assert user.session.path == tmp_path / "a.poolplan"


def test_work_is_recovered_after_a_crash(user, tmp_path, home):
    save(make(), tmp_path / "a.poolplan")
    crash = """
def act(window):
    import glob
    window.session.act(lambda run: run.record_slip("S9"))
    timer = QTimer(window)
    timer.timeout.connect(lambda: glob.glob(os.environ["POOLPLANNER_HOME"] + "/recovery/*.poolplan") and os._exit(9))
    timer.start(50)
"""
    assert in_a_process(crash, tmp_path / "a.poolplan").returncode == 9
    user.answers = ["Recover"]
    assert user.window.documents.offer_recovery()
    user.settle()
    assert (user.session.path, user.session.unsaved) == (tmp_path / "a.poolplan", True)
    user.press("S")
    assert [slip.sample for slip in poolplanner.load(tmp_path / "a.poolplan").first.slips] == [8]
    user.until(lambda: not list((home / "recovery").iterdir()))


def test_a_file_that_macos_hands_over_is_opened_once_the_window_is_free(user, tmp_path):
    application, first, second = QApplication.instance(), tmp_path / "a.poolplan", tmp_path / "b.poolplan"
    save(make(), first)
    save(make(48, 24), second)
    application.sendEvent(application, QFileOpenEvent(str(first)))
    application.open_files_with(user.window.open_when_free)
    user.settle()
    assert user.session.path == first
    user.menu("History")
    application.sendEvent(application, QFileOpenEvent(str(second)))
    user.settle()
    assert user.session.path == first
    user.dialog(HistoryDialog).accept()
    user.until(lambda: user.session.path == second)


def test_help_opens_the_manual(user):
    user.menu("Manual")
    assert user.dialog(Manual).page.toPlainText().startswith("Tutorial")
    user.dialog(Manual).close()


def test_the_runs_name_is_in_the_title_the_file_names_and_the_recent_files(user, tmp_path):
    window, name = user.window, "<i>Mon</i> & [*] a/b"
    user.open(make(24, 12), tmp_path / "a.poolplan", PIPETTE)
    user.click(window.pipette_page.identity_button)
    dialog = user.dialog(IdentityDialog)
    user.type(dialog.name, name)
    user.type(dialog.operator, "KL")
    user.type(dialog.date, "tomorrow")
    user.click(dialog.ok_button)
    assert "2026-01-31" in dialog.problem.text() and not user.session.unsaved
    user.type(dialog.date, "2026-03-02")
    user.click(dialog.ok_button)
    assert window.windowHandle().title() == f"{name} (a.poolplan)* – PoolPlanner"
    user.press("S")
    assert user.session.preferences.recent_runs == [(tmp_path / "a.poolplan", f"{name}, KL, 2026-03-02")]
    assert window.documents.proposed_identity().operator == "KL" and user.session.plan.id == make(24, 12).id
    user.click(window.pipette_page.excel_button, file=tmp_path / "map.xlsx")
    assert user.proposed_names == ["i-Mon-i- & [-] a-b plate map.xlsx"]


def test_closing_during_a_simulation_exits_cleanly(tmp_path):
    save(make(5000, 600, delta=0.001), tmp_path / "a.poolplan")
    close = """
def act(window):
    window.go_to(1)
    window.session.tasks.progressed.connect(lambda fraction, _: fraction > 0 and window.close())
    window.validate_page.run_button.click()
"""
    finished = in_a_process(close, tmp_path / "a.poolplan")
    assert (
        finished.returncode == 0 and "Traceback" not in finished.stderr and "QThread" not in finished.stderr
    )


def test_long_work_can_be_cancelled(user, tmp_path):
    user.open(make(5000, 600, delta=0.001), tmp_path / "a.poolplan", VALIDATE)
    user.window.validate_page.run_button.click()
    user.until(lambda: "Validating" in user.window.status.text.text())
    user.click(user.window.status.cancel_button)
    assert user.session.plan.validation is None and user.window.validate_page.run_button.isEnabled()


def test_an_unexpected_error_gives_a_dialog_and_a_log_and_keeps_the_work(user, tmp_path, home, monkeypatch):
    with_unsaved_readings(user, tmp_path)
    monkeypatch.setattr("poolplanner.workflow.decoding.decode_plan", lambda *_: 1 / 0)
    user.click(user.window.results_page.decode_button)
    assert (
        str(home / "errors.log") in user.message()
        and "ZeroDivisionError" in (home / "errors.log").read_text()
    )
    assert user.session.round.readings is not None
    user.until(lambda: list((home / "recovery").glob("*.poolplan")))


@pytest.mark.parametrize(("pressed", "answer"), [("Discard", "Discard"), ("Cancel", None)])
def test_the_real_question_box(application, qtbot, pressed, answer):
    parent = QWidget()
    qtbot.addWidget(parent)
    QTimer.singleShot(
        0, lambda: next(b for b in parent.findChild(QMessageBox).buttons() if pressed in b.text()).click()
    )
    assert dialogs.ask(parent, "Save?", "<b>", "Save", "Discard") == answer


def test_the_real_file_chooser_adds_the_ending(application, qtbot, tmp_path):
    def type_a_name():
        chooser = QApplication.activeModalWidget()
        chooser.findChild(QLineEdit).setText(str(tmp_path / "mine"))
        chooser.accept()

    parent = QWidget()
    qtbot.addWidget(parent)
    QTimer.singleShot(0, type_a_name)
    assert dialogs.choose_destination(parent, "Plan", "a.poolplan") == tmp_path / "mine.poolplan"


@pytest.mark.parametrize("size", [(1366, 700), (960, 510)], ids=["1366x768", "1080p at 200%"])
def test_every_step_fits_the_width_of_a_small_screen_and_has_accessible_names(user, size):
    user.click(user.window.start.example_button)
    user.window.resize(*size)
    for step, page in enumerate(user.window.pages):
        user.window.go_to(step)
        user.settle()
        assert (user.window.width(), user.window.height()) == size
        for area in page.findChildren(QScrollArea):
            assert area.widget().width() <= area.viewport().width(), page.title
        for kind in (PlateView, QAbstractItemView, QComboBox, QLineEdit):
            shown = [
                widget
                for widget in page.findChildren(kind)
                if widget.isVisible() and not widget.inherits("QHeaderView")
            ]
            assert all(widget.accessibleName() for widget in shown)


@pytest.mark.parametrize("size", [(1366, 700), (960, 510)], ids=["1366x768", "1080p at 200%"])
def test_the_side_bar_the_controls_and_the_source_well_are_whole_and_ids_stay_text(user, tmp_path, size):
    window, name = user.window, "<b>x</b> & y"
    user.open(measured(awkward_plan(readout="signal"), [name]), tmp_path / "a.poolplan", PIPETTE)
    window.resize(*size)
    user.type(window.pipette_page.search, name)
    user.go_to(RESULTS)
    controls = window.results_page.preview.controls
    assert controls.horizontalHeader().length() <= controls.viewport().width()
    for line, (*_, detail) in enumerate(controls.value()[1:]):
        room = QRect(0, 0, controls.columnWidth(2), 0)
        needed = controls.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, detail)
        assert needed.height() <= controls.rowHeight(line) and needed.width() <= room.width()
    user.go_to(CALLS)
    table = window.calls_page.browser.table
    assert table.model().headings[2] == "Source well"
    assert table.columnViewportPosition(2) + table.columnWidth(2) <= table.viewport().width()
    assert window.steps.sizeHintForColumn(0) <= window.steps.viewport().width()
    formats = [label.textFormat() for label in window.findChildren(QLabel) if name in label.text()]
    assert formats == [Qt.TextFormat.PlainText] * 2


def contrast(first, second):
    def luminance(name):
        linear = [
            c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in QColor(name).getRgbF()[:3]
        ]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    return max(luminance(first), luminance(second)) / min(luminance(first), luminance(second))


@pytest.mark.parametrize(("name", "theme"), [("dark", DARK), ("light", LIGHT)])
def test_both_themes_are_legible(application, name, theme):
    apply_theme(name)
    assert colours() == theme
    for ground in (
        theme.window,
        theme.surface,
        theme.side,
        theme.accent_soft,
        theme.warm_soft,
        theme.danger_soft,
    ):
        assert contrast(theme.text, ground) >= 7 and contrast(theme.muted, ground) >= 4.5
    assert contrast(theme.on_accent, theme.accent) >= 4.5 and contrast(theme.danger, theme.surface) >= 4.5


def test_qt_does_not_look_into_the_modules_that_workers_import(application, monkeypatch):
    inspected = []
    monkeypatch.setattr(inspect, "getsource", lambda module: inspected.append(module) or "")
    monkeypatch.delitem(sys.modules, "tabnanny", raising=False)
    import tabnanny  # noqa: F401

    assert inspected == []


def test_the_window_opens_without_the_slow_libraries():
    slow = "{'numba', 'scipy', 'reportlab', 'openpyxl', 'pydantic', 'pypdfium2', 'filelock'}"
    script = f"import sys, poolplanner.cli, poolplanner.gui.app; print({slow} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.skipif(sys.platform != "linux", reason="X11 only")
def test_a_system_library_that_does_not_load_is_named(tmp_path):
    (tmp_path / "libxcb-cursor.so.0").write_text("")
    environment = os.environ | {"QT_QPA_PLATFORM": "xcb", "LD_LIBRARY_PATH": str(tmp_path)}
    result = subprocess.run(
        [sys.executable, "-m", "poolplanner"], env=environment, capture_output=True, text=True, timeout=60
    )
    assert result.returncode == 2 and "Qt could not be loaded" in result.stderr and ".so" in result.stderr
