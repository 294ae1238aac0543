"""Another day's plan on a validated layout, as a whole command in a new process."""

import subprocess
import sys
import tempfile
from pathlib import Path

from poolplanner import Run
from tests.benchmarks.measuring import finish, report, timed

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    Run.create(samples=384, prevalence=0.01, readout="ct", rounds=2).save(folder / "monday.poolplan")
    (folder / "today.csv").write_text("\n".join(["Sample", *(f"LAB-{number:06}" for number in range(360))]))
    options = ["--like", "monday.poolplan", "--sample-list", "today.csv", "-o", "tuesday.poolplan"]
    options = [option if option.startswith("-") else folder / option for option in options]
    command = [sys.executable, "-m", "poolplanner", "plan", *options]
    took = timed(lambda: subprocess.run(command, check=True, capture_output=True))[1]
    report("plan --like, for 360 samples in 384 places", took, "s", most=2)
finish()
