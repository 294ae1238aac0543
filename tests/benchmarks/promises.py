"""Plans for low rates and for known risks, tried on the virtual bench."""

from dataclasses import replace

from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.warming import compile_kernels
from tests.benchmarks.measuring import finish, report
from tests.virtual_bench import Counter, Qpcr, YesNo
from tests.whole_runs import measure

RUNS = 2000
LOW_RATES = [(48, 0.001, "binary", YesNo()), (384, 0.0001, "count", Counter()), (96, 0.0005, "ct", Qpcr())]

compile_kernels()
for count, prevalence, readout, bench in LOW_RATES:
    plan = make_plan(settings_from({"prevalence": prevalence, "readout": readout}), Samples.numbered(count))
    report(f"n={count} p={prevalence} {readout}: pools", len(plan.pool_ids))
    report("  a lone positive is named in", 100 * measure(plan, bench, RUNS, positives=1).rate, "%", least=95)
    report("  success of all runs", 100 * measure(plan, bench, RUNS).rate, "%", least=95)

settings, samples = settings_from({"prevalence": 0.01}), Samples.numbered(384)
flat = make_plan(settings, samples)
plan = make_plan(settings, replace(samples, risks=tuple(0.002 if i % 16 else 0.13 for i in range(384))))
report(
    "24 of 384 samples at 13% and the rest at 0.2%: pools", len(plan.pool_ids), most=0.9 * len(flat.pool_ids)
)
report("  success on the bench", 100 * measure(plan, Counter(), RUNS).rate, "%", least=95)
finish()
