"""The status bar: what is going on, how far it is, and a way to stop it."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from poolplanner.gui.tasks import Tasks
from poolplanner.gui.widgets.basics import button, label, named


class StatusBar(QStatusBar):
    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks, self._last_word = tasks, ""
        self.text = label(look="muted", wrap=False)
        self.bar = named(QProgressBar(maximum=1000, textVisible=False), "Progress")
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.text.setIndent(8)
        self.bar.setFixedWidth(220)
        self.cancel_button = button("Cancel", self._cancel)
        self.cancel_button.setAccessibleName("Cancel the running work")
        self.addWidget(self.text, 1)
        self.addPermanentWidget(self.bar)
        self.addPermanentWidget(self.cancel_button)
        self.setFixedHeight(self.fontMetrics().height() + 22)
        tasks.progressed.connect(self._show_progress)
        tasks.changed.connect(self._refresh)
        self._refresh()

    def say(self, text: str) -> None:
        self._last_word = text
        self.text.setText(text)

    def _cancel(self) -> None:
        self._last_word = "Cancelled."
        for name in self._tasks.announced:
            self._tasks.cancel(name)

    def _show_progress(self, fraction: float, activity: str) -> None:
        if self._tasks.announced:
            self._last_word = ""
            self.bar.setValue(round(1000 * fraction))
            self.text.setText(f"{activity}…")

    def _refresh(self) -> None:
        busy = bool(self._tasks.announced)
        self.bar.setVisible(busy)
        self.cancel_button.setVisible(busy)
        if not busy:
            self.text.setText(self._last_word)
