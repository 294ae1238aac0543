"""The form of the Plan step."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.documents import Documents
from poolplanner.gui.draft import Draft
from poolplanner.gui.hints import hints
from poolplanner.gui.inputs import OPEN_SECTIONS, SECTIONS, applies
from poolplanner.gui.pages.ct_history import CtHistorySource
from poolplanner.gui.pages.presets import AssayPresets, LabwarePresets
from poolplanner.gui.pages.sample_source import SampleSource
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import STRETCH, column
from poolplanner.gui.widgets.fields import Field
from poolplanner.gui.widgets.identity import IdentityEdit
from poolplanner.gui.widgets.noise_matrix import NoiseMatrix
from poolplanner.gui.widgets.section import Section
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import inputs_of
from poolplanner.words import percent

_RUN = "Run"
_NUMBER = re.compile(r"(?<![\w.])-?\d[\d.]*(?:e-?\d+)?(?<!\.)")


class PlanForm(QWidget):
    """`problem` is why the inputs cannot be planned with, if they cannot. `checked` comes when it may have changed."""

    checked = Signal()

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__()
        self._session, self._documents, self.problem = session, documents, ""
        self._proposed = Identity()
        self._hints: dict[str, str] = {}
        self.fields = {spec.name: Field(spec) for specs in SECTIONS.values() for spec in specs}
        self.identity, self.source, self.history = (
            IdentityEdit(),
            SampleSource(session),
            CtHistorySource(session),
        )
        self.presets, self.labware, self._matrix = (
            AssayPresets(session),
            LabwarePresets(session),
            NoiseMatrix(),
        )
        parts: dict[str, list[QWidget]] = {_RUN: [self.identity]}
        parts |= {title: [self.fields[spec.name] for spec in specs] for title, specs in SECTIONS.items()}
        parts["Samples"].insert(1, self.source)
        parts["Assay"] = [self.presets, *parts["Assay"], self.history]
        parts["Assay details"].append(self._matrix)
        parts["Volumes"].insert(0, self.labware)
        self.sections = {title: Section(title, own, title in OPEN_SECTIONS) for title, own in parts.items()}
        layout = column(*self.sections.values(), STRETCH)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 6, 0)
        self.setLayout(layout)
        session.replaced.connect(self.propose_identity)
        self.identity.valueChanged.connect(self._rename)
        for name, each in self.fields.items():
            each.valueChanged.connect(partial(self._edit, name))
            each.refused.connect(self.refresh)

    def next_identity(self) -> Identity:
        """For the run that is started next. It takes the open run's place and name, unless that is in use."""
        plan = self._session.plan
        if plan is None or plan.in_use:
            return self._proposed
        return replace(plan.identity, name=plan.identity.name or self._proposed.name, date="")

    def refresh(self) -> None:
        draft, plan = self._session.draft, self._session.plan
        self.identity.setValue(plan.identity if plan and self._names_the_run() else self._proposed)
        self.sections[_RUN].summarise(replace(self.identity.value(), date="").caption)
        for name, each in self.fields.items():
            each.setValue(draft.sample_count if name == "samples" else draft.inputs[name])
            each.setVisible(applies(name, draft))
        self.fields["samples"].setEnabled(draft.given_samples is None)
        self.history.setVisible(applies("ct_history", draft))
        for part in (self.source, self.history, self.presets, self.labware):
            part.refresh()
        self._matrix.show_rates(draft.inputs["sensitivity"], draft.inputs["false_positive"])
        self._summarise(draft)
        fault = self._check(draft)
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
                error = self._worded(fault) if fault is not None and fault.field == spec.name else ""
                self.fields[spec.name].set_error(error, self._hints.get(spec.name, ""))
                if error:
                    self.fields[spec.name].show()
                    self.sections[title].toggle.setChecked(True)

    def _check(self, draft: Draft) -> InputError | None:
        """Work out the hints and the automatic values, or find what is wrong with the inputs."""
        try:
            in_effect, self._hints = inputs_of(draft.settings()), hints(draft)
        except InputError as error:
            self._hints = {}
            return error
        for name, each in self.fields.items():
            if each.spec.blank == "automatic" and isinstance(each.editor, QLineEdit):
                each.editor.setPlaceholderText(f"auto: {in_effect[name]:g}")
        return None

    def _summarise(self, draft: Draft) -> None:
        """Inputs are remembered from plan to plan, so a closed section must not hide one that was set."""
        usual = Draft().changed(readout=draft.inputs["readout"]).inputs
        for title, specs in SECTIONS.items():
            values = ((spec, draft.inputs[spec.name]) for spec in specs if applies(spec.name, draft))
            changed = (spec.summary(value) for spec, value in values if value != usual[spec.name])
            self.sections[title].summarise(", ".join(changed))

    def _worded(self, fault: InputError) -> str:
        """Shares are typed as percentages here, so their limits are given as percentages too."""
        if fault.field not in self.fields or self.fields[fault.field].spec.unit != "%":
            return str(fault)
        return _NUMBER.sub(lambda share: percent(float(share[0])), str(fault))

    def _edit(self, name: str, value: Any) -> None:
        draft = self._session.draft.changed(**{name: value})
        self._session.edit_draft(draft, f"Change {self.fields[name].spec.title}")
        self.refresh()

    def _names_the_run(self) -> bool:
        """Once the inputs have left a run that is in use, the form is about the run to come."""
        plan = self._session.plan
        return plan is not None and not (plan.in_use and self._session.stale)

    def propose_identity(self) -> None:
        """With no date, a run gets that of the day on which it is started."""
        self._proposed = replace(self._documents.proposed_identity(), date="")

    def _rename(self, identity: Identity) -> None:
        if self._names_the_run():
            self._session.act(lambda run: run.set_identity(**vars(identity)))
        else:
            self._proposed = identity
        self.refresh()
