"""Planned two-round runs of 384 samples at 1%: their wells, the time to find them, and their success on the bench."""

from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.warming import compile_kernels
from tests.benchmarks.measuring import finish, report, timed
from tests.virtual_bench import Counter, Qpcr
from tests.whole_runs import as_a_technician, measure

# The inputs, the bench, and the most wells and strokes allowed.
CASES = [
    ({"readout": "ct"}, Qpcr(), 43, None),
    ({"readout": "count"}, Counter(), 49, None),
    ({"readout": "ct", "channels": 8, "max_minutes": 30}, Qpcr(), 72, 150),
]

compile_kernels()
for inputs, bench, wells, strokes in CASES:
    plan, took = timed(
        make_plan, settings_from({"prevalence": 0.01, "rounds": 2} | inputs), Samples.numbered(384)
    )
    report(f"Two rounds, {' '.join(f'{k}={v}' for k, v in inputs.items())}: first pools", len(plan.pool_ids))
    report("  time", took, "s", most=20)
    report("  strokes", effort(plan.first).strokes, most=strokes)
    report("  minutes", effort(plan.first).minutes, most=inputs.get("max_minutes"))
    report("  stated mean wells", plan.validation.mean_wells, most=wells)
    report("  stated share of runs with a second round", 100 * plan.validation.second_rounds, "%")
    many, real = measure(plan, bench, 1000), measure(plan, bench, 60, as_a_technician)
    report("  mean wells of 1,000 runs on the bench", many.mean_wells, most=wells)
    report("  their success", 100 * many.rate, "%", least=95)
    report("  mean wells of 60 of them through Run, decoded as real plates", real.mean_wells, most=wells)
    report("  their success", 100 * real.rate, "%", least=88)
finish()
