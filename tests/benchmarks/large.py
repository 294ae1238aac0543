"""100,000 samples: a layout and one decode."""

import numpy as np

import poolplanner
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.planning import make_plan
from tests.benchmarks.measuring import finish, peak_megabytes, report, timed


def plan_and_decode():
    plan = make_plan(
        settings_from({"prevalence": 0.001, "pools": 6400, "max_pool_size": 64}), Samples.numbered(100_000)
    )
    rng = np.random.default_rng(1)
    truth = rng.random(100_000) < 0.001
    return (poolplanner.decode(plan, rng.binomial(plan.matrix @ truth, 0.95)).positive != truth).sum()


wrong, took = timed(plan_and_decode)
report("n=100,000 in 6,400 pools, layout and one decode: time", took, "s", most=10)
report("  peak memory", peak_megabytes(), "MB", most=1000)
report("  wrong calls", wrong, most=20)
finish()
