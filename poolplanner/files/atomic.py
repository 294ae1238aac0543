"""Writing a file so that neither a failure nor a second writer damages what was there."""

import errno
import glob
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from poolplanner.core.errors import InputError

_ADVICE = {
    errno.ENOSPC: "the disk is full. Free some space or save elsewhere",
    errno.ENOENT: "its folder does not exist. Create it or save elsewhere",
    errno.EISDIR: "that is a folder. Give a file name",
    errno.EROFS: "the folder is read-only. Save elsewhere",
}
# Each small write hands Python's lock over and takes it straight back, which starves the window's thread.
_BUFFER_BYTES = 1 << 20
_LOCK_SECONDS = 120
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.7)
_NOT_ALLOWED = "it is read-only or open in another program, such as Excel. Close it there or save elsewhere"


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only once all of them are safely on disk."""
    target = Path(os.path.realpath(path))
    draft = _beside(target, f"{secrets.token_hex(4)}.tmp")
    with locked(path):
        try:
            if target.exists() and not os.access(target, os.W_OK):
                raise PermissionError
            with draft.open("xb", _BUFFER_BYTES) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            _replace(draft, target)
        except OSError as error:
            raise _refusal(path, error) from error
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keeps every other writer of `path` waiting, in this program or another. A thread may nest it."""
    from filelock import FileLock, Timeout  # Slow to import, and the window opens without it.

    target = Path(os.path.realpath(path))
    marker = _beside(target, "lock")
    lock = FileLock(marker, timeout=_LOCK_SECONDS, is_singleton=True)
    try:
        target.parent.stat()  # The lock would make a missing folder.
        lock.acquire()
    except Timeout as error:
        raise InputError(f"{path} is being written by another program. Try again in a moment.") from error
    except OSError as error:
        raise _refusal(path, error) from error
    outermost = lock.lock_counter == 1
    try:
        if outermost:
            _remove_drafts(target)
        yield
    finally:
        if outermost:
            # A waiting writer sees that its file is gone and makes another. Windows removes it on release.
            with suppress(OSError):
                marker.unlink()
        lock.release()


def keep_backup(path: Path, data: bytes) -> Path:
    """Keep `data`, which was in `path`, as its `.bak`. The backup before it takes the next free number."""
    backup = path.with_name(f"{path.name}.bak")
    with locked(backup):
        if backup.is_file():
            older = next(p for n in count(1) if not (p := path.with_name(f"{backup.name}.{n}")).exists())
            try:
                _replace(backup, older)
            except OSError as error:
                raise _refusal(older, error) from error
        with atomic_write(backup) as stream:
            stream.write(data)
    return backup


def _beside(target: Path, ending: str) -> Path:
    return target.parent / f".{target.name[:64]}.{ending}"


def _remove_drafts(target: Path) -> None:
    """Under the lock, any draft is that of a writer that was killed."""
    with suppress(OSError):
        for draft in target.parent.glob(f".{glob.escape(target.name[:64])}.{'[0-9a-f]' * 8}.tmp"):
            draft.unlink()


def _replace(source: Path, target: Path) -> None:
    """On Windows, a virus scanner or an indexer holds a new file open for a moment."""
    for pause in _RETRY_SECONDS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _refusal(path: Path, error: OSError) -> InputError:
    fallback = _NOT_ALLOWED if isinstance(error, PermissionError) else error.strerror or str(error)
    cause = _ADVICE.get(error.errno or 0, fallback)
    return InputError(f"{path} could not be written: {cause}. Nothing was changed.")
