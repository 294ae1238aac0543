"""Whether firm calls are as sure as they say, and a real plate's no worse than a simulated one's."""

import numpy as np

from poolplanner.core.designs.family import Family
from tests.benchmarks.measuring import finish, report
from tests.helpers import make
from tests.trials import BENCHES, bench_runs, called, layout_of
from tests.virtual_bench import designs, firm_errors, successes


def firm_calls(name, layout, readout, runs, unread=0.0):
    assay, bench = BENCHES[readout]
    amounts, readings = bench_runs(layout, bench, runs)
    readings[np.random.default_rng(2).random(readings.shape) < unread] = np.nan
    calls = called(layout, assay, readings)
    for call, firm in zip(("Positive", "Negative"), firm_errors(amounts, calls), strict=True):
        what = f"{readout}, {name}, {runs} runs: wrong {call}, of {firm.predicted:.1f} predicted"
        report(what, firm.wrong, most=firm.allowed)
    real = successes(amounts, calls)
    simulated = successes(amounts, called(layout, assay, readings, effort="validation"))
    # Only the runs on which the two differ tell them apart.
    chance = 2 * np.sqrt(np.sum(real != simulated)) / runs
    what = f"  success, where the effort of simulation has {100 * simulated.mean():.1f}%"
    # A layout far from any promise is full of ties. A short chain guesses at those, and is right half the time,
    # where a real plate leaves both samples at about one half and retests them.
    least = 100 * (simulated.mean() - chance) if simulated.mean() > 0.9 else None
    report(what, 100 * real.mean(), "%", least=least)


channels = make(384, 120, prevalence=0.01, max_pool_size=32, channels=8).layout
plate = layout_of(designs.rows_and_columns())
for readout, pools in (("count", 51), ("signal", 52), ("binary", 70), ("ct", 54)):
    runs = 1000 if readout == "count" else 200
    firm_calls(f"{pools} regular pools", Family.single_channel(384, 32).layout(pools), readout, runs)
    firm_calls("8 channels", channels, readout, runs)
    firm_calls("rows and columns", plate, readout, runs)
firm_calls("Dorfman", layout_of(designs.dorfman(384, 11)), "count", 200)
firm_calls("grid", layout_of(designs.grid(384, 20)), "count", 200)
firm_calls("a tenth of 51 pools unread", Family.single_channel(384, 32).layout(51), "count", 200, 0.1)
finish()
