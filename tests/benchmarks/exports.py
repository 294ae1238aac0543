"""The workbook and the PDFs for 10,000 samples."""

import tempfile
from pathlib import Path

from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.decoding import decode_plan
from poolplanner.workflow.exporting import export_calls, export_plan
from poolplanner.workflow.planning import make_plan
from tests.benchmarks.measuring import finish, peak_megabytes, report, timed
from tests.helpers import measured

plan = make_plan(
    settings_from({"prevalence": 0.005, "pools": 600, "max_pool_size": 64}), Samples.numbered(10_000)
)
read = measured(plan, plan.sample_ids[::200])
with tempfile.TemporaryDirectory() as folder:
    for name, kind in (("workbook", "xlsx"), ("protocol, with its chart simulated on the spot", "pdf")):
        report(
            f"n=10,000: {name}", timed(export_plan, plan, Path(folder, f"a.{kind}"), kind)[1], "s", most=20
        )
    report(
        "n=10,000: result report",
        timed(export_calls, read, decode_plan(read), Path(folder, "b.pdf"))[1],
        "s",
        most=20,
    )
report("  peak memory of all three", peak_megabytes(), "MB", most=1000)
finish()
