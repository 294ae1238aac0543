"""Telling a foot pedal from a barcode scanner, when both are keyboards."""

from collections.abc import Callable

from PySide6.QtCore import QElapsedTimer, Qt
from PySide6.QtGui import QKeyEvent

_KEY = Qt.Key
_FORWARD = (_KEY.Key_Space, _KEY.Key_Right, _KEY.Key_Down, _KEY.Key_PageDown, _KEY.Key_Return, _KEY.Key_Enter)
_BACK = (_KEY.Key_Backspace, _KEY.Key_Left, _KEY.Key_Up, _KEY.Key_PageUp)
_END_OF_SCAN = (_KEY.Key_Return, _KEY.Key_Enter, _KEY.Key_Tab)
# Letters this old were a stray touch, not the start of a scan.
_SCAN_TIMEOUT_MS = 3000
# Some scanners end with two line breaks, and the second must not count as a press of the pedal.
_ECHO_MS = 300


class PedalAndScanner:
    def __init__(
        self, forward: Callable[[], object], back: Callable[[], object], scanned: Callable[[str], object]
    ) -> None:
        self._forward, self._back, self._scanned = forward, back, scanned
        self._scan, self._since_letter, self._since_scan = "", QElapsedTimer(), QElapsedTimer()

    def forget(self) -> None:
        """Drop the letters of a scan that has not ended."""
        self._scan = ""

    def take(self, event: QKeyEvent) -> bool:
        """Whether the key was the pedal's or the scanner's."""
        key = event.key()
        if self._scan and self._since_letter.hasExpired(_SCAN_TIMEOUT_MS):
            self.forget()
        just_scanned = self._since_scan.isValid() and not self._since_scan.hasExpired(_ECHO_MS)
        if self._scan and key in _END_OF_SCAN:
            scan, self._scan = self._scan, ""
            self._since_scan.start()
            self._scanned(scan)
        elif self._scan and key == _KEY.Key_Backspace:
            self._scan = self._scan[:-1]
        elif event.text().isprintable() and event.text() and (self._scan or key != _KEY.Key_Space):
            self._scan += event.text()
            self._since_letter.start()
        elif event.isAutoRepeat() or (key in _END_OF_SCAN and just_scanned):
            pass
        elif key in _FORWARD:
            self._forward()
        elif key in _BACK:
            self._back()
        else:
            return False
        return True
