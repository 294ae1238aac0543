"""A plan and its file, which other programs may be changing too."""

import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from poolplanner.core.errors import InputError, RiskError
from poolplanner.files.atomic import keep_backup, locked
from poolplanner.files.reading import read_bytes
from poolplanner.lab.run.plan import Plan

Change = Callable[[Plan], Plan]
"""One act of the user. It returns the very same plan if there is nothing to do."""


class ConflictError(InputError):
    """The file has changed in a way that the unsaved changes cannot be applied to."""


class RunFile:
    """Keeps the changes since the last save, so that a save can apply them to the file as it then is.

    Any thread may call it, and `apply` does not wait for a save that is under way.
    """

    def __init__(self, plan: Plan, path: Path | None = None) -> None:
        self.plan, self.path = plan, path
        self._pending: list[Change] = []
        self._stored: Plan | None = None
        self._digest = ""
        self._signature: object = None
        self._state, self._disk = threading.RLock(), threading.RLock()

    @classmethod
    def open(cls, path: Path) -> "RunFile":
        signature, data = _signature(path), read_bytes(path)
        file = cls(_decoded(path, data), path)
        file._stored, file._digest, file._signature = file.plan, _digest(data), signature
        return file

    @property
    def unsaved(self) -> bool:
        return self._stored is None or bool(self._pending)

    @property
    def changed_on_disk(self) -> bool:
        """Whether another program may have written the file. It only looks at the file's size and time."""
        return self.path is not None and _signature(self.path) not in (None, self._signature)

    def apply(self, change: Change) -> tuple[Plan, Plan]:
        """The plan before and after."""
        with self._state:
            before, self.plan = self.plan, change(self.plan)
            if self.plan is not before:
                self._pending.append(change)
            return before, self.plan

    def refresh(self) -> bool:
        """Take in what others have saved, under the unsaved changes. Whether there was anything."""
        with self._disk:
            if self.path is None or self._stored is None or (signature := _signature(self.path)) is None:
                return False
            data = read_bytes(self.path)
            self._signature = signature
            if _digest(data) == self._digest:
                return False
            try:
                stored = _decoded(self.path, data)
                if stored.id != self._stored.id:
                    raise InputError(f"It now holds another plan, {stored.id}.")
                with self._state:
                    plan = stored
                    for change in self._pending:
                        plan = change(plan)
                    self.plan, self._stored, self._digest = plan, stored, _digest(data)
            except InputError as error:
                raise ConflictError(
                    f"{self.path} was changed by another program. {error} Nothing is lost: save this run under "
                    f"another name, or open the file again."
                ) from error
            return True

    def save(self, path: Path, force: bool) -> Path | None:
        """Returns the backup, if another file was at `path`."""
        from poolplanner.files.planfile import save  # pydantic is slow to load.

        with self._disk, locked(path):
            backup = None
            if self._stored is not None and self.path is not None and _same_file(path, self.path):
                self.refresh()
            elif path.is_file() and (data := replaced_data(path, self.plan, force)):
                backup = keep_backup(path, data)
            with self._state:
                plan, saved = self.plan, len(self._pending)
            digest = save(plan, path)
            with self._state:
                self.path, self._stored, self._digest, self._signature = path, plan, digest, _signature(path)
                del self._pending[:saved]
            return backup


def replaced_data(path: Path, plan: Plan | None, force: bool) -> bytes:
    """What saving `plan` over this file would lose. A run that is in use is replaced only on `force`."""
    data, old = read_bytes(path), None
    with suppress(InputError):
        old = _decoded(path, data)
    if old is not None and old.in_use and not force:
        raise RiskError(
            f"{path} holds plan {old.id}, which has been exported, pipetted or read. Choose another name rather "
            f"than replace it."
        )
    if old is not None and plan is not None and replace(old, history=plan.history) == plan:
        return b""
    return data


def _decoded(path: Path, data: bytes) -> Plan:
    from poolplanner.files.planfile import decoded

    return decoded(path, data)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _signature(path: Path) -> object:
    """None for a file that is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _same_file(path: Path, other: Path) -> bool:
    return os.path.normcase(os.path.realpath(path)) == os.path.normcase(os.path.realpath(other))
