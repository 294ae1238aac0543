"""Step 3: the plates, the exports, and the way into guided pipetting."""

from functools import partial

from PySide6.QtWidgets import QLineEdit

from poolplanner.gui.documents import Documents
from poolplanner.gui.exports import DOCUMENTS, export_round
from poolplanner.gui.guided import GuidedPipetting
from poolplanner.gui.pages.page import RESULTS, Page
from poolplanner.gui.plate_looks import PlateLooks
from poolplanner.gui.session import Session
from poolplanner.gui.slip_dialog import SampleSlipDialog
from poolplanner.gui.storage import Storage
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    holder,
    label,
    menu_button,
    named,
    row,
)
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.gui.widgets.plates import PlatePicker
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.briefing import round_warnings
from poolplanner.presentation.instructions import pipetting_warnings
from poolplanner.presentation.wording import Facts, bench_facts, slip_sentence
from poolplanner.words import counted, listed
from poolplanner.workflow.exporting import FORMATS

_INVITATION = (
    "Click a sample to light up its pools, or a pool to light up its samples. The arrow keys work too."
)
_PREPARING = "Laying out the plates"


class PipettePage(Page):
    title = "Pipette"
    has_rounds = True

    def __init__(self, session: Session, storage: Storage, documents: Documents) -> None:
        super().__init__(session)
        self._storage, self._documents = storage, documents
        self._asked_for: Round | None = None
        self._looks: PlateLooks | None = None
        self._steps: Steps | None = None
        self._sample: int | None = None
        hint = "Find a sample by id or barcode"
        self.search = named(QLineEdit(placeholderText=hint, clearButtonEnabled=True), hint)
        self.search.setFixedWidth(self.fontMetrics().horizontalAdvance(hint) + 50)
        self.sources, self.pools = PlatePicker("Samples"), PlatePicker("Pools")
        self.explanation, self.facts = label(_INVITATION), FactsView(3)
        self.explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.slips, self.warnings = Banner(), Banner()
        self.slip_button = button("Record a slip…", self._record_slip)
        export = partial(export_round, self, session)
        self.excel_button = button("Excel…", partial(export, "xlsx"))
        self.pdf_button = button("PDF…", partial(export, "pdf"))
        worklists = {
            f"{spec.title}…": partial(export, kind) for kind, spec in FORMATS.items() if kind not in DOCUMENTS
        }
        self.worklist_button = menu_button("Worklist", worklists)
        self.guide_button = button("", self._guide, "primary")
        self.next_button = button("Next: Results", lambda: self.step_wanted.emit(RESULTS))
        plates, found = row(self.sources, self.pools), row(self.search, self.explanation, self.slip_button)
        found.setStretchFactor(self.explanation, 1)
        card = holder(column(self.facts, margin=10), "card")
        layout = column(plates, found, self.slips, self.warnings, card)
        layout.setStretchFactor(plates, 1)
        self._body = holder(layout)
        exports = self.excel_button, self.pdf_button, self.worklist_button
        self.arrange(column(self._body), *exports, STRETCH, self.guide_button, self.next_button)
        self.sources.picked.connect(self._pick_sample)
        self.pools.picked.connect(self._pick_pool)
        session.replaced.connect(self._forget)
        self.search.textEdited.connect(self._find)
        self.search.returnPressed.connect(self._finish_search)

    def status(self) -> str:
        round = self.session.round
        if round is None:
            return ""
        if round.steps_done:
            return f"{counted(round.steps_done, 'step')} done"
        return "done" if round.has_readings else "exported" if round.exported else ""

    def redraw(self) -> None:
        plan, round = self.session.plan, self.session.round
        assert plan is not None and round is not None
        self.guide_button.setText("Resume guided pipetting" if round.steps_done else "Start guided pipetting")
        self.slips.say([slip_sentence(round, slip) for slip in round.slips])
        if not round.is_version_of(self._asked_for):
            self._asked_for, self._looks = round, None
            self.session.tasks.start(
                _PREPARING, lambda _: _prepared(plan, round), self._show_plates, quiet=True
            )
        self._body.setVisible(self._looks is not None)
        self.guide_button.setEnabled(self._looks is not None)

    def find_sample(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _forget(self) -> None:
        self._asked_for = None

    def _show_plates(self, found: tuple[PlateLooks, Steps, Facts, list[str]]) -> None:
        self._looks, self._steps, facts, warnings = found
        self.facts.setValue(facts)
        self.warnings.say(warnings)
        self.search.clear()
        self._light([], [], _INVITATION)
        self.refresh()

    def _find(self) -> None:
        assert self._looks is not None and self.session.plan is not None
        round, text = self._looks.round, self.search.text().strip()
        if (sample := round.samples.find(text, loosely=True)) is not None:
            self._pick_sample(round.samples.positions[sample])
        elif not text:
            self._light([], [], _INVITATION)
        elif not round.is_retest or self.session.plan.samples.find(text, loosely=True) is None:
            self._light([], [], f'No sample has the id or barcode "{text}".')
        else:
            self._light([], [], f"{text} is not tested in round {round.number}.")

    def _finish_search(self) -> None:
        """A scanner ends with Enter, and its next scan must not be added to this one."""
        self._find()
        self.search.selectAll()

    def _pick_sample(self, position: Position) -> None:
        assert self._looks is not None
        round, sample = self._looks.round, self._looks.sample_at.get(position)
        if sample is None:
            self._light([], [], f"{position} holds no sample of this round.")
            return
        pools = round.layout.pools_of(sample).tolist()
        names = listed([f"{round.pool_ids[pool]} ({round.pool_positions[pool]})" for pool in pools], 12)
        self._light(
            [sample], pools, f"{round.samples.ids[sample]} in {position} goes into {names or 'no pool'}."
        )
        self.sources.view.setValue(position.well)
        self._sample = sample
        self.slip_button.setVisible(bool(pools))

    def _pick_pool(self, position: Position) -> None:
        assert self._looks is not None
        round, pool = self._looks.round, self._looks.pool_at.get(position)
        if pool is None:
            self._light([], [], f"{position.plate} {self.pools.view.accessibleDescription()}.")
            return
        samples = round.layout.samples_in(pool).tolist()
        names = listed([round.samples.ids[sample] for sample in samples], 32)
        count = counted(len(samples), "sample")
        self._light(samples, [pool], f"{round.pool_ids[pool]} in {position} takes {count}: {names}.")

    def _light(self, samples: list[int], pools: list[int], explanation: str) -> None:
        assert self._looks is not None
        looks, round = self._looks, self._looks.round
        wanted = [round.samples.positions[sample].plate for sample in samples]
        self.sources.show_plates(
            looks.source_plates, round.source_format, partial(looks.source, lit=set(samples)), wanted
        )
        wanted = [round.pool_positions[pool].plate for pool in pools]
        self.pools.show_plates(
            round.pool_plates, round.pool_format, partial(looks.pools, lit=set(pools)), wanted
        )
        self.explanation.setText(explanation)
        self.slip_button.hide()

    def _record_slip(self) -> None:
        assert self._sample is not None
        SampleSlipDialog(self, self.session, self._sample).open()

    def _guide(self) -> None:
        assert self._looks is not None and self._steps is not None
        guide = GuidedPipetting(self, self.session, self._storage, self._documents, self._looks, self._steps)
        guide.open()
        guide.showMaximized()


def _prepared(plan: Plan, round: Round) -> tuple[PlateLooks, Steps, Facts, list[str]]:
    """The Plan step has shown what else there is to say about the first round."""
    warnings = round_warnings(plan, round) if round.is_retest else pipetting_warnings(round)
    return PlateLooks(round), Steps(round), bench_facts(round), warnings
