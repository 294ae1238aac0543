"""The form of the Plan step."""

import re
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.inputs import OPEN_SECTIONS, SECTIONS
from poolplanner.gui.pages.presets import AssayPresets, LabwarePresets
from poolplanner.gui.pages.sample_source import SampleSource
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import STRETCH, column, holder, label, named
from poolplanner.gui.widgets.fields import Field
from poolplanner.lab.run.inputs import inputs_of
from poolplanner.words import percent


class PlanForm(QWidget):
    """`problem` is why the inputs cannot be planned with, if they cannot. `checked` comes when it may have changed."""

    checked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.problem = session, ""
        self.fields = {spec.name: Field(spec) for specs in SECTIONS.values() for spec in specs}
        self.source, self.presets = SampleSource(session), AssayPresets(session)
        self._matrix = _NoiseMatrix()
        parts: dict[str, list[QWidget]] = {
            title: [self.fields[spec.name] for spec in specs] for title, specs in SECTIONS.items()
        }
        parts["Samples"].insert(1, self.source)
        parts["Assay"].insert(3, self._matrix)
        parts["Assay"].insert(0, self.presets)
        parts["Volumes"].insert(0, LabwarePresets(session))
        self.sections = {
            title: _Section(title, widgets, title in OPEN_SECTIONS) for title, widgets in parts.items()
        }
        layout = column(*self.sections.values(), STRETCH)
        layout.setSpacing(4)
        layout.setContentsMargins(0, 0, 10, 0)
        self.setLayout(layout)
        for name, each in self.fields.items():
            each.valueChanged.connect(partial(self._edit, name))
            each.refused.connect(self.refresh)

    def refresh(self) -> None:
        draft = self._session.draft
        for name, each in self.fields.items():
            each.setValue(draft.sample_count if name == "samples" else draft.inputs[name])
            each.setVisible(not each.spec.readouts or draft.inputs["readout"] in each.spec.readouts)
        self.fields["samples"].setEnabled(draft.listed is None and draft.design is None)
        for name in ("pools", "max_pool_size"):
            self.fields[name].setEnabled(draft.design is None)
        self.source.refresh()
        self._matrix.show_rates(draft.inputs["sensitivity"], draft.inputs["false_positive"])
        fault = None
        try:
            in_effect = inputs_of(draft.settings())
            for name, each in self.fields.items():
                if each.spec.blank == "automatic" and isinstance(each.editor, QLineEdit):
                    each.editor.setPlaceholderText(f"auto: {in_effect[name]:g}")
        except InputError as error:
            fault = error
        self.point_at(fault)
        typos = [
            f"{each.spec.title}: {each.unreadable}"
            for each in self.fields.values()
            if each.unreadable and not each.isHidden()
        ]
        self.problem = next(iter(typos), self._worded(fault) if fault else "")
        self.checked.emit()

    def point_at(self, fault: InputError | None) -> None:
        """Show the error under the input that it names, opening that input's section."""
        for title, specs in SECTIONS.items():
            for spec in specs:
                at_fault = fault is not None and fault.field == spec.name
                self.fields[spec.name].set_error(self._worded(fault) if fault and at_fault else "")
                if at_fault:
                    self.fields[spec.name].show()
                    self.sections[title].toggle.setChecked(True)

    def _worded(self, fault: InputError) -> str:
        """Shares are typed as percentages here, so their limits are given as percentages too."""
        spec = self.fields[fault.field].spec if fault.field in self.fields else None
        if spec is None or spec.unit != "%":
            return str(fault)
        return re.sub(
            r"(?<![\w.])-?\d[\d.]*(?:e-?\d+)?(?<!\.)", lambda share: percent(float(share[0])), str(fault)
        )

    def _edit(self, name: str, value: Any) -> None:
        self._session.edit_draft(
            self._session.draft.changed(**{name: value}), f"Change {self.fields[name].spec.title}"
        )
        self.refresh()


class _Section(QWidget):
    def __init__(self, title: str, widgets: list[QWidget], opened: bool) -> None:
        super().__init__()
        self._title, self._body = title, holder(column(*widgets, margin=10), "card")
        self.toggle = named(QPushButton(), f"{title} section")
        self.toggle.setCheckable(True)
        self.toggle.setChecked(opened)
        self.toggle.setProperty("look", "section")
        self.toggle.toggled.connect(self._open)
        layout = column(self.toggle, self._body)
        layout.setSpacing(0)
        self.setLayout(layout)
        self._open(opened)

    def _open(self, opened: bool) -> None:
        self.toggle.setText(f"{'▾' if opened else '▸'}  {self._title}")
        self._body.setVisible(opened)


class _NoiseMatrix(QWidget):
    """S as a 2 × 2 table, which follows from the two rates above it."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Noise matrix S")
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 0, 0, 0)
        grid.setVerticalSpacing(1)
        for place, text in {
            (0, 0): "Noise matrix, S",
            (0, 1): "reads +",
            (0, 2): "reads −",
            (1, 0): "Positive sample",
            (2, 0): "Negative sample",
        }.items():
            grid.addWidget(label(text, "hint", wrap=False), *place)
        self._cells = {(down, across): label(wrap=False) for down in (1, 2) for across in (1, 2)}
        for place, cell in self._cells.items():
            grid.addWidget(cell, *place)

    def show_rates(self, sensitivity: float, false_positive: float) -> None:
        for down, rate in ((1, sensitivity), (2, false_positive)):
            self._cells[down, 1].setText(percent(rate))
            self._cells[down, 2].setText(percent(round(1 - rate, 12)))
