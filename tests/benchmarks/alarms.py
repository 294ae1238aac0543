"""Mix-ups, false alarms and the positive rate: whole plates from the virtual bench, imported into a `Run`.

A number after the command multiplies the runs.
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from poolplanner import Run
from poolplanner.lab.run.identity import Identity
from tests.benchmarks.measuring import finish, report
from tests.helpers import make
from tests.virtual_bench import Counter, PlateReader, Qpcr, YesNo, silently_wrong
from tests.virtual_bench.plates import MOVES, read_plates, swapped

BENCHES = {
    "counts": (Counter(), {}),
    "Ct": (Qpcr(), {"readout": "ct"}),
    "yes/no": (YesNo(), {"readout": "binary"}),
    "signals": (PlateReader(blank=120, unit=850), {"readout": "signal"}),
    "unequal signals": (
        PlateReader(blank=120, unit=850, spread=0.5),
        {"readout": "signal", "signal_spread": 0.5},
    ),
}
NOISIER = {
    "S01 of 0.002 for 0": ("counts", Counter(false_positive=0.002)),
    "Signal spread of 0.3 for 0": ("signals", PlateReader(blank=120, unit=850, spread=0.3)),
    "Signal spread of 0.7 for 0": ("signals", PlateReader(blank=120, unit=850, spread=0.7)),
}
# What happens to the plate, whether the controls move with it, and whether they are read.
ACCIDENTS = {
    "yesterday's file": (None, True, True),
    "plate turned": ("turned", True, True),
    "plate turned, controls unread and waived": ("turned", True, False),
    "pools filled across, controls in place": ("across", False, True),
    "pools one well on, controls in place": ("one on", False, True),
}
LARGE_POOLS = {"counts": 6000, "Ct": 5600, "yes/no": 8000}


def one_run(plan, name, seed, accident=None, rate=0.01):
    """The truth and the calls of a run on the bench of this `name`, with controls of its own."""
    bench = NOISIER[name][1] if name in NOISIER else BENCHES[name][0]
    rng, run = np.random.default_rng(seed), Run.start(plan, Identity(name=f"Run {seed}"))
    move, controls_move, controls_read = ACCIDENTS.get(accident, (accident, True, True))
    filled, amounts = run.plan.first, bench.samples(rng, len(plan.samples), rate)
    in_wells = amounts
    if accident == "yesterday's file":
        filled = Run.create(like=run, name=f"Before {seed}").plan.first
        in_wells = bench.samples(rng, len(amounts), rate)
    moves = dict.fromkeys(filled.pool_plates, MOVES.get(move))
    values = read_plates(bench, rng, filled, in_wells, moves, controls_move=controls_move)
    if accident == "swapped":
        values = swapped(values, *rng.choice(filled.pool_plates, 2, replace=False))
    if not controls_read:
        values = {str(position): values[str(position)] for position in filled.pool_positions}
    run.import_results(values)
    run.waive_controls("Not read")
    return amounts, run.calls()


def outcome(job):
    amounts, calls = one_run(*job)
    wrong, rate = silently_wrong(amounts, calls), calls.prevalence
    return {
        "warned": bool(calls.warnings),
        "unreportable": not calls.reportable,
        "wrong and reportable": wrong and calls.reportable,
        "wrong and silent": wrong and not calls.warnings,
        "named": calls.mixup is not None and calls.mixup.kind == ACCIDENTS.get(job[3], (job[3],))[0],
        "covered": rate.lower <= job[4] <= rate.upper,
        "width": rate.upper - rate.lower,
    }


def main(pool, times):
    def shares(plan, name, runs, accident=None, rate=0.01):
        jobs = [(plan, name, seed, accident, rate) for seed in range(max(1, round(runs * times)))]
        found = list(pool.map(outcome, jobs, chunksize=1 + len(jobs) // 10))
        return {key: 100 * np.mean([each[key] for each in found]) for key in found[0]}

    plans = {
        name: Run.create(samples=384, prevalence=0.01, **inputs).plan for name, (_, inputs) in BENCHES.items()
    }
    for name in BENCHES:
        sound = shares(plans[name], name, 100)
        report(f"Sound runs, {name}: with a warning", sound["warned"], "%", most=15)
        report(f"Sound runs, {name}: not reportable", sound["unreportable"], "%", most=6)
    for name, pools in LARGE_POOLS.items():
        inputs = BENCHES[name][1]
        for accident, (move, _, controls_read) in ACCIDENTS.items():
            found = shares(plans[name], name, 50, accident)
            # With no control to go by, a lone positive can vanish from the wells that were read.
            most = 4 if controls_read else None
            report(f"{name}, {accident}: wrong and reportable", found["wrong and reportable"], "%", most=most)
            if move and controls_read:
                report(f"{name}, {accident}: named", found["named"], "%")
        for controls in (True, False):
            large = make(50_000, pools, prevalence=0.01, max_pool_size=32, controls=controls, **inputs)
            what = f"{name}, 50,000 samples, two plates swapped, {'with' if controls else 'no'} controls"
            report(f"{what}: named", shares(large, name, 2, "swapped")["named"], "%", least=96)
    channels = Run.create(samples=384, prevalence=0.01, channels=8, pools=112).plan
    found = shares(channels, "counts", 50, "next channel")
    report(
        "counts, 8 channels, plate one channel down: wrong and reportable",
        found["wrong and reportable"],
        "%",
        most=4,
    )
    for what, (name, _) in NOISIER.items():
        found = shares(plans[name], what, 50)
        report(f"{what}: with a warning", found["warned"], "%")
        report(f"{what}: a wrong firm call and no warning", found["wrong and silent"], "%")
    large = make(50_000, LARGE_POOLS["counts"], prevalence=0.01, max_pool_size=32)
    report(
        "50,000 samples at 1.2% for 1%: not reportable",
        shares(large, "counts", 2, rate=0.012)["unreportable"],
        "%",
        most=0,
    )
    found = shares(make(1000, 140, prevalence=0.01, max_pool_size=32), "counts", 200, rate=0.015)
    report(
        "1,000 samples in 140 pools at 1.5% for 1%: interval covers the rate", found["covered"], "%", least=91
    )
    report("1,000 samples in 140 pools at 1.5% for 1%: its mean width", found["width"], "points", most=2)


if __name__ == "__main__":
    workers = int(os.environ.get("POOLPLANNER_THREADS") or os.cpu_count())
    with ProcessPoolExecutor(workers, get_context("spawn")) as processes:
        main(processes, float(sys.argv[1]) if len(sys.argv) > 1 else 1)
    finish()
