"""The interval for the positive rate, on runs with more positives than planned."""

import numpy as np

from poolplanner.core.decoders.rate import positive_rate
from poolplanner.core.designs.family import Family
from tests.benchmarks.measuring import finish, report
from tests.trials import BENCHES, bench_runs

layout = Family.single_channel(1000, 32).layout(140)
for readout, runs in (("count", 600), ("binary", 200), ("ct", 200)):
    assay, bench = BENCHES[readout]
    rates = [positive_rate(layout, assay, run) for run in bench_runs(layout, bench, runs, 0.015)[1]]
    covered = np.mean([rate.lower <= 0.015 <= rate.upper for rate in rates])
    what = f"{readout}, n=1000 in 140 pools, planned 1%, drawn 1.5%, {runs} runs: covered"
    report(what, 100 * covered, "%", least=92, most=98.5)
    report("  mean width", 100 * np.mean([rate.upper - rate.lower for rate in rates]), "points", most=2)
finish()
