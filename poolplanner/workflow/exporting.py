"""Writing a plan, or its calls, in any format. Each verb returns what the user should be told."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress, part, silent
from poolplanner.files.worklists import WORKLISTS, write_worklist
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan


@dataclass(frozen=True)
class Format:
    title: str
    suffix: str


FORMATS = {
    "xlsx": Format("Excel plate map", ".xlsx"),
    "pdf": Format("PDF protocol", ".pdf"),
    **{kind: Format(worklist.title, worklist.suffix) for kind, worklist in WORKLISTS.items()},
}
CALL_FORMATS = {
    "xlsx": Format("Excel workbook", ".xlsx"),
    "pdf": Format("PDF report", ".pdf"),
    "csv": Format("CSV table", ".csv"),
}

# A protocol's missing chart and comparison are simulated on the spot only up to these sizes.
_MOST_STUDIED_TRANSFERS, _MOST_COMPARED_SAMPLES = 100_000, 2000


def format_for(path: Path) -> str:
    """The format that a file name asks for, where its ending says."""
    by_suffix = {".xlsx": "xlsx", ".pdf": "pdf", ".gwl": "tecan"}
    if path.suffix.lower() not in by_suffix:
        raise InputError(
            f"The name {path.name} does not say what to export. Give --format: {', '.join(FORMATS)}."
        )
    return by_suffix[path.suffix.lower()]


def export_round(
    plan: Plan,
    number: int,
    path: Path,
    kind: str,
    *,
    paper: str = "a4",
    droplet_nl: float | None = None,
    progress: Progress = silent,
) -> list[str]:
    # The writers are imported here because openpyxl and reportlab are slow to load.
    if kind not in FORMATS:
        raise InputError(f'There is no format "{kind}". Give one of {", ".join(FORMATS)}.')
    round = plan.round(number)
    if kind == "pdf":
        from poolplanner.files.pdf.protocol import write_protocol

        plan, notes = (plan, []) if round.is_retest else _with_evidence(plan, part(progress, 0, 0.8))
        return notes + write_protocol(plan, round, path, paper, part(progress, 0.8, 1))
    if kind == "xlsx":
        from poolplanner.files.workbook import write_workbook

        write_workbook(plan, round, path, progress)
        return []
    equipment = round.settings.equipment
    if droplet_nl is not None:
        equipment = replace(equipment, droplet_nl=droplet_nl)
    return write_worklist(round, path, kind, equipment)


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
        write_calls_workbook(plan, calls, path, progress)
        return []
    write_calls_csv(plan, calls, path)
    return spreadsheet_warnings(plan.first.user_text)


def _with_evidence(plan: Plan, progress: Progress) -> tuple[Plan, list[str]]:
    if plan.study and plan.comparison:
        return plan, []
    from poolplanner.workflow.comparing import with_comparison
    from poolplanner.workflow.simulating import with_study

    missing = []
    if plan.study is None and plan.decodable:
        if plan.validation is not None and plan.layout.transfer_count <= _MOST_STUDIED_TRANSFERS:
            plan = with_study(plan, part(progress, 0, 0.4))
        else:
            missing.append("the validation chart")
    if plan.comparison is None:
        if len(plan.samples) <= _MOST_COMPARED_SAMPLES:
            plan = with_comparison(plan, part(progress, 0.4, 1))
        else:
            missing.append("the comparison of strategies")
    advice = "Add it in the window, or with `poolplanner compare PLAN --save`, and export again."
    return plan, [
        f"The protocol lacks {' and '.join(missing)}, which would take long to simulate. {advice}"
    ] * bool(missing)


def export_plan(plan: Plan, path: Path, kind: str, **how: Any) -> list[str]:
    return export_round(plan, 1, path, kind, **how)
