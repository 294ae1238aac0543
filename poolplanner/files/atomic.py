"""Writing a file so that a failure never damages what was there."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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
_NOT_ALLOWED = "it is read-only or open in another program, such as Excel. Close it there or save elsewhere"


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only once all of them are safely on disk."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name[:64]}.{secrets.token_hex(4)}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError
        with draft.open("xb", _BUFFER_BYTES) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        fallback = _NOT_ALLOWED if isinstance(error, PermissionError) else error.strerror or str(error)
        cause = _ADVICE.get(error.errno or 0, fallback)
        raise InputError(f"{path} could not be written: {cause}. Nothing was changed.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
