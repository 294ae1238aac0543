"""A round's readings as a heat map, with its controls."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError
from poolplanner.gui.inputs import READING_SCALE
from poolplanner.gui.session import Session
from poolplanner.gui.well_dialog import WellDialog
from poolplanner.gui.widgets.basics import column, combo, label, row
from poolplanner.gui.widgets.fields import Field
from poolplanner.gui.widgets.notices import Notices
from poolplanner.gui.widgets.plate import Look
from poolplanner.gui.widgets.plates import PlatePicker
from poolplanner.gui.widgets.tables import SmallTable
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.analytes import analyte_readings, targets_of
from poolplanner.lab.run.calls import Notice
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.entries import Edit
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import Readings, ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.presentation.heat import heat_map, target_titles
from poolplanner.words import listed

if TYPE_CHECKING:
    from poolplanner.lab.run.quality import Checked

_CHECKING = "Checking the controls"
_LEGEND = "Bluer wells show more target; – is not detected and ? is not read. Double-click a well to edit it."
_RESULTS = {"failed": "✖ FAILED", "absent": "? not read", "passed": "✔ passed"}


@dataclass(frozen=True)
class _View:
    """One heat map: of a target, or of an analyte that has several."""

    title: str
    targets: tuple[str, ...]
    readings: Readings
    heat: dict[Position, tuple[str, float]]


class Preview(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Round | None = None
        self._drawn: Round | None = None
        self._views: list[_View] = []
        self._checks: tuple[ControlCheck, ...] = ()
        self._picked: Position | None = None
        self.views = combo("Analyte or target")
        self.views.setMinimumContentsLength(16)
        self.plates, self.controls = PlatePicker("Readings", self.views), SmallTable("Controls", wrapping=2)
        self.origin, self.notices = label(look="muted"), Notices(session)
        self.caption = label(_LEGEND, "muted")
        self.caption.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.scale = {spec.name: Field(spec) for spec in READING_SCALE}
        self.controls.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("POS-1b (H12)  ✔ passed  expected nothing")
        )
        self._controls_title = label("Controls", "heading")
        side = column(self._controls_title, self.controls, *self.scale.values())
        halves = row(column(self.plates, self.caption), side)
        halves.setStretch(0, 4)
        halves.setStretch(1, 3)
        top = row(self.origin, self.notices.remarks_button)
        top.setStretch(0, 1)
        layout = column(top, self.notices, halves)
        layout.setStretchFactor(halves, 1)
        self.setLayout(layout)
        self.views.hide()
        self.views.activated.connect(self._draw)
        self.plates.picked.connect(self._pick)
        self.plates.names.activated.connect(lambda: self._pick(None))
        self.plates.view.activated.connect(self.edit_well)
        for field in self.scale.values():
            field.valueChanged.connect(self._rescale)

    def show_round(self, plan: Plan, round: Round) -> None:
        if round is self._shown:
            return
        self._shown = round
        sources = [source for entry in round.imports for source in entry.sources]
        self.origin.setText(listed([": ".join(filter(None, (s.name, s.selection))) for s in sources], 3))
        for name, field in self.scale.items():
            field.setVisible(round.settings.assay.readout in field.spec.readouts)
            field.setValue(getattr(round.reading_assay, name))
            field.set_error("")
        self._session.tasks.start(
            _CHECKING, lambda _: _examined(plan, round), partial(self._take, round), self._refuse, quiet=True
        )

    def edit_well(self) -> None:
        """The one that was picked, or else the first that has no reading."""
        round = self._session.round
        assert round is not None
        known = round.readings.supplied_by if round.readings else {}
        well = next((name for name in round.positions if name not in known), round.pool_ids[0])
        if self._picked is not None and self.isVisible():
            well = round.well_ids.get(self._picked, well)
        target = self._view().targets[0] if self._views else None
        WellDialog(self.window(), self._session, well, target).open()

    def _view(self) -> _View:
        return self._views[self.views.currentIndex()]

    def _take(self, round: Round, found: tuple["Checked", list[_View]]) -> None:
        if not round.is_version_of(self._drawn):
            self._picked = None
        self._drawn, (checked, self._views) = round, found
        self._checks, titles = checked.controls, [view.title for view in self._views]
        if titles != [self.views.itemText(place) for place in range(self.views.count())]:
            self.views.clear()
            self.views.addItems(titles)
        self.views.setVisible(len(titles) > 1)
        ranked = sorted(self._checks, key=lambda check: list(_RESULTS).index(check.status))
        rows = [[_control_text(round, check), _RESULTS[check.status], check.detail] for check in ranked]
        self.controls.setValue([["Control", "Result", "Detail"], *rows])
        self._controls_title.setText("Controls" if rows else "This round has no controls.")
        unread = [round.number] if checked.awaits_controls else []
        self.notices.show_notices(checked.notices, checked.remarks, unread_controls=unread)
        self._draw()

    def _refuse(self, error: InputError) -> None:
        self.notices.show_notices([Notice(str(error), serious=True)])

    def _draw(self) -> None:
        round, view = self._drawn, self._view()
        assert round is not None
        controls = {control.position for control in round.controls}
        failed = {
            check.control.position
            for check in self._checks
            if check.status == "failed" and (not check.target or check.target in view.targets)
        }

        def look(place: Position, name: str) -> Look:
            text, heat = view.heat[place]
            marked = place in failed or name in view.readings.flagged
            return Look(text, _about(round, view.readings, name), heat, place in controls, marked=marked)

        def looks(plate: str) -> dict[Well, Look]:
            return {
                place.well: look(place, name)
                for place, name in round.well_ids.items()
                if place.plate == plate
            }

        self.plates.show_plates(round.pool_plates, round.pool_format, looks)
        self._pick(self._picked)

    def _pick(self, position: Position | None) -> None:
        self._picked = position
        self.caption.setText(self.plates.view.accessibleDescription() if position else _LEGEND)

    def _rescale(self) -> None:
        plan = self._session.plan
        assert plan is not None
        typed = {name: field.value() for name, field in self.scale.items() if not field.isHidden()}
        scale = ReadingScale(
            **{name: value for name, value in typed.items() if value != getattr(plan.settings.assay, name)}
        )
        run = self._session.run
        assert run is not None
        try:
            self._session.act(lambda run: run.set_scale(scale))
        except InputError as error:
            for name, field in self.scale.items():
                field.set_error(str(error) if name == error.field else "")
        else:
            undo, redo = partial(run.set_scale, plan.scale), partial(run.set_scale, scale)
            self._session.on_undo("Change how readings are taken", undo, redo)


def _examined(plan: Plan, round: Round) -> tuple["Checked", list[_View]]:
    from poolplanner.lab.run.quality import check_round  # It loads scipy.

    checked = check_round(round, check_round(plan.first) if round.is_retest else None)
    analytes = {each.name: targets_of(round, each.name) for each in round.settings.panel.analytes}
    titles, found = target_titles(round), []
    for name, targets in analytes.items():
        title = titles[targets[0]] if len(targets) == 1 else f"{name}: {' or '.join(targets)}"
        found.append((title, targets, analyte_readings(round, name)))
    found += [
        (title, (target,), round.readings_by_target[target] if target else analyte_readings(round))
        for target, title in titles.items()
        if (target,) not in analytes.values()
    ]
    return checked, [_View(*each, heat_map(round, each[2])) for each in found]


def _control_text(round: Round, check: ControlCheck) -> str:
    position = check.control.position
    return f"{check.label} ({position if len(round.pool_plates) > 1 else position.well})"


def _about(round: Round, readings: Readings, name: str) -> str:
    text, entry = (
        f"{name}, {readings.text(name, round.settings.assay.readout)}",
        readings.supplied_by.get(name),
    )
    if isinstance(entry, Edit):
        return f"{text}{'' if entry.value is None else f', {entry.kind}'}. Reason: {entry.reason}"
    return f"{text}, from {entry.name}" if entry and entry.name else text
