"""Step 2: the evidence that the plan keeps its promise."""

from dataclasses import replace

from PySide6.QtCore import QBuffer, QIODevice

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.atomic import atomic_write
from poolplanner.gui import dialogs
from poolplanner.gui.offers import remarks_on
from poolplanner.gui.pages.page import PIPETTE, Page
from poolplanner.gui.pages.plan import MOST_SAMPLES_UNASKED
from poolplanner.gui.session import Session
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
from poolplanner.gui.widgets.charts import CurveChart, ScoreChart
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.gui.widgets.flow import SideBySide
from poolplanner.gui.widgets.plot import Plot
from poolplanner.gui.widgets.tables import SmallTable
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.curve import success_curve
from poolplanner.presentation.listings import scenario_rows
from poolplanner.presentation.names import file_name
from poolplanner.presentation.wording import ASSUMPTIONS, outcome_facts, tolerance_sentence
from poolplanner.words import measured, percent

_SIMULATION = "Simulating"


class ValidatePage(Page):
    """The validation is shown at once. The charts and what-ifs are simulated while it is being read."""

    title = "Validate"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._tried: Plan | None = None
        self._studied: Plan | None = None
        self.figure, self.verdict, self.remarks = (
            label(look="giant", wrap=False),
            label(look="lead"),
            label(),
        )
        self._meaning, self.problem, self.facts = label(look="muted"), Banner(), FactsView(3)
        self.curve, self.scores = CurveChart(), ScoreChart()
        self.scenarios = SmallTable("Success when the lab is not as assumed", snug=True)
        self.run_button = button("Run simulation", lambda: self._run(asked=True))
        self.image_button = menu_button(
            "Save a chart",
            {
                "Success against pools…": lambda: self._save_image(self.curve, "success"),
                "Scores…": lambda: self._save_image(self.scores, "scores"),
            },
        )
        self.next_button = button("Next: Pipette", lambda: self.step_wanted.emit(PIPETTE), "primary")
        words = column(self.verdict, self._meaning, self.remarks)
        words.setSpacing(2)
        headline = row(self.figure, words, margin=8)
        headline.setSpacing(16)
        headline.setContentsMargins(14, 8, 8, 8)
        headline.setStretchFactor(words, 1)
        self._headline, charts = holder(headline), SideBySide(self.curve, self.scores)
        body = column(
            self._headline, self.problem, self.facts, charts, self.scenarios, label(ASSUMPTIONS, "hint")
        )
        body.setStretchFactor(charts, 1)
        self.arrange(body, self.image_button, STRETCH, self.run_button, self.next_button)
        session.tasks.changed.connect(self._enable)

    def status(self) -> str:
        plan = self.session.plan
        if plan is None or plan.validation is None:
            return ""
        return "validated" if plan.validated else "⚠ not validated"

    def redraw(self) -> None:
        shown = self._shown()
        assert shown is not None
        plan = _with_one_figure(shown)
        outcome, study = plan.validation, plan.study
        set_look(self._headline, "info" if plan.validated else "warning")
        self.figure.setText(measured(outcome.rate) if outcome else "?")
        self.verdict.setText(_verdict(plan))
        self._meaning.setText(tolerance_sentence(plan.settings.goal))
        self.remarks.setText(remarks_on(plan))
        self.remarks.setVisible(bool(self.remarks.text()))
        self.facts.setValue(outcome_facts(outcome)[1:] if outcome else [])
        self.curve.setValue(success_curve(plan))
        self.curve.setVisible(study is None or self.curve.value() is not None)
        self.scores.setValue(study.histogram if study else None)
        self.scenarios.setVisible(study is not None)
        if study is not None:
            self.scenarios.setValue(scenario_rows(study))
            self.scenarios.setMinimumWidth(0)  # On a narrow screen it scrolls by itself.
        if not plan.is_version_of(self._tried):
            self._tried = plan
            self.problem.say("")
            self.session.tasks.cancel(_SIMULATION)
            if study is None and outcome is not None and len(plan.samples) <= MOST_SAMPLES_UNASKED:
                self._run(asked=False)
        self._enable()

    def _shown(self) -> Plan | None:
        plan, studied = self.session.plan, self._studied
        return studied if plan and plan.study is None and plan.is_version_of(studied) else plan

    def _enable(self) -> None:
        plan, running = self._shown(), self.session.tasks.is_running(_SIMULATION)
        self.run_button.setVisible(plan is not None and plan.study is None and not running)
        for action, chart in zip(self.image_button.menu().actions(), (self.curve, self.scores), strict=True):
            action.setEnabled(chart.axes is not None)
            chart.placeholder = "Simulating…" if running else "Choose Run simulation to draw this."
            chart.update()
        self.image_button.setEnabled(plan is not None and plan.study is not None)

    def _run(self, *, asked: bool) -> None:
        session, plan = self.session, self.session.plan
        assert plan is not None

        def work(progress: Progress) -> Plan:
            from poolplanner.workflow.simulating import with_study  # It loads numba.

            return with_study(plan, progress)

        def done(studied: Plan) -> None:
            self._studied = studied
            # Merely looking at a saved run must not leave it with changes to save.
            if session.run is not None and (asked or session.unsaved):
                session.act(lambda run: run.keep_evidence(studied))
            session.changed.emit()

        self.problem.say("")
        session.tasks.start(_SIMULATION, work, done, lambda error: self.problem.say(str(error), "error"))

    def _save_image(self, chart: Plot, what: str) -> None:
        assert self.session.plan is not None
        if (
            path := dialogs.choose_destination(self, "Image", file_name(self.session.plan, ".png", what))
        ) is None:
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


def _with_one_figure(plan: Plan) -> Plan:
    """The study in a file of format 1 simulated the plan itself once more, which gave a second success rate."""
    study, own = plan.study, (plan.template or plan)
    if study is None or (outcome := plan.validation) is None:
        return plan
    curve = tuple(replace(p, outcome=outcome) if p.pools == len(own.pool_ids) else p for p in study.curve)
    scenarios = (replace(study.scenarios[0], outcome=outcome), *study.scenarios[1:])
    return replace(plan, study=replace(study, curve=curve, scenarios=scenarios))


def _verdict(plan: Plan) -> str:
    """It reads on from the share of runs that succeeded."""
    if plan.validation is None:
        return "This plan has not been simulated, so it promises nothing yet."
    runs = "of simulated runs got the calls right"
    asked = percent(1 - plan.settings.goal.delta)
    if plan.validated:
        return f"{runs}, so the plan is validated for the {asked} that you asked for."
    if plan.validation.rate >= 1 - plan.settings.goal.delta:
        return f"{runs}. That may be luck, so close to the {asked} that you asked for. The plan is not validated."
    return f"{runs}, which does not establish the {asked} that you asked for. The plan is not validated."
