"""Zip files, which workbooks and RDML both are."""

import io
import zipfile
import zlib

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_UNPACKED_BYTES

# Bio-Rad's begin with the mark of an archive in several parts.
ZIP_MARKS = (b"PK\x03\x04", b"PK\x07\x08")
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


def open_archive(file: str, data: bytes) -> zipfile.ZipFile:
    """Refuses what is too large before it is unpacked."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{file} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6:,} MB.")
    return archive
