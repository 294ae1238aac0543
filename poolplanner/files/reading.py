"""Getting a user's file into memory."""

from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_FILE_BYTES


def read_bytes(path: Path) -> bytes:
    """The whole file, or an error that says why not."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, not a file.")
        too_large = path.stat().st_size > MAX_FILE_BYTES
        with path.open("rb") as stream:
            # A pipe or a device has no size to check beforehand.
            data = b"" if too_large else stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError as error:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from error
    except OSError as error:
        raise InputError(f"{path} could not be read: {error.strerror}.") from error
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return data
