"""Whether the samples that are given a probability are positive that often."""

import numpy as np

from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment
from tests.benchmarks.measuring import finish, report
from tests.helpers import make

# n, m, the simulated runs, and the inputs.
CASES = [
    (96, 24, 20_000, {"prevalence": 0.02, "max_pool_size": 16}),
    (384, 51, 20_000, {"prevalence": 0.01, "max_pool_size": 32}),
    (1000, 136, 20_000, {"prevalence": 0.01, "max_pool_size": 32, "sensitivity": 0.9}),
    (384, 70, 10_000, {"prevalence": 0.01, "max_pool_size": 32, "readout": "binary"}),
    (384, 50, 6000, {"prevalence": 0.01, "max_pool_size": 32, "readout": "ct"}),
]

for count, pools, runs, inputs in CASES:
    plan = make(count, pools, **inputs)
    experiment = Experiment(Procedure(plan.settings.assay, plan.settings.goal, "bayes"), (7,))
    truths, estimates = zip(
        *(experiment.run_block(plan.layout, *block) for block in experiment.blocks(count, runs)), strict=True
    )
    truth, probability = np.vstack(truths), np.vstack([estimate.probability for estimate in estimates])
    for low, high in ((0.05, 0.2), (0.8, 0.95)):
        chosen = (probability > low) & (probability < high)
        given, seen = 100 * probability[chosen].mean(), 100 * truth[chosen].mean()
        name = (
            f"n={count} {plan.settings.assay.readout}: {chosen.sum()} samples given {given:.1f}% on average"
        )
        report(f"{name}: positive", seen, "%", least=given - 10, most=given + 10)
finish()
