"""The open run and the disk: saving, a recovery copy in case of a crash, and other programs' changes."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from poolplanner.core.errors import InputError
from poolplanner.gui.session import Session
from poolplanner.gui.tasks import wait_for
from poolplanner.lab.run.plan import Plan
from poolplanner.workflow.recovery import Orphan, RecoveryCopy
from poolplanner.workflow.run import Run
from poolplanner.workflow.runfile import ConflictError

_AUTOSAVE_MS, _WATCH_MS = 300, 1000


class Storage(QObject):
    """All that touches the disk goes through one thread, in order.

    While `keeps_file_current` is set, autosaves go to the run's own file, if it has one.
    """

    failed = Signal(str)
    _ended = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.keeps_file_current = False
        self._session, self._worker, self._copy = session, ThreadPoolExecutor(1, "Saving"), RecoveryCopy()
        self._exported: Run | None = None
        self._gone: Path | None = None
        self._copied: Plan | None = None
        self._job: Future[str] | None = None
        self._timer, self._watch = QTimer(self, singleShot=True, interval=_AUTOSAVE_MS), QTimer(self)
        self._timer.timeout.connect(self.autosave)
        self._watch.timeout.connect(self.look_at_file)
        self._watch.start(_WATCH_MS)
        self._ended.connect(self._after, Qt.ConnectionType.QueuedConnection)
        session.changed.connect(self._schedule)
        session.wrote.connect(self._save_after_export)

    def save(self, path: Path, force: bool = False) -> Path | None:
        """As `Run.save`."""
        run = self._session.run
        assert run is not None
        backup = wait_for(self._worker.submit(run.save, path, force=force))
        self._session.conflict, self._gone, self._job = "", None, None
        self._session.sync()
        return backup

    def finish_file(self) -> None:
        """Stop keeping the run's file current, once it is."""
        self.keeps_file_current = False
        if self._session.path is not None and self._session.unsaved:
            try:
                self.save(self._session.path)
            except InputError as error:
                self.failed.emit(str(error))

    def autosave(self) -> None:
        session = self._session
        run = session.run if session.unsaved else None
        to_own_file = (self.keeps_file_current or run is self._exported) and not session.conflict
        if self._submit(self._write, run, to_own_file):
            self._exported = None
        else:
            self._timer.start()

    def look_at_file(self) -> None:
        """Take in what another window or a command has saved."""
        self._session.sync()  # A task that was cancelled may have finished all the same.
        if self._session.path is not None:
            self._submit(self._refresh, self._session.run)

    def take_over(self, orphan: Orphan) -> None:
        """Drop a recovered copy, once this window has a copy of its own."""
        wait_for(self._worker.submit(self._keep_copy, self._session.run))
        orphan.discard()

    def close(self) -> None:
        """The user has saved or given up the work, so no copy stays behind."""
        self._timer.stop()
        self._watch.stop()
        self._session.changed.disconnect(self._schedule)
        self._worker.shutdown()
        self._job = None
        self._copy.discard()

    def _save_after_export(self) -> None:
        """Wells that were given out, and readings that a report cites, belong in the run's file."""
        self._exported = self._session.run
        self.autosave()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _submit(self, work: Callable[..., str], *arguments: object) -> bool:
        """False while the thread is busy. `work` returns what to tell the user, if anything."""
        if self._job is not None:
            return False
        run, self._job = self._session.run, self._worker.submit(work, *arguments)
        self._job.add_done_callback(lambda job: self._ended.emit(run, job))
        return True

    def _after(self, run: Run | None, job: "Future[str]") -> None:
        session, error = self._session, job.exception()
        if job is not self._job:  # A save or the close came after it.
            return
        self._job = None
        if run is not session.run:
            return
        if isinstance(error, InputError):
            if str(error) != session.conflict:
                self.failed.emit(str(error))
            if isinstance(error, ConflictError):
                session.conflict = str(error)
        elif error is not None:
            session.tasks.failed.emit(error)
        elif job.result():
            session.conflict = ""
            session.said.emit(job.result())
        session.sync()

    def _write(self, run: Run | None, to_own_file: bool) -> str:
        try:
            if run is not None and run.path is not None and to_own_file:
                run.save()
                run = run if run.unsaved else None
        finally:
            self._keep_copy(run)
        return ""

    def _refresh(self, run: Run) -> str:
        assert run.path is not None
        was_gone, self._gone = self._gone == run.path, run.path
        with suppress(OSError):
            run.path.stat()
            self._gone = None
        if self._gone:
            raise ConflictError(
                f"{run.path} has been moved or deleted, or cannot be reached. Save the run again."
            )
        if (was_gone or run.changed_on_disk) and run.refresh():
            return f"{run.path} was changed by another program. Its changes are shown here."
        return f"{run.path} is there again." if was_gone else ""

    def _keep_copy(self, run: Run | None) -> None:
        plan = run.plan if run else None
        if plan is not self._copied:
            self._copied = plan  # A copy that fails is not tried again until there is more to keep.
            if run is None or plan is None:
                self._copy.discard()
            else:
                self._copy.keep(plan, run.path)
