"""Guided pipetting: one step at a time, readable at arm's length."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QApplication, QDialog, QInputDialog, QProgressBar, QWidget

from poolplanner.gui import dialogs
from poolplanner.gui.documents import Documents
from poolplanner.gui.pedal import PedalAndScanner
from poolplanner.gui.plate_looks import PlateLooks
from poolplanner.gui.session import Session
from poolplanner.gui.slip_dialog import StepSlipDialog
from poolplanner.gui.storage import Storage
from poolplanner.gui.widgets.basics import STRETCH, Banner, button, column, label, named, row, set_look
from poolplanner.gui.widgets.plate import PlateView
from poolplanner.lab.bench.transfers import Step
from poolplanner.lab.run.guidance import advanced, slips_at, without_slips_at
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.instructions import control_content, step_instruction
from poolplanner.presentation.wording import slip_sentence
from poolplanner.words import counted, listed

_NARROW, _WIDE = 800, 1300


class GuidedPipetting(QDialog):
    """No part of it takes the focus, so that the pedal and the scanner always reach the dialog itself."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        storage: Storage,
        documents: Documents,
        looks: PlateLooks,
        steps: Steps,
    ) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        round = looks.round
        self.setWindowTitle(f"Guided pipetting: {round.identity.name or round.id}, round {round.number}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._storage, self._looks, self._steps = session, storage, looks, steps
        self._last_draws, self._last_fills = steps.last_steps()
        self._shown: Round | None = None
        self._pedal = PedalAndScanner(self._forward, self._back, self._check)
        self._wrong_sample: int | None = None
        self.counter = label(look="figure", wrap=False)
        self.bar = named(QProgressBar(maximum=len(steps), textVisible=False), "Progress")
        self.source_text, self.destination_text = label(look="giant"), label(look="giant")
        self._notes = label(look="figure"), label(look="figure")
        self.instruction = label(look="figure")
        self.instruction.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self.source, self.destination = PlateView("Source plate"), PlateView("Pool plate")
        self.message = Banner(look="lead")
        self.jump_button = button("&Go to step…", self._jump)
        self.slip_button = button("Record a &slip…", self._record_slip)
        self.withdraw_button = button("&Withdraw the slip", self._withdraw)
        self._keys = label(look="muted")
        self._arrange()
        QShortcut(QKeySequence.StandardKey.Save, self, documents.save)
        session.changed.connect(self._follow)
        session.said.connect(self._say)
        storage.keeps_file_current = True
        storage.failed.connect(self._warn)
        self._show()
        self._mind_the_tip()

    @property
    def _round(self) -> Round:
        assert self._session.plan is not None
        return self._session.plan.round(self._looks.round.number)

    @property
    def _step(self) -> Step | None:
        return self._steps[self._round.steps_done] if self._round.steps_done < len(self._steps) else None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._pedal.take(event):
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The texts stay on one line each, so that the plates do not jump from step to step."""
        narrow = self.width() < _NARROW
        for text in (self.source_text, self.destination_text):
            set_look(text, "title" if narrow else "giant")
        for text in (self.counter, *self._notes):
            set_look(text, "lead" if narrow else "figure")
        self._keys.setVisible(not narrow)
        set_look(self.instruction, "figure" if self.width() >= _WIDE else "lead")
        super().resizeEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return False  # Lets the Tab that ends a scan through.

    def done(self, result: int) -> None:
        self._session.changed.disconnect(self._follow)
        self._storage.finish_file()
        super().done(result)

    def _arrange(self) -> None:
        actions = row(
            button("Back", self._back),
            self.jump_button,
            self.slip_button,
            self.withdraw_button,
            STRETCH,
            button("Close", self.accept),
            button("Done, next", self._forward, "primary"),
        )
        plates = row()
        for text, note, plate in zip(
            (self.source_text, self.destination_text),
            self._notes,
            (self.source, self.destination),
            strict=True,
        ):
            text.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            note.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            plate.setMinimumSize(120, 60)
            plates.addLayout(column(text, note, plate), 1)
        # The plates must not jump when a message comes and goes.
        policy = self.message.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.message.setSizePolicy(policy)
        layout = column(
            row(self.counter, self.bar),
            plates,
            self.instruction,
            self.message,
            self._keys,
            actions,
            margin=16,
        )
        layout.setStretchFactor(plates, 1)
        self.setLayout(layout)
        for child in self.findChildren(QWidget):
            child.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.resize(1200, 700)

    def _forward(self) -> None:
        if self._wrong_sample is not None:
            self._change(self._round)  # The first press only acknowledges the alarm.
        else:
            self._change(advanced(self._round, self._steps))

    def _back(self) -> None:
        self._change(
            replace(self._round, steps_done=max(0, min(self._round.steps_done, len(self._steps)) - 1))
        )

    def _jump(self) -> None:
        number, agreed = QInputDialog.getInt(
            self,
            "Go to step",
            "All earlier steps count as done.",
            self._round.steps_done + 1,
            1,
            len(self._steps),
        )
        if agreed:
            self._change(replace(self._round, steps_done=number - 1))
            self._mind_the_tip()

    def _mind_the_tip(self) -> None:
        """After a break or a jump, the tip that this step goes on with may be in the bin."""
        if (step := self._step) is not None and not step.new_tip:
            volume = self._steps.draw.volume_ul(step.left_in_tip + 1)
            self.message.say(f"If the tip is gone or empty, take a new one and draw {volume:g} µL.")

    def _record_slip(self) -> None:
        self._change(self._round)
        StepSlipDialog(self, self._session, self._steps).open()

    def _withdraw(self) -> None:
        if self._step is not None:
            self._change(without_slips_at(self._round, self._step))

    def _change(self, round: Round) -> None:
        self._pedal.forget()
        self._wrong_sample, before = None, self._round
        self._session.act(lambda run: run.record_pipetting(before, round))
        self._show()

    def _follow(self) -> None:
        """Another program may have recorded a slip, or added samples to this retest."""
        if not self._round.is_version_of(self._looks.round):
            self.reject()
            dialogs.tell(
                self.parentWidget() or self,
                "Another program has changed this round.",
                "Your progress is kept. Resume guided pipetting to go on with the round as it now is.",
            )
        elif self._round is not self._shown:
            self._show()

    def _check(self, scanned: str) -> None:
        samples, step = self._round.samples, self._step
        sample = samples.find(scanned)
        right = step is not None and any(transfer.sample == sample for transfer in step.transfers)
        self._wrong_sample = None if right else -1 if sample is None else sample
        self._show()
        if sample is None:
            self.message.say(f'"{scanned}" is not a sample of this round.', "error")
        elif right:
            self.message.say(f"Right sample: {samples.ids[sample]}.", "info")
        else:
            numbers = listed([str(number + 1) for number in self._steps.of_sample(sample)]) or "none"
            self.message.say(
                f"Not this step's sample: {samples.ids[sample]} is in {samples.positions[sample]}, for steps "
                f"{numbers}.",
                "error",
            )
        if not right:
            QApplication.beep()

    def _warn(self, problem: str) -> None:
        self.message.say(problem, "error")

    def _say(self, news: str) -> None:
        self._show_keys()
        if not self.message.text():  # What is said there about the step matters more.
            self.message.say(news, "info")

    def _show_keys(self) -> None:
        saving = (
            "Progress is saved as you go." if self._session.path else "Ctrl+S: save, to keep the progress."
        )
        self._keys.setText(
            f"Space or pedal: next.  Backspace: back.  Scan a barcode to check or find a sample.  {saving}"
        )

    def _show(self) -> None:
        round, step, steps = self._round, self._step, self._steps
        self._shown = round
        self.bar.setValue(min(round.steps_done, len(steps)))
        self._show_plates(round, step)
        self._show_keys()
        slips = slips_at(round, step) if step else []
        self.slip_button.setEnabled(step is not None)
        self.withdraw_button.setVisible(bool(slips))
        if step is None:
            controls = [
                f"Now fill {c.id} in {c.position}: {control_content(round, c)}." for c in round.controls
            ]
            texts = (f"All {counted(len(steps), 'step')} done", "Finished", "", "", "", "")
            self.message.say(controls, "info")
        else:
            texts = (
                f"Step {round.steps_done + 1:,} of {len(steps):,}",
                f"{step.source.plate}  {steps.source_wells(step)}",
                f"→  {step.destination.plate}  {steps.destination_wells(step)}",
                steps.samples_text(step),
                steps.pools_text(step),
                step_instruction(steps, step),
            )
            notes = [slip_sentence(round, slip) for slip in slips[:2]]
            if round.steps_done and steps[round.steps_done - 1].source.plate != step.source.plate:
                notes.append(f"Change to {step.source.plate}.")
            self.message.say(notes)
        labels = self.counter, self.source_text, self.destination_text, *self._notes, self.instruction
        for each, text in zip(labels, texts, strict=True):
            each.setText(text)

    def _show_plates(self, round: Round, step: Step | None) -> None:
        looks, shown, done = self._looks, step or self._steps[-1], round.steps_done
        moved = step.transfers if step else ()
        found = [] if self._wrong_sample is None else [self._wrong_sample]
        samples, pools = [transfer.sample for transfer in moved], [transfer.pool for transfer in moved]
        self.source.show_plate(
            round.source_format,
            looks.source(shown.source.plate, samples, found, lambda sample: self._last_draws[sample] < done),
        )
        self.destination.show_plate(
            round.pool_format,
            looks.pools(shown.destination.plate, pools, lambda pool: self._last_fills[pool] < done),
        )
