"""Telling a workbook as PoolPlanner wrote it from one that has been saved since.

The seal is the zip file's comment. Every spreadsheet program writes a new zip file, without it.
"""

import io
import os
import zipfile
from typing import BinaryIO

SEALED_KEYWORD = "PoolPlanner sealed"
"""Among a workbook's properties, where it outlasts a save: it says that the workbook once had a seal."""

_SEAL = b"As written by PoolPlanner"


def seal(stream: BinaryIO) -> None:
    """Seal the zip file that has just been written. Its last two bytes are the length of its comment."""
    stream.seek(-2, os.SEEK_END)
    stream.write(len(_SEAL).to_bytes(2, "little") + _SEAL)


def is_sealed(data: bytes) -> bool:
    return data.endswith(_SEAL)


def predates_seals(data: bytes) -> bool:
    """Whether this is a workbook of plan format 1, which had no seal, that no spreadsheet program has saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            core, app = (book.open(f"docProps/{part}.xml").read(10_000) for part in ("core", "app"))
    except (zipfile.BadZipFile, KeyError, RuntimeError):
        return False
    return b">PoolPlanner<" in core and SEALED_KEYWORD.encode() not in core and b"Openpyxl" in app
