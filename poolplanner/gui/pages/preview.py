"""A round's readings as a heat map, with its controls."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui.inputs import READING_SCALE
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import Banner, column, label, row
from poolplanner.gui.widgets.fields import Field
from poolplanner.gui.widgets.plate import Look
from poolplanner.gui.widgets.plates import PlatePicker
from poolplanner.gui.widgets.tables import SmallTable
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.presentation.heat import heat_map

if TYPE_CHECKING:
    from poolplanner.lab.run.quality import Checked


class Preview(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._shown: Round | None = None
        self.plates, self.controls = PlatePicker("Readings"), SmallTable("Controls")
        self.origin, self.alarms, self.notes = label(look="muted"), Banner(), Banner()
        self._about = label("Bluer wells show more target; – is not detected and ? is not read.", "hint")
        self.scale = {spec.name: Field(spec) for spec in READING_SCALE}
        side = column(label("Controls", "heading"), self.controls, *self.scale.values())
        halves = row(column(self.plates, self._about), side)
        halves.setStretch(0, 4)
        halves.setStretch(1, 3)
        layout = column(self.origin, self.alarms, self.notes, halves)
        layout.setStretchFactor(halves, 1)
        self.setLayout(layout)
        self.plates.picked.connect(self._describe)
        for field in self.scale.values():
            field.valueChanged.connect(self._rescale)

    def show_round(self, plan: Round) -> None:
        if plan is self._shown or plan.readings is None:
            return
        self._shown = plan
        self.origin.setText(
            "\n".join(
                f"{source.name}: {source.selection}" for entry in plan.imports[:4] for source in entry.sources
            )
        )
        for name, field in self.scale.items():
            field.setVisible(plan.settings.assay.readout in field.spec.readouts)
            field.setValue(getattr(plan.reading_assay, name))
            field.set_error("")
        self._draw(plan, set())

        def check(progress: Progress) -> "Checked":
            from poolplanner.lab.run.quality import check_round

            return check_round(plan)

        self.alarms.say("")
        self.notes.say("")
        self._session.tasks.start(
            "Checking the controls", check, lambda checked: self._show_checks(plan, checked), self._refuse
        )

    def _show_checks(self, plan: Round, checked: "Checked") -> None:
        signs = {"passed": "✔ passed", "failed": "✖ FAILED", "absent": "? absent"}
        rows = [
            [check.control.id, str(check.control.position), signs[check.status], check.detail]
            for check in checked.controls
        ]
        self.controls.setValue([["Control", "Well", "Result", "Detail"], *rows])
        self.alarms.say([notice.text for notice in checked.notices if notice.serious], "error")
        self.notes.say([notice.text for notice in checked.notices if not notice.serious])
        self._draw(plan, {check.control.position for check in checked.controls if check.status == "failed"})

    def _refuse(self, error: InputError) -> None:
        self.alarms.say(str(error), "error")

    def _draw(self, plan: Round, failed: set[Position]) -> None:
        readings = plan.readings
        assert readings is not None
        heat, controls = heat_map(plan, readings), {control.position for control in plan.controls}

        def looks(plate: str) -> dict[Well, Look]:
            return {
                place.well: Look(
                    heat[place][0],
                    f"{name}, {readings.text(name, plan.settings.assay.readout)}",
                    heat[place][1],
                    control=place in controls,
                    marked=place in failed or name in readings.flagged,
                )
                for place, name in plan.well_ids.items()
                if place.plate == plate
            }

        self.plates.show_plates(plan.pool_plates, plan.pool_format, looks)

    def _describe(self) -> None:
        self._about.setText(self.plates.view.accessibleDescription())

    def _rescale(self) -> None:
        whole = self._session.plan
        assert whole is not None
        typed = {name: field.value() for name, field in self.scale.items() if not field.isHidden()}
        scale = ReadingScale(
            **{name: value for name, value in typed.items() if value != getattr(whole.settings.assay, name)}
        )
        try:
            self._session.act(lambda run: run.set_scale(scale))
        except InputError as error:
            for name, field in self.scale.items():
                field.set_error(str(error) if name == error.field else "")
