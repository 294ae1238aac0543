"""S as a 2 × 2 table, which follows from the sensitivity and the false-positive rate."""

from PySide6.QtWidgets import QGridLayout, QWidget

from poolplanner.gui.widgets.basics import label
from poolplanner.words import percent

_HEADINGS = {
    (0, 0): "Noise matrix, S",
    (0, 1): "reads +",
    (0, 2): "reads −",
    (1, 0): "Positive sample",
    (2, 0): "Negative sample",
}


class NoiseMatrix(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Noise matrix S")
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 0, 0, 0)
        grid.setVerticalSpacing(1)
        for place, text in _HEADINGS.items():
            grid.addWidget(label(text, "hint", wrap=False), *place)
        self._cells = {(down, across): label(wrap=False) for down in (1, 2) for across in (1, 2)}
        for place, cell in self._cells.items():
            grid.addWidget(cell, *place)

    def show_rates(self, sensitivity: float, false_positive: float) -> None:
        for down, rate in ((1, sensitivity), (2, false_positive)):
            self._cells[down, 1].setText(percent(rate))
            self._cells[down, 2].setText(percent(round(1 - rate, 12)))
