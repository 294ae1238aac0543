"""One of several plates, with a list to choose it from."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from poolplanner.gui.widgets.basics import STRETCH, column, combo, label, row
from poolplanner.gui.widgets.plate import Look, PlateView
from poolplanner.lab.bench.plates import PLATE_FORMATS, PlateFormat
from poolplanner.lab.bench.wells import Position, Well


class PlatePicker(QWidget):
    """`picked` gives the position that the user moved to."""

    picked = Signal(object)

    def __init__(self, title: str, *extras: QWidget) -> None:
        super().__init__()
        self.view, self.names = PlateView(title), combo(f"{title}: which plate")
        self.names.setMinimumContentsLength(14)
        self._only = label(wrap=False)
        self._plates: Sequence[str] = ()
        self._titles: Sequence[str] = ()
        self._format = PLATE_FORMATS[96]
        self._looks: Callable[[str], Mapping[Well, Look]] = lambda name: {}
        self.setLayout(
            column(
                row(label(title, "heading", wrap=False), self.names, self._only, *extras, STRETCH), self.view
            )
        )
        self._only.setMinimumHeight(self.names.sizeHint().height())
        self.names.hide()
        self.names.activated.connect(self._draw)
        self.view.valueChanged.connect(self._pick)

    def show_plates(
        self,
        plates: Sequence[str],
        plate: PlateFormat,
        looks: Callable[[str], Mapping[Well, Look]],
        wanted: Sequence[str] = (),
        titles: Sequence[str] = (),
    ) -> None:
        """Stays on the present plate, unless some are `wanted` and it is not among them. `titles` are shown."""
        if (titles := titles or plates) != self._titles:
            place = self.names.currentIndex() if plates == self._plates else 0
            self.names.clear()
            self.names.addItems(list(titles))
            self.names.setCurrentIndex(place)
        self._titles = titles
        self.names.setVisible(len(plates) > 1)
        self._only.setVisible(len(plates) == 1)
        self._only.setText(self.names.fontMetrics().elidedText(titles[0], Qt.TextElideMode.ElideMiddle, 240))
        self._plates, self._format, self._looks = plates, plate, looks
        if wanted and plates[self.names.currentIndex()] not in wanted:
            self.names.setCurrentIndex(plates.index(wanted[0]))
        self._draw()

    def _draw(self) -> None:
        self.view.show_plate(self._format, self._looks(self._plates[self.names.currentIndex()]))

    def _pick(self, well: Well) -> None:
        if self._plates:
            self.picked.emit(Position(self._plates[self.names.currentIndex()], well))
