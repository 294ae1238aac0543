"""Saving the open plan: on request, as pipetting goes on, and as a recovery copy in case of a crash."""

import secrets
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal

from poolplanner.core.errors import InputError
from poolplanner.files.userdata import user_folder
from poolplanner.gui.session import Session
from poolplanner.gui.tasks import wait_for
from poolplanner.lab.run.plan import Plan

_AUTOSAVE_MS = 300


@dataclass(frozen=True)
class Orphan:
    """A recovery copy whose window is gone. `origin` is the file that it was opened from, if any."""

    copy: Path
    origin: Path | None

    def discard(self) -> None:
        for path in (self.copy, self.copy.with_suffix(".origin")):
            with suppress(OSError):
                path.unlink()


class Storage(QObject):
    """All writing goes through one thread, in order, so that an older plan never replaces a newer one.

    While `keeps_file_current` is set, autosaves go to the plan's own file, if it has one.
    """

    failed = Signal(str)
    _written = Signal(object, object, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.keeps_file_current = False
        self._session, self._writer = session, ThreadPoolExecutor(1, "Saving")
        self._copy = user_folder() / "recovery" / f"{secrets.token_hex(6)}.poolplan"
        self._lock = _lock_of(self._copy)
        self._queued: tuple[Plan | None, Path | None] = None, None
        self._writing: Future[None] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS)
        self._timer.timeout.connect(self.autosave)
        self._written.connect(self._after_autosave, Qt.ConnectionType.QueuedConnection)
        session.changed.connect(self._schedule)

    def save(self, path: Path) -> None:
        """Raises `InputError` if the file could not be written."""
        plan = self._session.plan
        assert plan is not None
        wait_for(self._writer.submit(_save, plan, path))
        self._session.mark_saved(plan, path)

    def finish_file(self) -> None:
        """Stop keeping the plan's file current, once it is."""
        self.keeps_file_current = False
        if self._session.path is not None and self._session.unsaved:
            try:
                self.save(self._session.path)
            except InputError as error:
                self.failed.emit(str(error))

    def autosave(self) -> None:
        session = self._session
        plan = session.plan if session.unsaved else None
        own_file = session.path if self.keeps_file_current else None
        if self._writing is not None and not self._writing.done():
            self._timer.start()
        elif plan is not self._queued[0] or own_file != self._queued[1]:
            self._queued = plan, own_file
            self._writing = self._writer.submit(self._write, plan, session.path, own_file)

    def close(self) -> None:
        """The user has saved or given up the work, so no copy stays behind."""
        self._timer.stop()
        self._session.changed.disconnect(self._schedule)
        self._writer.shutdown()
        Orphan(self._copy, None).discard()
        self._lock.unlock()

    def orphans(self) -> list[Orphan]:
        found = []
        for copy in sorted(self._copy.parent.glob("*.poolplan"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_of(copy)
            if copy != self._copy and lock.tryLock(0):
                lock.unlock()
                origin = ""
                with suppress(OSError, ValueError):
                    origin = copy.with_suffix(".origin").read_text("utf-8")
                found.append(Orphan(copy, Path(origin) if origin else None))
        return found

    def take_over(self, orphan: Orphan) -> None:
        """Drop a recovered copy, once this window has a copy of its own."""
        plan, path = self._session.plan, self._session.path
        self._queued = plan, None
        if wait_for(self._writer.submit(self._write_copy, plan, path)):
            orphan.discard()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _write(self, plan: Plan | None, origin: Path | None, own_file: Path | None) -> None:
        if plan is not None and own_file is not None:
            try:
                _save(plan, own_file)
                self._written.emit(plan, own_file, "")
                return
            except InputError as error:
                self._written.emit(plan, None, str(error))
        self._write_copy(plan, origin)

    def _write_copy(self, plan: Plan | None, origin: Path | None) -> bool:
        if plan is None:
            Orphan(self._copy, None).discard()
            return False
        try:
            self._copy.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            self._copy.with_suffix(".origin").write_text(str(origin.absolute()) if origin else "", "utf-8")
            _save(plan, self._copy)
        except (OSError, ValueError) as error:
            self._written.emit(plan, None, f"No recovery copy could be written: {error}")
            return False
        return True

    def _after_autosave(self, plan: Plan, own_file: Path | None, problem: str) -> None:
        if problem:
            self.failed.emit(problem)
        elif own_file is not None and own_file == self._session.path and plan is self._session.plan:
            self._session.mark_saved(plan, own_file)


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # A lock is stale when its process is gone, never by age.
    return lock


def _save(plan: Plan, path: Path) -> None:
    from poolplanner.files.planfile import save

    save(plan, path)
