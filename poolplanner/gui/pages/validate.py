"""Step 2: the evidence that the plan keeps its promise."""

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QBuffer, QIODevice

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.atomic import atomic_write
from poolplanner.gui import dialogs
from poolplanner.gui.pages.page import PIPETTE, Page
from poolplanner.gui.session import Session
from poolplanner.gui.theme import colours
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    holder,
    label,
    menu_button,
    row,
    set_look,
)
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.gui.widgets.tables import SmallTable
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.listings import scenario_rows
from poolplanner.presentation.wording import ASSUMPTIONS, outcome_facts, plan_sentence, tolerance_sentence
from poolplanner.words import measured

if TYPE_CHECKING:
    from poolplanner.gui.widgets.charts import Chart

_SIMULATION, _LOADING = "Simulating", "Loading the charts"


class ValidatePage(Page):
    title = "Validate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.charts: list[Chart] = []
        self._drawn: object = None
        self.verdict, self.facts, self._small_print = Banner(), FactsView(2), label(look="hint")
        self.scenarios = SmallTable("Success when the lab is not as assumed", snug=True)
        self._invitation = label(
            "Run the simulation to see how success depends on the number of pools, and what happens if the "
            "lab is not as you assumed.",
            "lead",
        )
        self._chart_row = row()
        self._study = holder(column(self._chart_row, self.scenarios))
        self.run_button = button("Run simulation", self._run, "primary")
        self.image_button = menu_button(
            "Save a chart",
            {"Success against pools…": lambda: self._save_image(0), "Scores…": lambda: self._save_image(1)},
        )
        self.next_button = button("Next: Pipette", lambda: self.step_wanted.emit(PIPETTE))
        body = column(self.verdict, self.facts, self._invitation, self._study, self._small_print, STRETCH)
        body.setStretchFactor(self._study, 100)
        self.arrange(body, self.image_button, STRETCH, self.run_button, self.next_button)
        session.tasks.changed.connect(self._enable)

    def status(self) -> str:
        plan = self.session.plan
        return (
            f"{measured(plan.validation.rate)} succeed" if plan and plan.validation and plan.validated else ""
        )

    def redraw(self) -> None:
        plan = self.session.plan
        assert plan is not None
        self.verdict.say(
            ("Validated. " if plan.validated else "Not validated. ") + plan_sentence(plan),
            "info" if plan.validated else "warning",
        )
        self.facts.setValue(outcome_facts(plan.validation) if plan.validation else [])
        self._small_print.setText(f"{tolerance_sentence(plan.settings.goal)} {ASSUMPTIONS}")
        self._invitation.setVisible(plan.study is None)
        self._study.setVisible(plan.study is not None)
        set_look(self.next_button, "" if plan.study is None else "primary")
        self._enable()
        if plan.study is None:
            return
        self.scenarios.setValue(scenario_rows(plan.study))
        if not self.charts:
            if not self.session.tasks.is_running(_LOADING):
                self.session.tasks.start(
                    _LOADING,
                    lambda _: import_module("poolplanner.gui.widgets.charts").Chart,
                    self._add_charts,
                )
        elif self._drawn != (plan.id, plan.study, colours()):
            self._drawn = plan.id, plan.study, colours()
            self.charts[0].show_curve(plan, plan.study)
            self.charts[1].show_histogram(plan.study.histogram)

    def _add_charts(self, chart: "type[Chart]") -> None:
        self.charts = [chart("Success against pools"), chart("How samples score")]
        for each in self.charts:
            self._chart_row.addWidget(each, 1)
        self.session.changed.emit()

    def _enable(self) -> None:
        plan = self.session.plan
        self.run_button.setVisible(plan is not None and plan.study is None)
        self.run_button.setEnabled(not self.session.tasks.is_running(_SIMULATION))
        self.image_button.setEnabled(bool(self.charts and plan and plan.study))

    def _run(self) -> None:
        plan = self.session.plan
        assert plan is not None

        def work(progress: Progress) -> Plan:
            from poolplanner.workflow.simulating import with_study

            return with_study(plan, progress)

        def done(studied: Plan) -> None:
            if self.session.run is not None:
                self.session.act(lambda run: run.keep_evidence(studied))

        self.session.tasks.start(_SIMULATION, work, done)

    def _save_image(self, number: int) -> None:
        chart = self.charts[number]
        if (path := dialogs.choose_destination(self, "Image", f"{chart.accessibleName()}.png")) is None:
            return
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        chart.image().save(buffer, "PNG")  # type: ignore[call-overload]
        try:
            with atomic_write(path) as stream:
                stream.write(buffer.data().data())
            self.session.said.emit(f"Wrote {path}.")
        except InputError as error:
            dialogs.report_failure(self, error)
