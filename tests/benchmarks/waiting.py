"""The first plan after installing, with nothing compiled, and the decode of a real plate."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import poolplanner
from tests.benchmarks.measuring import finish, report, timed
from tests.helpers import make
from tests.trials import BENCHES, bench_runs


def first_plan():
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "poolplanner", "plan", "--samples", "384", "--prevalence", "0.01"]
        run = partial(
            subprocess.run, env=os.environ | {"NUMBA_CACHE_DIR": folder}, capture_output=True, check=True
        )
        took = timed(run, [*command, "-o", Path(folder) / "first.poolplan"])[1]
    report("The first plan of 384 samples, with nothing compiled", took, "s", most=10)


def real_plate(readout, pools, runs=30):
    plan = make(1000, pools, prevalence=0.01, max_pool_size=32, readout=readout)
    readings = bench_runs(plan.layout, BENCHES[readout][1], runs + 1)[1]
    times = [timed(poolplanner.decode, plan, values)[1] for values in readings][1:]
    report(f"A plate of 1,000 samples, {readout}, with all its checks: mean", np.mean(times), "s", most=0.2)
    report(f"  slowest of {runs}", max(times), "s")


first_plan()
for readout, pools in (("count", 137), ("signal", 137), ("binary", 180), ("ct", 137)):
    real_plate(readout, pools)
finish()
