"""The protocol for a day's run, from the command line, and the workbook and the PDFs for 10,000 samples."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from poolplanner.workflow.run import Run
from tests.benchmarks.measuring import finish, peak_megabytes, report, timed
from tests.helpers import measured

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    daily = Run.create(samples=384, prevalence=0.01, readout="ct").plan
    Run.of(replace(daily, study=None, comparison=None)).save(folder / "run.poolplan")
    command = [
        sys.executable,
        "-m",
        "poolplanner",
        "export",
        folder / "run.poolplan",
        "-o",
        folder / "day.pdf",
    ]
    seconds = timed(partial(subprocess.run, command, check=True, capture_output=True))[1]
    report("n=384: protocol with no stored comparison, the whole command", seconds, "s", most=3)

    plan = Run.create(samples=10_000, prevalence=0.005, pools=600, max_pool_size=64).plan
    run = Run.of(measured(plan, plan.sample_ids[::200]))
    for what, export, file in (
        ("workbook", run.export, "map.xlsx"),
        ("protocol", run.export, "protocol.pdf"),
        ("result report, with its decode", run.export_calls, "report.pdf"),
        ("calls workbook", run.export_calls, "calls.xlsx"),
    ):
        report(f"n=10,000: {what}", timed(export, folder / file)[1], "s", most=20)
report("  peak memory of all", peak_megabytes(), "MB", most=1000)
finish()
