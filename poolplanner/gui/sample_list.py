"""A sample list or a design, shown as it was understood before anything is done with it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialog, QSizePolicy, QWidget

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.design import is_design, read_design
from poolplanner.files.readers.sample_list import read_sample_list
from poolplanner.gui.sources import Source
from poolplanner.gui.tasks import Tasks
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, combo, empty, holder, label, row
from poolplanner.gui.widgets.tables import TOP, Index, Table, TextModel
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.samples import Samples
from poolplanner.words import counted, listed, percent

_READING = "Reading the samples"


@dataclass(frozen=True, eq=False)
class Loaded:
    """What the file called `origin` holds. The `notes` say what was passed over or assumed in it.

    `columns` are the headings that the ids could be taken from, the one that they were taken from first.
    """

    origin: str
    samples: Samples
    notes: tuple[str, ...] = ()
    design: Design | None = None
    columns: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        samples, found = self.samples, f"{self.origin} has {counted(len(self.samples), 'sample')}"
        if self.design is not None:
            pools = counted(len(self.design.pool_ids), "pool")
            return f"{found} in {pools} of up to {self.design.largest_pool:,}."
        if not samples.positions:
            return f"{found}, without wells: they fill the source plates down the columns."
        plates = list(dict.fromkeys(position.plate for position in samples.positions))
        return f"{found} on {counted(len(plates), 'plate')}: {listed(plates, 4)}."


def _load(source: Source, selection: Selection, design: bool) -> Loaded:
    """A file that is plainly a design is taken as one."""
    document = source(by_spaces=False)
    if design or is_design(document):
        own = read_design(document, selection.sheet)
        return Loaded(document.name, own.samples, design=own)
    found = read_sample_list(document, selection)
    columns = (found.column, *found.columns) if found.column else ()
    return Loaded(document.name, found.samples, found.notes, columns=columns)


class SampleListView(QWidget):
    """Its value is what was read. That is None while a file is being read, is refused, or needs an answer."""

    valueChanged = Signal()

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self._tasks, self._model = tasks, _SampleRows()
        self._loaded: Loaded | None = None
        self.pickers: dict[str, QComboBox] = {}
        self.sentence, self.notes, self.table = label(look="heading"), Banner(), Table("Samples", self._model)
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.table.setMinimumHeight(6 * self.fontMetrics().height())
        self._asked = column()
        self._questions = holder(self._asked)
        layout = column(self.sentence, self._questions, self.notes, self.table)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        self._forget_answers()

    def value(self) -> Loaded | None:
        return self._loaded

    def setValue(self, loaded: Loaded | None) -> None:
        self.stop()
        self._forget_answers()
        self._show(loaded)

    def read(self, source: Source, *, design: bool = False) -> None:
        self._forget_answers()
        self._source, self._design = source, design
        self._read()

    def stop(self) -> None:
        self._tasks.cancel(_READING)

    def _forget_answers(self) -> None:
        self._selection, self.pickers = Selection(), {}
        empty(self._asked)
        self._questions.hide()

    def _read(self) -> None:
        self._show(None)
        self.sentence.setText("Reading…")
        work = partial(_load, self._source, self._selection, self._design)
        self._tasks.start(_READING, lambda _: work(), self._show, self._refuse)

    def _show(self, loaded: Loaded | None) -> None:
        self._loaded = loaded
        self.sentence.setText(loaded.sentence if loaded else "")
        self.notes.say(loaded.notes if loaded else "")
        self._model.show(loaded)
        self.table.fit_columns()
        if loaded is not None and len(loaded.columns) > 1 and "column" not in self.pickers:
            self._ask("The ids are in the column", "column", {name: name for name in loaded.columns}, 0)
        self.valueChanged.emit()

    def _refuse(self, error: InputError) -> None:
        self.sentence.setText("")
        if isinstance(error, AmbiguousError):
            self._ask(error.question, error.field, error.choices, -1)
        else:
            self.notes.say(str(error), "error")

    def _ask(self, question: str, field: str, choices: Mapping[str, str], chosen: int) -> None:
        self._drop_question(field)
        picker = self.pickers[field] = combo(question)
        picker.setPlaceholderText("Choose…")
        picker.addItems(list(choices.values()))
        picker.setCurrentIndex(chosen)
        picker.activated.connect(lambda number: self._answer(field, list(choices)[number]))
        line = row(label(question), picker)
        line.setStretch(0, 1)
        line.setStretch(1, 1)
        self._asked.addWidget(holder(line))
        self._questions.show()

    def _drop_question(self, field: str) -> None:
        if field in self.pickers and (line := self.pickers.pop(field).parentWidget()) is not None:
            line.hide()

    def _answer(self, field: str, answer: str) -> None:
        if field == "sheet":  # Another sheet has other columns.
            self._drop_question("column")
            self._selection = Selection()
        self._selection = replace(self._selection, **{field: answer})
        self._read()


class SampleListPreview(QDialog):
    """`taken` gives the `Loaded` that the user agreed to."""

    taken = Signal(object)

    def __init__(self, parent: QWidget, tasks: Tasks) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the samples")
        self.view = SampleListView(tasks)
        self.take_button = button("", self._take, "primary")
        self.take_button.setDefault(True)
        self.setLayout(
            column(self.view, row(STRETCH, button("Cancel", self.reject), self.take_button), margin=14)
        )
        self.resize(640, min(520, self.screen().availableSize().height() - 60))
        self.view.valueChanged.connect(self._enable)
        self.rejected.connect(self.view.stop)

    def _enable(self) -> None:
        loaded = self.view.value()
        self.take_button.setEnabled(loaded is not None)
        self.take_button.setText("Use this design" if loaded and loaded.design else "Use these samples")

    def _take(self) -> None:
        self.accept()
        self.taken.emit(self.view.value())


class _SampleRows(TextModel):
    _loaded: Loaded | None = None

    def show(self, loaded: Loaded | None) -> None:
        self.beginResetModel()
        self._loaded, self.headings = loaded, []
        if loaded is not None:
            samples = loaded.samples
            given = {
                "No.": True,
                "Sample": True,
                "Source well": samples.positions,
                "Barcode": samples.barcodes,
                "Risk": samples.risks,
                "Pools": loaded.design,
            }
            self.headings = [heading for heading, values in given.items() if values]
        self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return len(self._loaded.samples) if self._loaded else 0

    def cell(self, row: int, column: int) -> str:
        assert self._loaded is not None
        samples, design = self._loaded.samples, self._loaded.design
        match self.headings[column]:
            case "No.":
                return str(row + 1)
            case "Source well":
                return str(samples.positions[row])
            case "Barcode":
                return samples.barcodes[row]
            case "Risk":
                return "as expected" if (risk := samples.risks[row]) is None else percent(risk)
            case "Pools" if design is not None:
                return listed([design.pool_ids[pool] for pool in design.layout.pools_of(row)], 12)
        return samples.ids[row]
