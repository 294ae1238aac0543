"""Runs each benchmark in a process of its own, so that peak memory is its own too. Exits with 1 on a miss."""

import subprocess
import sys

NAMES = (
    "planning",
    "promises",
    "two_rounds",
    "decoding",
    "calibration",
    "strengths",
    "rate",
    "waiting",
    "alarms",
    "large",
    "reading",
    "exports",
    "routine",
    "window",
)

subprocess.run(
    [sys.executable, "-c", "from poolplanner.workflow.warming import *; compile_kernels()"], check=True
)
results = [
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"]) for name in sys.argv[1:] or NAMES
]
sys.exit(any(result.returncode for result in results))
