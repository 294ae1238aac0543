"""A plan's whole procedure on the virtual bench, which shares no code with the simulator."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy.stats import binomtest

from poolplanner.core.rounds import Assayed, call_rounds, next_layout
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.workflow.run import Run
from tests.virtual_bench import successes


class Measured(NamedTuple):
    runs: int
    successes: int
    mean_wells: float

    @property
    def rate(self):
        return self.successes / self.runs

    def bears_out(self, promised=0.95):
        """False if so few successes would come about less than 1 time in 100 where the promise holds."""
        return binomtest(self.successes, self.runs, promised, alternative="less").pvalue > 0.01


def as_a_technician(plan, bench, rng, amounts):
    """The last calls and the wells of one run: import, retest if that is planned and needed, import again."""
    run, wells = Run.of(plan), 0
    for number in range(1, plan.settings.rounds + 1):
        round_ = run.plan.round(number)
        own = amounts[[plan.sample_ids.index(name) for name in round_.sample_ids]] if number > 1 else amounts
        values = bench.read(rng, round_.matrix, own)
        run.import_results(dict(zip(round_.pool_ids, values.tolist(), strict=True)), round=number)
        calls, wells = run.calls(), wells + len(values)
        if number == plan.settings.rounds or not calls.retest.any():
            break
        run.add_round()
    return calls, wells


def quickly(plan, bench, rng, amounts):
    """The same steps without a `Run`, and with the decoder's effort for simulations."""
    procedure, layout = procedure_for(plan.settings, plan.samples), plan.layout
    rounds = [Assayed(layout, bench.read(rng, plan.matrix, amounts))]
    calls = _calls(procedure, rounds)
    if plan.settings.rounds == 2 and calls.retest.any():
        second = next_layout(procedure, [layout], [calls])
        rounds.append(Assayed(second, bench.read(rng, second.matrix(), amounts)))
        calls = _calls(procedure, rounds)
    return calls, sum(len(each.readings) for each in rounds)


def measure(plan, bench, runs, how=quickly, *, positives=None):
    risks = plan.samples.priors(plan.settings.assay.prevalence)
    risk = plan.settings.assay.prevalence if risks is None else risks

    def one(seed):
        rng = np.random.default_rng([2024, seed])
        amounts = bench.samples(rng, len(plan.samples), risk, positives=positives)
        calls, wells = how(plan, bench, rng, amounts)
        return successes(amounts, calls, plan.settings.goal.epsilon), wells

    with ThreadPoolExecutor(2) as threads:
        succeeded, wells = np.array(list(threads.map(one, range(runs)))).T
    return Measured(runs, int(succeeded.sum()), float(wells.mean()))


def _calls(procedure, rounds):
    estimate = call_rounds(procedure, rounds, "validation").estimate
    return SimpleNamespace(**{name: None if row is None else row[0] for name, row in vars(estimate).items()})
