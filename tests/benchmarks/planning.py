"""The pools of validated plans, the time to find them, and their success on fresh random numbers."""

from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.simulating import simulate
from poolplanner.workflow.warming import compile_kernels
from tests.benchmarks.measuring import finish, report, timed

# n, p, S11, the limit on Γ, other inputs, then the most pools and seconds allowed.
CASES = [
    (96, 0.02, 0.95, 16, {"decoder": "threshold"}, 71, None),
    (96, 0.02, 0.95, 16, {}, 27, None),
    (384, 0.01, 0.95, 32, {"decoder": "threshold"}, 145, 3),
    (384, 0.01, 0.95, 32, {}, 54, 3),
    (1000, 0.01, 0.9, 32, {"decoder": "threshold"}, 362, 10),
    (1000, 0.01, 0.9, 32, {}, 141, 10),
    (1000, 0.01, 1, 64, {"decoder": "threshold"}, 285, 10),
    (1000, 0.01, 1, 64, {}, 81, 10),
    (10_000, 0.005, 0.95, 64, {}, 620, 60),
    (384, 0.01, 0.95, 32, {"channels": 8}, None, None),
    (384, 0.01, 0.95, 32, {"readout": "signal"}, None, None),
    (384, 0.01, 1, 32, {"readout": "binary"}, None, None),
    (384, 0.01, 1, 32, {"readout": "ct"}, None, 6),
]

compile_kernels()
for count, prevalence, sensitivity, size, other, pools, seconds in CASES:
    settings = settings_from(
        {"prevalence": prevalence, "sensitivity": sensitivity, "max_pool_size": size} | other
    )
    plan, took = timed(make_plan, settings, Samples.numbered(count))
    name = f"n={count} p={prevalence} S11={sensitivity} Γ≤{size} {' '.join(f'{k}={v}' for k, v in other.items())}"
    report(f"{name}: pools", len(plan.pool_ids), most=pools)
    report("  time", took, "s", most=seconds)
    report(
        "  success on fresh runs", 100 * simulate(plan, 4000 if count > 1000 else 10_000).rate, "%", least=95
    )
finish()
