"""A file or a piece of the clipboard, opened as sheets."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.files.readers.delimited import read_delimited
from poolplanner.files.readers.rdml import read_rdml
from poolplanner.files.readers.sheet import Sheet
from poolplanner.files.readers.spreadsheet import is_workbook, read_workbook
from poolplanner.files.reading import read_bytes

PLAN_ID_LABEL = "Plan id"
_RUN_FILES = (
    ".eds",
    ".pcrd",
    ".zpcr",
    ".ixo",
    ".rex",
    ".mxp",
    ".amxd",
    ".micrun",
    ".xpt",
    ".sda",
    ".pda",
    ".skax",
)
_PLAN_ID = re.compile(r"PP-[0-9A-F]{4}-[0-9A-F]{4}")


@dataclass(frozen=True)
class Document:
    name: str
    sha256: str
    sheets: list[Sheet]

    @classmethod
    def open(cls, path: Path, *, by_spaces: bool = True) -> "Document":
        return cls.of(path.name, read_bytes(path), by_spaces=by_spaces)

    @classmethod
    def of(cls, name: str, data: bytes, *, by_spaces: bool = True) -> "Document":
        if not data.strip():
            raise InputError(f"{name} is empty.")
        name = name.encode("utf-8", "replace").decode()
        if name.lower().endswith(_RUN_FILES):
            raise InputError(
                f"{name} is an instrument's own run file. Open it in the instrument's software, "
                "and export the results "
                f"as Excel, CSV, text or RDML."
            )
        sheets = read_rdml(name, data) or (
            read_workbook(name, data)
            if is_workbook(data)
            else [read_delimited(name, data, by_spaces=by_spaces)]
        )
        return cls(name, hashlib.sha256(data).hexdigest(), sheets)

    @property
    def plan_id(self) -> str | None:
        """The plan that this workbook was exported for, if it is one of PoolPlanner's."""
        return next(filter(_PLAN_ID.fullmatch, self._beside(PLAN_ID_LABEL)), None)

    def labelled(self, label: str) -> str | None:
        """The text beside this label at the top of a sheet."""
        return next(self._beside(label), None)

    def _beside(self, label: str) -> Iterator[str]:
        for sheet in self.sheets:
            for row in range(min(len(sheet.rows), 12)):
                if sheet.cell(row, 0) == label:
                    yield sheet.text(row, 1)
