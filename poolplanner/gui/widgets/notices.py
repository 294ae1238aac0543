"""Alarms, warnings and remarks, each apart, with the ways out that the run offers."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from poolplanner.gui.forms import ReasonDialog
from poolplanner.gui.session import Session
from poolplanner.gui.widgets.basics import Banner, button, column, holder, label
from poolplanner.lab.run.calls import Notice
from poolplanner.lab.run.mixups import Mixup
from poolplanner.words import counted
from poolplanner.workflow.run import Run

_WAIVER = (
    "The controls are what shows that this is the right plate, the right way round. Without them the calls can "
    "be reported only on your word."
)


class Notices(QWidget):
    """Remarks are routine, so they stay folded behind `remarks_button`, which the page finds a place for."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._mixup: Mixup | None = None
        self._unread: Sequence[int] = ()
        self._remark_count = 0
        self.mixup_button = button("Decode that way…", self._offer_mixup)
        self.waive_button = button("Waive the controls…", self._offer_waiver)
        self._ways_out = holder(column(self.mixup_button, self.waive_button))
        self.alarms, self.warnings = Banner(self._ways_out), Banner()
        self.remarks, self.remarks_button = label(look="muted"), button("", self._fold, "section")
        self.remarks_button.setParent(self)
        self.remarks_button.setCheckable(True)
        layout = column(self.alarms, self.warnings, self.remarks)
        layout.setSpacing(6)
        self.setLayout(layout)
        self.show_notices()

    def show_notices(
        self,
        notices: Sequence[Notice] = (),
        remarks: Sequence[str] = (),
        mixup: Mixup | None = None,
        unread_controls: Sequence[int] = (),
    ) -> None:
        self._mixup, self._unread, self._remark_count = mixup, unread_controls, len(remarks)
        self.alarms.say([notice.text for notice in notices if notice.serious], "error")
        self.warnings.say([notice.text for notice in notices if not notice.serious])
        self.mixup_button.setVisible(mixup is not None)
        self.waive_button.setVisible(bool(unread_controls))
        self._ways_out.setVisible(mixup is not None or bool(unread_controls))
        self.remarks.setText("\n".join(remarks))
        self.remarks_button.setVisible(bool(remarks))
        self._fold()

    def _fold(self) -> None:
        shown = self.remarks_button.isChecked()
        self.remarks_button.setText(f"{'▾' if shown else '▸'} {counted(self._remark_count, 'remark')}")
        self.remarks.setVisible(shown and self._remark_count > 0)
        self.setVisible(not all(part.isHidden() for part in (self.alarms, self.warnings, self.remarks)))

    def _offer_mixup(self) -> None:
        mixup = self._mixup
        assert mixup is not None
        about = (
            f"The readings fit this better than the plan: {mixup.description}.\n\nCheck the plate first. The report "
            f"will say that it was decoded this way, and you can undo it."
        )

        def accept(reason: str) -> None:
            self._session.act(lambda run: run.accept_mixup(mixup, reason), "Decode as a mix-up")

        ReasonDialog(self, "Decode that way", about, "Decode", accept).open()

    def _offer_waiver(self) -> None:
        numbers = self._unread

        def waive(reason: str) -> None:
            for number in numbers:
                self._session.act(partial(Run.waive_controls, reason=reason, round=number))

        ReasonDialog(self, "Waive the controls", _WAIVER, "Waive", waive).open()
