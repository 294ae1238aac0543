"""Recovery copies: unsaved work, kept where a crash leaves it for the next start."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from poolplanner.core.errors import InputError
from poolplanner.files.userdata import user_folder
from poolplanner.lab.run.plan import Plan
from poolplanner.workflow.run import Run
from poolplanner.workflow.runfile import RunFile

if TYPE_CHECKING:
    from filelock import BaseFileLock


class RecoveryCopy:
    """One program's copy. It is locked for as long as that program lives, so that no other offers it."""

    def __init__(self) -> None:
        self._path = _folder() / f"{secrets.token_hex(6)}.poolplan"
        self._lock: BaseFileLock | None = None

    def keep(self, plan: Plan, origin: Path | None) -> None:
        """`origin` is the file that the work is to be saved to, if it has one."""
        from poolplanner.files.planfile import save  # pydantic is slow to load.

        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._lock = self._lock or _taken(self._path)
            self._path.with_suffix(".origin").write_text(str(origin.absolute()) if origin else "", "utf-8")
            save(plan, self._path)
        except (OSError, ValueError) as error:
            raise InputError(f"No recovery copy could be written: {error}") from error

    def discard(self) -> None:
        if self._lock is not None:
            self._lock.release()
            self._lock = None
        Orphan(self._path, None).discard()


@dataclass(frozen=True)
class Orphan:
    """A recovery copy whose program is gone. `origin` is the file that it was opened from, if any."""

    copy: Path
    origin: Path | None

    def recovered(self) -> Run:
        """The run with its unsaved work. It is tied to its file only if saving there loses nothing."""
        plan = Run.open(self.copy).plan
        if self.origin is None:
            return Run.of(plan)
        try:
            file = RunFile.open(self.origin)
            untouched = self.origin.stat().st_mtime <= self.copy.stat().st_mtime
        except (InputError, OSError):
            return Run(RunFile(plan), [f"{self.origin} cannot be read. Save the recovered run anew."])
        stored = file.plan
        if not untouched or stored.id != plan.id or not _knows_all_of(plan, stored):
            note = (
                f"{self.origin} has changed since. Save the recovered run under another name, to keep both."
            )
            return Run(RunFile(plan), [note])

        def change(current: Plan) -> Plan:
            if current is not stored:
                raise InputError("The recovered work is not saved in it yet.")
            return plan

        file.apply(change)
        return Run(file)

    def discard(self) -> None:
        for suffix in (".poolplan", ".origin", ".lock"):
            with suppress(OSError):
                self.copy.with_suffix(suffix).unlink()


def orphans() -> list[Orphan]:
    """The newest first."""
    found = []
    for copy in _folder().glob("*.poolplan"):
        with suppress(OSError):
            time = copy.stat().st_mtime
            if (lock := _taken(copy)) is not None:
                lock.release()
                found.append((time, Orphan(copy, _origin_of(copy))))
    return [orphan for _, orphan in sorted(found, key=lambda pair: -pair[0])]


def _knows_all_of(plan: Plan, stored: Plan) -> bool:
    """Events with no time stand for the state of a format 1 file, and not for acts."""
    return all(event in plan.history for event in stored.history if event.time)


def _origin_of(copy: Path) -> Path | None:
    with suppress(OSError, ValueError):
        if name := copy.with_suffix(".origin").read_text("utf-8"):
            return Path(name)
    return None


def _taken(copy: Path) -> "BaseFileLock | None":
    """The copy's lock, or None if a living program holds it."""
    from filelock import FileLock, Timeout  # Slow to import, and the window opens without it.

    lock = FileLock(copy.with_suffix(".lock"), timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        return None
    return lock


def _folder() -> Path:
    return user_folder() / "recovery"
