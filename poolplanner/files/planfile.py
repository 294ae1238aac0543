"""The `.poolplan` file: readable JSON with a format version and a checksum."""

import hashlib
import json
import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.reading import read_bytes
from poolplanner.files.schema.format1 import Format1Record
from poolplanner.files.schema.format2 import PlanRecord, plan_record
from poolplanner.lab.run.plan import Plan
from poolplanner.version import __version__

FORMAT_VERSION = 2
_FORMAT = "poolplan"
# The keys whose records are too long for one line, or for one step of the checksum.
_NESTED = ("rounds", "entries", "template")


def save(plan: Plan, path: Path) -> str:
    """Returns the SHA-256 of the file."""
    content = plan_record(plan)
    envelope = {
        "format": _FORMAT,
        "version": FORMAT_VERSION,
        "software": __version__,
        "checksum": _checksum(content),
    }
    digest = hashlib.sha256()
    with atomic_write(path) as stream:
        for piece in chain(_pieces(envelope | content, ""), "\n"):
            stream.write(data := piece.encode("utf-8"))
            digest.update(data)
    return digest.hexdigest()


def load(path: str | os.PathLike[str]) -> Plan:
    """The plan stored in a `.poolplan` file. Raises `InputError`, with the cause, if it cannot be used."""
    return decoded(Path(path), read_bytes(Path(path)))


def decoded(path: Path, data: bytes) -> Plan:
    """The plan in `data`, which was read from `path`."""
    content = _parsed(path, data)
    version, checksum = content.pop("version", None), content.pop("checksum", None)
    software = content.pop("software", "unknown")
    if not isinstance(version, int) or version < 1:
        raise InputError(f"{path} is damaged: its format version is missing or not a whole number from 1 up.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} was saved by a newer PoolPlanner ({software}) in format version {version}, and this one "
            f"reads up to version {FORMAT_VERSION}. Update PoolPlanner to open it."
        )
    plan = _plan(path, version, content)
    if checksum is None:
        # The simulations may no longer be of these inputs.
        return replace(plan, validation=None, study=None, comparison=None, template=None)
    if checksum != _checksum(content):
        raise InputError(
            f"{path} was edited outside PoolPlanner: it does not match its checksum. Use the original file. If "
            f'the edit was meant, delete the "checksum" line; the plan then opens without its validation.'
        )
    return plan


def _parsed(path: Path, data: bytes) -> dict[str, Any]:
    try:
        # A call into Python for each record lets the window's thread run meanwhile.
        content = json.loads(data, object_hook=lambda record: record)
    except (ValueError, RecursionError) as error:
        if not data.strip():
            raise InputError(f"{path} is empty. Use a backup of the plan file.") from error
        if isinstance(error, json.JSONDecodeError) and data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"{"):
            raise InputError(
                f"{path}, line {error.lineno}: the plan file is cut short or damaged ({error.msg}). Use a backup."
            ) from error
        content = None
    if not isinstance(content, dict) or content.pop("format", None) != _FORMAT:
        raise InputError(f"{path} is not a PoolPlanner plan file.")
    return content


def _plan(path: Path, version: int, content: dict[str, Any]) -> Plan:
    try:
        return (Format1Record if version == 1 else PlanRecord).model_validate(content).plan()
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(step + 1) if isinstance(step, int) else step for step in first["loc"])
        cause = f"{place}: {first['msg'].removeprefix('Value error, ')}"
    except InputError as error:
        cause = str(error)
    raise InputError(
        f"{path} is damaged or was edited: {cause.rstrip('.')}. Use the original file or a backup."
    )


def _checksum(content: dict[str, Any]) -> str:
    """Of the content, whatever its spacing, the order of its keys, and whether 1 is written 1 or 1.0."""
    digest = hashlib.sha256()
    for key, value in sorted(content.items()):
        for item in value if isinstance(value, list) else [value]:
            if key in _NESTED and isinstance(item, dict):
                plain = _checksum(item)
            else:
                plain = item if key in ("samples", "pools") else _whole_numbers(item)
            digest.update(_COMPACT.encode([key, plain]).encode("ascii"))
    return digest.hexdigest()


def _whole_numbers(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _pieces(value: Any, indent: str, key: str = "") -> Iterator[str]:
    """JSON with a line for each setting, sample and pool."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        for number, (name, item) in enumerate(value.items()):
            yield f"{',' if number else '{'}\n{inner}{_READABLE.encode(name)}: "
            yield from _pieces(item, inner, name)
        yield f"\n{indent}}}"
    elif isinstance(value, list | tuple) and value and isinstance(value[0], dict):
        for number, item in enumerate(value):
            yield f"{',' if number else '['}\n{inner}"
            yield from _pieces(item, inner) if key in _NESTED else [_READABLE.encode(item)]
        yield f"\n{indent}]"
    else:
        yield _READABLE.encode(value)


_COMPACT = json.JSONEncoder(sort_keys=True, separators=(",", ":"))
_READABLE = json.JSONEncoder(ensure_ascii=False, allow_nan=False)
