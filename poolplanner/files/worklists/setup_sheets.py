"""The pool plates as qPCR software imports them, with the plan id and the pool in each sample name."""

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.csvfile import write_csv
from poolplanner.files.worklists.labels import run_caption
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.wells import Well, row_name
from poolplanner.lab.run.controls import Control
from poolplanner.lab.run.panel import target_key
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.sample_names import sample_name
from poolplanner.words import listed

_QUANTSTUDIO_HEADER = (
    "Well",
    "Well Position",
    "Sample Name",
    "Target Name",
    "Task",
    "Reporter",
    "Quencher",
    "Quantity",
    "Comments",
)
_CFX_HEADER = ("Row", "Column", "*Target Name", "*Sample Name")
_DYES = ("FAM", "VIC", "HEX", "JOE", "TET", "NED", "ABY", "JUN", "ROX", "TAMRA", "CY3", "CY5", "SYBR")


class Sheet(NamedTuple):
    path: Path
    plate: str
    target: str


def sheets_of(round_: Round, path: Path, *, by_target: bool) -> list[Sheet]:
    """A file for each plate, or for each plate and target. All but the first have that added to their name."""
    targets = round_.settings.panel.targets if by_target else ()
    sheets: list[Sheet] = []
    for plate in round_.pool_plates:
        for target in targets or ("",):
            ending = quote(f" {plate} {target}".rstrip(), safe=" ", errors="replace")
            name = path.parent / f"{path.stem}{ending}{path.suffix}"
            sheets.append(Sheet(name if sheets else path, plate, target))
    return sheets


def write_quantstudio(round_: Round, path: Path, equipment: Equipment) -> list[str]:
    """A row for each well and target. Wells are numbered across the rows."""
    _require_block(round_, "QuantStudio")
    reporters, sheets = _reporters(round_, equipment), sheets_of(round_, path, by_target=False)
    internal = target_key(round_.settings.panel.internal_control or "")
    controls, caption = {control.id: control for control in round_.controls}, _field(run_caption(round_))
    for sheet in sheets:
        text = io.StringIO()
        text.write(f"* Experiment Name = {round_.id} {sheet.plate}\r\n\r\n[Sample Setup]\r\n")
        table = csv.writer(text, delimiter="\t")
        table.writerow(_QUANTSTUDIO_HEADER)
        for well, name in _wells(round_, sheet.plate):
            place = (
                well.row * round_.pool_format.columns + well.column + 1,
                well,
                sample_name(round_.id, name),
            )
            for target, dye in (reporters or {"": ""}).items():
                # Control material is a specimen too, so it shows the internal control like any pool.
                task, quantity = _task(
                    None if internal and target_key(target) == internal else controls.get(name)
                )
                assay = (_field(target), task, _field(dye), "", quantity) if target else ("",) * 5
                table.writerow((*place, *assay, caption))
        with atomic_write(sheet.path) as stream:
            stream.write(text.getvalue().encode("utf-8", "replace"))
    warnings = _file_warnings(sheets)
    if unknown := [target for target, dye in reporters.items() if not dye]:
        warnings.append(
            f"The sheet has no reporter dye for {listed(unknown)}. Name the dyes (TARGET=DYE) and export again, or "
            f"set them in QuantStudio after the import."
        )
    return warnings


def write_cfx(round_: Round, path: Path) -> list[str]:
    """CFX imports the names for one fluorophore at a time, and has no column for a well's type."""
    _require_block(round_, "CFX")
    sheets = sheets_of(round_, path, by_target=True)
    for sheet in sheets:
        rows = (
            (row_name(well.row), well.column + 1, _one_line(sheet.target), sample_name(round_.id, name))
            for well, name in _wells(round_, sheet.plate)
        )
        write_csv(sheet.path, [_CFX_HEADER, *rows])
    warnings = _file_warnings(sheets)
    if round_.controls:
        controls = listed([f"{control.id} in {control.position}" for control in round_.controls], 20)
        warnings.append(f"CFX imports names alone. Set the sample type of the controls there: {controls}.")
    return warnings


def _require_block(round_: Round, software: str) -> None:
    if round_.pool_format.size not in (96, 384):
        raise InputError(
            f"{software} runs plates of 96 or 384 wells, but the pools are laid out for a "
            f"{round_.pool_format.description}.",
            field="plate",
        )


def _wells(round_: Round, plate: str) -> list[tuple[Well, str]]:
    return sorted((place.well, name) for place, name in round_.well_ids.items() if place.plate == plate)


def _reporters(round_: Round, equipment: Equipment) -> dict[str, str]:
    """Each target's dye, or "". A dye is never guessed, since a wrong one would swap two targets' Cts."""
    panel = round_.settings.panel
    spelling = {target_key(target): target for target in panel.targets}
    reporters = {target: target.upper() if target.upper() in _DYES else "" for target in panel.targets}
    for target, dye in equipment.reporters.items():
        if panel.analytes and target_key(target) not in spelling:
            raise InputError(
                f'A dye is given for "{target}", but the panel\'s targets are {listed(panel.targets)}.',
                field="dyes",
            )
        reporters[spelling.setdefault(target_key(target), target)] = dye
    first_with: dict[str, str] = {}
    for target, dye in reporters.items():
        if dye and first_with.setdefault(dye.upper(), target) != target:
            raise InputError(
                f'"{first_with[dye.upper()]}" and "{target}" share a well, so they cannot both have {dye}.',
                field="dyes",
            )
    return reporters


def _task(control: Control | None) -> tuple[str, int | str]:
    """The task and the quantity. QuantStudio has no task for a positive control."""
    if control is None or control.kind == "positive":
        return "UNKNOWN", ""
    return ("STANDARD", control.level) if control.level else ("NTC", "")


def _field(text: str) -> str:
    """Without the signs that structure a set-up file, which has no way to quote them."""
    return _one_line(re.sub(r'[\\*\[\],"]', " ", text))


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _file_warnings(sheets: list[Sheet]) -> list[str]:
    if len(sheets) == 1:
        return []
    files = [f"{' '.join((sheet.plate, sheet.target)).strip()} in {sheet.path.name}" for sheet in sheets]
    return [f"The set-up takes {len(sheets)} files, to import one by one: {listed(files, 12)}."]
