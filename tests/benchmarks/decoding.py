"""The decoders' speed and accuracy. The readings are drawn here, not by the product's simulator."""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import hstack, identity

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.designs.family import Family
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment
from poolplanner.workflow.warming import compile_kernels
from tests.benchmarks.measuring import finish, report, timed
from tests.helpers import make
from tests.trials import called

rng = np.random.default_rng(1)


def threshold_simulation():
    layout = Family.single_channel(1000, 32).layout(723)
    tally, took = timed(Experiment(Procedure(Assay(0.01, 0.9), Goal(), "threshold"), (1,)).run, layout, 2000)
    report("Threshold, n=1000 in 723 pools, 2,000 runs: time", took, "s", most=2)
    report("  success", 100 * tally.outcome().rate, "%", least=99)


def against_a_linear_program(runs=500, simulated=20_000):
    plan = make(1000, 137, prevalence=0.01, sensitivity=0.9, max_pool_size=32)
    matrix, assay = plan.matrix, plan.settings.assay

    def by_linprog(counts):
        """The fewest positives that explain every count, at a price for each aliquot that was lost."""
        cost = np.concatenate((np.full(1000, np.log(99)), np.full(137, np.log(9))))
        bounds = [(0, 1)] * 1000 + [(0, None)] * 137
        return linprog(cost, A_eq=hstack([matrix, -identity(137)]), b_eq=counts, bounds=bounds).x[:1000] > 0.5

    def success(calls):
        return 100 * np.mean((calls != truths).sum(axis=1) <= 0.2 * truths.sum(axis=1) + 1e-9)

    truths = rng.random((runs, 1000)) < 0.01
    readings = np.array([rng.binomial(matrix @ truth, 0.9) for truth in truths], float)
    calls, took = timed(lambda: np.array([by_linprog(counts) for counts in readings]))
    report("n=1000 in 137 pools, linprog: time a decode", 1000 * took / runs, "ms")
    report("  success", success(calls), "%")
    report(
        "Bayesian: success", success(called(plan.layout, assay, readings).positive), "%", least=success(calls)
    )
    speed = simulated / timed(Experiment(Procedure(assay), (1,)).run, plan.layout, simulated)[1]
    report("  simulated runs a second", speed)
    report("  as a multiple of linprog's", speed * took / runs, least=60)


def ct(positives, lost, runs, exact=None, missed=None, retests=None):
    plan = make(384, 48, prevalence=0.01, max_pool_size=32, readout="ct")
    matrix, scores = plan.matrix, []
    for _ in range(runs):
        loads = np.zeros(384)
        loads[rng.choice(384, positives, replace=False)] = 2.0 ** -rng.uniform(18, 30, positives)
        with np.errstate(divide="ignore"):
            cts = rng.normal(0, 0.3, 48) - np.log2(matrix @ loads / 32)
        cts[rng.choice(np.flatnonzero(np.isfinite(cts)), lost)] = np.inf
        calls, took = timed(decode_bayes, plan.layout, plan.settings.assay, cts[None])
        silent = (loads > 0) & ~calls.positive & ~calls.retest
        scores.append(
            [(calls.positive == (loads > 0)).all(), silent.sum() / positives, calls.retest.sum(), took]
        )
    means = np.mean(scores, axis=0)
    report(
        f"Ct, 384 in 48 pools, {positives} positives, {lost} lost pool: exactly right",
        100 * means[0],
        "%",
        least=exact,
    )
    report("  positives neither called nor retested", 100 * means[1], "%", most=missed)
    report("  retests a run", means[2], most=retests)
    report("  time a decode", 1000 * means[3], "ms", most=200)


compile_kernels()
threshold_simulation()
against_a_linear_program()
ct(4, 0, 500, exact=92, missed=1, retests=2)
ct(4, 1, 500, exact=77, missed=3, retests=2)
ct(8, 0, 200)
finish()
