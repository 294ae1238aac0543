"""What an export may replace."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from poolplanner.core.errors import InputError, RiskError
from poolplanner.files.atomic import keep_backup
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.own import holds_readings
from poolplanner.files.readers.spreadsheet import is_workbook
from poolplanner.files.reading import read_bytes
from poolplanner.files.seal import is_sealed, predates_seals
from poolplanner.lab.run.entries import Import
from poolplanner.lab.run.plan import Plan


def require_replaceable(plan: Plan, path: Path, force: bool) -> bytes:
    """Refuse to write over somebody's work. Returns what is in the file, if anything."""
    data = read_bytes(path) if path.is_file() else b""
    if path.suffix.lower() == ".poolplan" or b'"format": "poolplan"' in data[:100]:
        raise InputError(
            f"{path} is named like a plan file, or is one, so no export replaces it. Choose another name."
        )
    if not force and (work := _work_in(plan, path, data)):
        raise RiskError(f"{path} {work}, which would be lost. Choose another name.")
    return data


@contextmanager
def replacing(plan: Plan, paths: Sequence[Path], force: bool) -> Iterator[list[str]]:
    """Guards the writing of `paths`, and keeps a backup unless a file was an earlier export of the same kind.

    The list that it gives then holds a note on each backup.
    """
    before, notes = {path: require_replaceable(plan, path, force) for path in paths}, list[str]()
    try:
        yield notes
    finally:
        for path, old in before.items():
            if old and _worth_keeping(old, read_bytes(path)):
                notes.append(f"The file that was at {path} is kept as {keep_backup(path, old)}.")


def _worth_keeping(old: bytes, new: bytes) -> bool:
    return old != new and not is_sealed(old) and (is_workbook(old) or _first_line(old) != _first_line(new))


def _work_in(plan: Plan, path: Path, data: bytes) -> str:
    digest = hashlib.sha256(data).hexdigest()
    imports = (entry for _, entry in plan.entries if isinstance(entry, Import))
    if any(source.sha256 == digest for entry in imports for source in entry.sources):
        return "has readings filled in that this run has imported"
    if not is_workbook(data) or is_sealed(data):
        return ""
    with suppress(InputError):
        if holds_readings(Document.of(path.name, data)):
            return "has readings filled in"
    return "" if predates_seals(data) else "was saved by a spreadsheet program, and may hold sheets or notes"


def _first_line(data: bytes) -> bytes:
    return data[:20].partition(b"\n")[0]
