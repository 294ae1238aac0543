"""Step 5: the calls, what to think of them, and the retest."""

from collections.abc import Callable, Sequence
from functools import partial

from poolplanner.core.assay import DECODER_NAMES, DECODERS, Decoder
from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.gui import dialogs
from poolplanner.gui.exports import export_the_calls
from poolplanner.gui.pages.call_browser import CallBrowser
from poolplanner.gui.pages.page import PIPETTE, RESULTS, Page
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, combo, label, menu_button, row
from poolplanner.gui.widgets.notices import Notices
from poolplanner.lab.run.calls import Calls, Notice
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.retest import open_retest
from poolplanner.lab.run.round import Round
from poolplanner.presentation.evidence import prevalence_sentence
from poolplanner.presentation.findings import verdict_sentence
from poolplanner.words import counted, listed
from poolplanner.workflow.exporting import CALL_FORMATS
from poolplanner.workflow.retesting import retest_warnings
from poolplanner.workflow.run import Run

_DECODING = "Decoding"


class CallsPage(Page):
    title = "Calls"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: Calls | None = None
        self._tried: tuple[Plan, Decoder] | None = None
        self._decoder_of = ""
        self.summary, self.verdict, self.notices = label(look="figure"), label(), Notices(session)
        self.pipette_button = button("Go to Pipette", self._go_to_retest)
        self.planned = Banner(self.pipette_button)
        self.decoder, self.browser = combo("Decoder"), CallBrowser(session)
        self.decoder.addItems([f"{DECODER_NAMES[name]} decoder" for name in DECODERS])
        self.decoder.setMinimumContentsLength(15)
        exports = {
            f"{spec.title}…": partial(export_the_calls, self, session, kind)
            for kind, spec in CALL_FORMATS.items()
        }
        retests: dict[str, Callable[[], object]] = {
            "The uncertain samples": self._retest,
            "The positives too": partial(self._retest, include_positives=True),
            "The samples selected in the table too": lambda: self._retest(self.browser.selected()),
        }
        self.export_button = menu_button("Export", exports, "primary")
        self.retest_button = menu_button("Plan the retest", retests)
        self.retry_button = button("Decode", self._decode)
        top = row(self.summary, self.notices.remarks_button)
        top.setStretch(0, 1)
        head = column(top, self.verdict)
        head.setSpacing(2)
        body = column(head, self.notices, self.planned, self.browser, STRETCH)
        body.setStretchFactor(self.browser, 100)
        self.arrange(body, self.decoder, self.retry_button, STRETCH, self.retest_button, self.export_button)
        self.decoder.activated.connect(self.redraw)
        self.browser.retest_wanted.connect(partial(self._retest, stay=True))
        self.browser.analytes.activated.connect(self._show_verdict)
        session.tasks.changed.connect(self._enable)

    def missing(self) -> tuple[str, int] | None:
        plan = self.session.plan
        if plan is not None and not plan.read_rounds:
            return "There are no readings yet. Import the instrument's file.", RESULTS
        return super().missing()

    def status(self) -> str:
        if (calls := self.session.calls) is None:
            return ""
        if not calls.reportable:
            return "⚠ do not report"
        retests = int(calls.retest.sum())
        return f"↻ {retests:,} to retest" if retests else f"{int(calls.positive.sum()):,} positive"

    def redraw(self) -> None:
        plan = self.session.plan
        assert plan is not None
        if self._decoder_of != plan.id:
            self._decoder_of = plan.id
            self.decoder.setCurrentIndex(DECODERS.index(plan.settings.decoder))
        self.decoder.setVisible(plan.settings.assay.adds_up and plan.settings.strategy == "regular")
        calls, tried = self._calls(), self._tried
        if calls is None and (tried is None or tried[0] is not plan or tried[1] != self._decoder()):
            self._decode()
        elif calls is not None and calls is not self._shown:
            self._shown = calls
            self.notices.show_notices(calls.notices, calls.remarks, calls.mixup, calls.unread_controls)
            self.browser.show_calls(plan, calls)
            self._show_verdict()
        waiting = open_retest(plan)
        self.planned.say(_planned_sentence(waiting) if waiting else "", "info")
        self.retest_button.setText("Add to the retest" if waiting else "Plan the retest")
        self._enable()

    def find_sample(self) -> None:
        self.browser.search.setFocus()

    def _decoder(self) -> Decoder:
        return DECODERS[self.decoder.currentIndex()]

    def _calls(self) -> Calls | None:
        calls = self.session.calls
        return calls if calls is not None and calls.decoder == self._decoder() else None

    def _show_verdict(self) -> None:
        plan, calls, analyte = self.session.plan, self._calls(), self.browser.analyte
        if plan is not None and calls is not None:
            summary = f"{analyte}: {calls.analytes[analyte].summary}" if analyte else calls.summary
            self.summary.setText(summary if calls.reportable else f"✖ {summary}")
            self.verdict.setText(
                f"{verdict_sentence(calls)} {prevalence_sentence(plan, calls, analyte)}".strip()
            )

    def _enable(self) -> None:
        ready, decoding = self._calls() is not None, self.session.tasks.is_running(_DECODING)
        self.browser.setVisible(ready)
        self.verdict.setVisible(ready)
        self.export_button.setEnabled(ready)
        self.retest_button.setEnabled(ready)
        self.retry_button.setVisible(not ready and not decoding)
        if not ready:
            self._shown = None
            self.summary.setText("Decoding…" if decoding else "No calls")

    def _decode(self) -> None:
        plan, decoder = self.session.plan, self._decoder()
        assert plan is not None
        self._tried = plan, decoder
        self.notices.show_notices()

        def work(run: Run, progress: Progress) -> tuple[Plan, Calls]:
            while True:
                decoded, calls = run.plan, run.calls(decoder)
                if run.plan is decoded:
                    return decoded, calls

        self.session.start(_DECODING, work, self._take_calls, self._refuse)

    def _take_calls(self, found: tuple[Plan, Calls]) -> None:
        self._tried = None
        self.session.set_calls(*found)

    def _refuse(self, error: InputError) -> None:
        self.notices.show_notices([Notice(str(error), serious=True)])

    def _retest(
        self, samples: Sequence[str] = (), *, include_positives: bool = False, stay: bool = False
    ) -> None:
        calls = self._calls()
        assert calls is not None

        def work(run: Run, progress: Progress) -> tuple[Round, list[str]]:
            return run.add_round(samples, include_positives=include_positives), retest_warnings(
                run.plan, calls
            )

        def done(result: tuple[Round, list[str]]) -> None:
            round, warnings = result
            self.session.show_round(round.number)
            if not stay:
                self.step_wanted.emit(PIPETTE)
            if warnings:
                dialogs.tell(self, f"Round {round.number} is planned. Please note:", "\n\n".join(warnings))

        self.session.start("Planning the retest", work, done)

    def _go_to_retest(self) -> None:
        assert self.session.plan is not None
        self.session.show_round(self.session.plan.last.number)
        self.step_wanted.emit(PIPETTE)


def _planned_sentence(round: Round) -> str:
    wells = counted(len(round.pool_ids), "well")
    return f"Round {round.number} waits for its readings: {listed(round.sample_ids, 6)}, in {wells}."
