"""Step 3: the plates, the exports, and the way into guided pipetting."""

from functools import partial

from poolplanner.gui.exports import export_round
from poolplanner.gui.guided import GuidedPipetting
from poolplanner.gui.pages.page import RESULTS, Page
from poolplanner.gui.plate_looks import PlateLooks
from poolplanner.gui.session import Session
from poolplanner.gui.storage import Storage
from poolplanner.gui.widgets.basics import (
    STRETCH,
    Banner,
    button,
    column,
    holder,
    label,
    menu_button,
    row,
)
from poolplanner.gui.widgets.facts import FactsView
from poolplanner.gui.widgets.plates import PlatePicker
from poolplanner.lab.bench.wells import Position
from poolplanner.presentation.wording import bench_facts, slip_sentence
from poolplanner.words import counted, listed
from poolplanner.workflow.exporting import FORMATS

_INVITATION = (
    "Click a sample to light up its pools, or a pool to light up its samples. The arrow keys work too."
)


class PipettePage(Page):
    title = "Pipette"
    has_rounds = True

    def __init__(self, session: Session, storage: Storage) -> None:
        super().__init__(session)
        self._storage = storage
        self._looks: PlateLooks | None = None
        self.sources, self.pools = PlatePicker("Source plate"), PlatePicker("Pool plate")
        self.explanation, self.facts, self.slips = label(_INVITATION), FactsView(3), Banner()
        self.explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        export = partial(export_round, self, session)
        self.excel_button = button("Excel…", partial(export, "xlsx"))
        self.pdf_button = button("PDF…", partial(export, "pdf"))
        worklists = {
            f"{spec.title}…": partial(export, kind)
            for kind, spec in FORMATS.items()
            if kind not in ("xlsx", "pdf")
        }
        self.worklist_button = menu_button("Worklist", worklists)
        self.guide_button = button("", self._guide, "primary")
        self.next_button = button("Next: Results", lambda: self.step_wanted.emit(RESULTS))
        plates = row(self.sources, self.pools)
        body = column(plates, self.explanation, self.slips, holder(column(self.facts, margin=10), "card"))
        body.setStretchFactor(plates, 1)
        self.arrange(
            body,
            self.excel_button,
            self.pdf_button,
            self.worklist_button,
            STRETCH,
            self.guide_button,
            self.next_button,
        )
        self.sources.picked.connect(self._pick_sample)
        self.pools.picked.connect(self._pick_pool)

    def status(self) -> str:
        plan = self.session.round
        if plan is None:
            return ""
        return f"{counted(plan.steps_done, 'step')} done" if plan.steps_done else "exported" * plan.exported

    def redraw(self) -> None:
        plan = self.session.round
        assert plan is not None
        self.guide_button.setText("Resume guided pipetting" if plan.steps_done else "Start guided pipetting")
        self.slips.say([slip_sentence(plan, slip) for slip in plan.slips])
        if self._looks is None or not plan.is_version_of(self._looks.plan):
            self._looks = PlateLooks(plan)
            self.facts.setValue(bench_facts(plan))
            self._light([], [], _INVITATION)

    def _pick_sample(self, position: Position) -> None:
        assert self._looks is not None
        plan, sample = self._looks.plan, self._looks.sample_at.get(position)
        if sample is None:
            self._light([], [], f"{position} holds no sample.")
            return
        pools = plan.layout.pools_of(sample).tolist()
        names = (
            listed([f"{plan.pool_ids[pool]} ({plan.pool_positions[pool]})" for pool in pools], 12)
            or "no pool"
        )
        self._light([sample], pools, f"{plan.samples.ids[sample]} in {position} goes into {names}.")

    def _pick_pool(self, position: Position) -> None:
        assert self._looks is not None
        plan, pool = self._looks.plan, self._looks.pool_at.get(position)
        if pool is None:
            self._light([], [], f"{position.plate} {self.pools.view.accessibleDescription()}.")
            return
        samples = plan.layout.samples_in(pool).tolist()
        names = listed([plan.samples.ids[sample] for sample in samples], 32)
        self._light(
            samples,
            [pool],
            f"{plan.pool_ids[pool]} in {position} takes {counted(len(samples), 'sample')}: {names}.",
        )

    def _light(self, samples: list[int], pools: list[int], explanation: str) -> None:
        assert self._looks is not None
        looks, plan = self._looks, self._looks.plan
        wanted = [plan.samples.positions[sample].plate for sample in samples]
        self.sources.show_plates(
            plan.source_plates, plan.source_format, partial(looks.source, lit=set(samples)), wanted
        )
        wanted = [plan.pool_positions[pool].plate for pool in pools]
        self.pools.show_plates(
            plan.pool_plates, plan.pool_format, partial(looks.pools, lit=set(pools)), wanted
        )
        self.explanation.setText(explanation)

    def _guide(self) -> None:
        assert self._looks is not None
        guide = GuidedPipetting(self, self.session, self._storage, self._looks)
        guide.open()
        guide.showMaximized()
