"""Works the real widgets as a person would. Only the file choosers and the yes-or-no questions are stood in for."""

import time
from pathlib import Path

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from poolplanner.files.planfile import save
from poolplanner.gui import dialogs
from poolplanner.gui.window import Window


class Driver:
    def __init__(self, qtbot, monkeypatch):
        self.qtbot, self.files, self.answers, self.questions = qtbot, [], [], []
        self.proposed_names = []
        monkeypatch.setattr(dialogs, "choose_files", lambda *_, **__: [self.files.pop(0)])
        monkeypatch.setattr(dialogs, "choose_destination", self._destination)
        monkeypatch.setattr(dialogs, "ask", self._answer)
        self.window = Window()
        self.session = self.window.session
        self.window.resize(1366, 700)
        self.window.show()
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def _destination(self, parent, title, name):
        self.proposed_names.append(name)
        return self.files.pop(0)

    def _answer(self, parent, question, detail, *choices):
        self.questions.append(question)
        answer = self.answers.pop(0)
        assert answer is None or answer in choices
        return answer

    def until(self, condition, seconds=90):
        """Qt's own waiting keeps the workers from running, so this sleeps instead."""
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.005)
            QApplication.processEvents()

    def settle(self):
        self.until(lambda: not self.session.tasks.is_running())

    def click(self, widget, *, file=None, answer=...):
        self.files += [] if file is None else [Path(file)]
        self.answers += [] if answer is ... else [answer]
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def pick(self, menu_button, title, *, file=None):
        self.files += [] if file is None else [Path(file)]
        next(action for action in menu_button.menu().actions() if action.text().startswith(title)).trigger()
        self.settle()

    def choose(self, combo, text):
        combo.setCurrentIndex(combo.findText(text, Qt.MatchFlag.MatchContains))
        combo.activated.emit(combo.currentIndex())
        combo.textActivated.emit(combo.currentText())
        self.settle()

    def fill(self, **values):
        for name, text in values.items():
            editor = self.window.plan_page.form.fields[name].editor
            editor.selectAll()
            self.qtbot.keyClick(editor, Qt.Key.Key_Delete)
            self.qtbot.keyClicks(editor, str(text))
            self.qtbot.keyClick(editor, Qt.Key.Key_Return)

    def press(self, letter, modifiers=Qt.KeyboardModifier.ControlModifier):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)
        self.window.steps.setFocus()
        self.qtbot.keyClick(self.window, letter, modifiers)
        self.settle()

    def drop(self, *paths):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        event = QDropEvent(
            QPointF(400, 300),
            Qt.DropAction.CopyAction,
            content,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
        self.window.dropEvent(event)
        self.settle()

    def open(self, plan, path, step=0):
        save(plan, path)
        self.drop(path)
        self.window.go_to(step)
        self.settle()

    def message(self):
        """The text of the open message box, which is then closed."""
        (box,) = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        text = box.text()
        box.accept()
        return text

    def messages(self):
        """The texts of whatever message boxes are open, which are then closed."""
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        texts = "\n".join(box.text() for box in boxes)
        for box in boxes:
            box.accept()
        return texts

    def dialog(self, kind):
        """The one open dialog of this class."""
        (found,) = [dialog for dialog in self.window.findChildren(kind) if dialog.isVisible()]
        return found

    def type(self, field, text):
        field.selectAll()
        self.qtbot.keyClick(field, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(field, str(text))
        self.settle()

    def menu(self, title, *, file=None, answer=...):
        """Choose an entry of the menu bar."""
        self.files += [] if file is None else [Path(file)]
        self.answers += [] if answer is ... else [answer]
        actions = [action for menu in self.window.menuBar().findChildren(QMenu) for action in menu.actions()]
        action = next(action for action in actions if action.text().replace("&", "").startswith(title))
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def go_to(self, step):
        self.window.go_to(step)
        self.settle()

    def calls(self):
        """The rows of the Calls table, as sample and call."""
        model = self.window.calls_page.browser.model
        return [(model.cell(row, 0), model.cell(row, 1).split()[-1]) for row in range(model.rowCount())]

    def dispose(self):
        assert not [box.text() for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        self.answers = ["Discard"]
        self.window.documents.may_discard = lambda: True
        self.window.close()
        self.window.deleteLater()
