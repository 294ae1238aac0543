"""Long work, off the window's thread."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal

from poolplanner.core.errors import Cancelled, InputError
from poolplanner.core.progress import Progress

_Result = TypeVar("_Result")
_REPORT_EVERY = 0.05


@dataclass(eq=False)
class _Task:
    name: str
    done: Callable[[Any], None]
    refused: Callable[[InputError], None] | None
    quiet: bool
    cancelled: bool = False
    reported: float = field(default_factory=time.monotonic)


class Tasks(QObject):
    """Runs one task of each name at a time. Results arrive on the window's thread, and never after a cancel.

    Every failure that its task does not handle itself comes out of `failed`.
    """

    progressed = Signal(float, str)
    changed = Signal()
    failed = Signal(object)
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: dict[str, _Task] = {}
        self._threads: list[threading.Thread] = []
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def is_running(self, name: str | None = None) -> bool:
        return bool(self._running) if name is None else name in self._running

    @property
    def announced(self) -> list[str]:
        """The names of the running tasks that the user is told of, and can cancel."""
        return [name for name, task in self._running.items() if not task.quiet]

    def start(
        self,
        name: str,
        work: Callable[[Progress], _Result],
        done: Callable[[_Result], None],
        refused: Callable[[InputError], None] | None = None,
        *,
        quiet: bool = False,
    ) -> None:
        """`name` is shown until the work reports on itself. A `quiet` task only prepares what a page shows."""
        if name in self._running:
            self._running[name].cancelled = True
        task = self._running[name] = _Task(name, done, refused, quiet)
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=self._run, args=(task, work), name=name, daemon=True))
        if not quiet:
            self.progressed.emit(0.0, name)
        self.changed.emit()
        self._threads[-1].start()

    def cancel(self, name: str | None = None) -> None:
        """Stop the task of this name, or all of them."""
        for each in [each for each in self._running if name in (None, each)]:
            self._running.pop(each).cancelled = True
        self.changed.emit()

    def shut_down(self, patience: float = 3.0) -> None:
        """Cancel everything, and give the threads so many seconds to notice."""
        self.cancel()
        deadline = time.monotonic() + patience
        for thread in self._threads:
            thread.join(max(0.0, deadline - time.monotonic()))

    def _run(self, task: _Task, work: Callable[[Progress], object]) -> None:
        def progress(fraction: float, activity: str) -> None:
            if task.cancelled:
                raise Cancelled
            if time.monotonic() - task.reported > _REPORT_EVERY:
                task.reported = time.monotonic()
                self.progressed.emit(fraction, activity)

        result, failure = None, None
        try:
            result = work(progress)
        except Exception as error:
            failure = error
        if not task.cancelled:
            self._ended.emit(task, result, failure)

    def _deliver(self, task: _Task, result: object, failure: Exception | None) -> None:
        if task.cancelled:
            return
        del self._running[task.name]
        if failure is None:
            task.done(result)
        elif isinstance(failure, InputError) and task.refused is not None:
            task.refused(failure)
        else:
            self.failed.emit(failure)
        self.changed.emit()


def wait_for(future: Future[_Result]) -> _Result:
    """The future's result. Meanwhile the window is drawn, but takes no input."""
    loop, timer = QEventLoop(), QTimer()
    timer.timeout.connect(lambda: loop.quit() if future.done() else None)
    timer.start(5)
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    timer.stop()
    return future.result()


def in_background(work: Callable[..., _Result], *arguments: object) -> _Result:
    """For a short piece of work whose answer is needed before the user does anything else."""
    with ThreadPoolExecutor(1) as executor:
        return wait_for(executor.submit(work, *arguments))
