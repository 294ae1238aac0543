"""Writing a plan, or its calls, in any format. Each verb returns what the user should be told."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress, silent
from poolplanner.files.worklists import WORKLISTS, worklist_paths, write_worklist
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan


@dataclass(frozen=True)
class Format:
    """`asks` names the fields of `Equipment` that bear on it."""

    title: str
    suffix: str
    asks: tuple[str, ...] = ()


FORMATS = {
    "xlsx": Format("Excel plate map", ".xlsx"),
    "pdf": Format("PDF protocol", ".pdf"),
    **{kind: Format(each.title, each.suffix, each.asks) for kind, each in WORKLISTS.items()},
}
CALL_FORMATS = {
    "xlsx": Format("Excel workbook", ".xlsx"),
    "pdf": Format("PDF report", ".pdf"),
    "csv": Format("CSV table", ".csv"),
}


def format_for(path: Path, asked: str | None = None) -> str:
    """The format that was `asked` for, or else the one that the file name's ending says."""
    kind = asked or {".xlsx": "xlsx", ".pdf": "pdf", ".gwl": "tecan"}.get(path.suffix.lower())
    if kind is None:
        raise InputError(
            f"The name {path.name} does not say what to export. Give --format: {', '.join(FORMATS)}."
        )
    if kind not in FORMATS:
        raise InputError(f'There is no format "{kind}". Give one of {", ".join(FORMATS)}.')
    return kind


def paths_of(plan: Plan, number: int, path: Path, kind: str) -> list[Path]:
    """Every file that `export_round` writes. The first is `path`."""
    return worklist_paths(plan.round(number), path, kind) if kind in WORKLISTS else [path]


def equipped(plan: Plan, **choices: Any) -> Plan:
    """The plan with these fields of `Equipment` changed. None keeps a choice, and "auto" drops it."""
    equipment = plan.settings.equipment.overridden(**choices)
    return plan if equipment == plan.settings.equipment else plan.with_settings(equipment=equipment)


def export_round(
    plan: Plan, number: int, path: Path, kind: str, *, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    # The writers are imported here because openpyxl and reportlab are slow to load.
    round = plan.round(number)
    if kind == "pdf":
        from poolplanner.files.pdf.protocol import write_protocol

        return write_protocol(plan, round, path, paper, progress)
    if kind == "xlsx":
        from poolplanner.files.workbook import write_workbook

        write_workbook(plan, round, path, paper, progress)
        return []
    return write_worklist(round, path, kind, earlier=plan.rounds[: number - 1])


def calls_format_for(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in CALL_FORMATS:
        raise InputError(f"Calls are written as .xlsx, .csv or .pdf, and {path.name} ends in none of these.")
    return kind


def export_calls(
    plan: Plan, calls: Calls, path: Path, *, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    kind = calls_format_for(path)
    if kind == "pdf":
        from poolplanner.files.pdf.report import write_report

        return write_report(plan, calls, path, paper, progress)
    from poolplanner.files.callfiles import write_calls_csv, write_calls_workbook
    from poolplanner.files.csvfile import spreadsheet_warnings

    if kind == "xlsx":
        write_calls_workbook(plan, calls, path, paper, progress)
        return []
    write_calls_csv(plan, calls, path)
    return spreadsheet_warnings(plan.first.user_text)
