"""The second round: uncertain samples, each in a well of its own."""

from dataclasses import replace

import numpy as np

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.placement import place
from poolplanner.lab.run.plan import Plan


def with_retest(plan: Plan, calls: Calls, *, include_positives: bool = False) -> Plan:
    """The plan with a retest round for the uncertain samples of these first-round `calls`."""
    chosen = np.flatnonzero(calls.retest | (calls.positive & include_positives)).tolist()
    if not chosen:
        hint = " To confirm the positives, include them." if calls.positive.any() else ""
        raise InputError(f"No sample needs a retest.{hint}")
    settings = replace(plan.settings, channels=1, pools=len(chosen))
    second = place(settings, plan.samples.subset(chosen), Layout.individual(len(chosen)), retest_of=plan.id)
    if plan.retest is not None and plan.retest.id == second.id:
        return plan
    return replace(plan, retest=replace(second, scale=plan.scale))


def retested_samples(plan: Plan) -> list[int]:
    """Where each sample of the retest round stands in the first."""
    number_of = {name: number for number, name in enumerate(plan.samples.ids)}
    return [] if plan.retest is None else [number_of[name] for name in plan.retest.samples.ids]
