"""Write the example in `resources/example`: `python docs/make_example.py`.

Its positives are invented and its readings simulated. Of the simulated days, it takes the first on which the first
round leaves a few samples open and the retest settles them.
"""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from poolplanner.core.readouts.copies import copies_at
from poolplanner.core.readouts.model import Contents
from poolplanner.files.csvfile import write_csv
from poolplanner.files.planfile import save
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.sample_names import sample_name
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.comparing import compare
from poolplanner.workflow.example import EXAMPLE_PLAN, EXAMPLE_RESULTS, EXAMPLE_RETEST
from poolplanner.workflow.run import Run
from poolplanner.workflow.simulating import with_study

POSITIVES = ("S42", "S171", "S305")
CONTROL_CT = 27.0


def write_results(round: Round, own_cts: dict[str, float], path: Path, rng: np.random.Generator) -> None:
    """As an instrument writes them that was given the round's set-up sheet."""
    assay = round.settings.assay
    loads = [copies_at(assay, own_cts[name]) if name in own_cts else 0.0 for name in round.sample_ids]
    load = round.matrix @ np.array(loads)
    pools = assay.model.measure(assay, Contents(load, np.zeros_like(load), round.layout.pool_sizes), rng)
    cts = dict(zip(round.pool_ids, pools, strict=True))
    cts |= {c.id: rng.normal(CONTROL_CT, assay.ct_noise) if c.level else math.inf for c in round.controls}
    rows = [
        (
            place.well,
            sample_name(round.id, name),
            "Undetermined" if math.isinf(cts[name]) else f"{cts[name]:.2f}",
        )
        for place, name in sorted(round.well_ids.items())
    ]
    write_csv(path, [("Well", "Sample Name", "Ct"), *rows])


def day(plan: Plan, seed: int) -> Plan | None:
    """The run as it stands with its retest planned, if this day makes a good example."""
    run, rng = Run.of(plan), np.random.default_rng(seed)
    own_cts = {name: rng.uniform(18, 31) for name in POSITIVES}

    def positives() -> tuple[str, ...]:
        return tuple(plan.sample_ids[sample] for sample in np.flatnonzero(run.calls().positive))

    write_results(plan.first, own_cts, EXAMPLE_RESULTS, rng)
    run.import_results(EXAMPLE_RESULTS)
    if positives() != POSITIVES or run.calls().warnings or not 3 <= run.calls().retest.sum() <= 20:
        return None
    write_results(run.add_round(), own_cts, EXAMPLE_RETEST, rng)
    half_way = run.plan
    run.import_results(EXAMPLE_RETEST)
    calls = run.calls()
    unsettled = calls.retest.any() or calls.warnings or calls.suspect_pools
    return half_way if positives() == POSITIVES and not unsettled else None


if __name__ == "__main__":
    settings = settings_from({"prevalence": 0.01, "readout": "ct", "rounds": 2})
    offered = compare(settings, Samples.numbered(384)).plans["two_rounds"]
    planned = Run.start(offered, Identity("Example", notes="Invented samples, with simulated readings.")).plan
    example = next(filter(None, (day(planned, seed) for seed in range(500))))
    save(replace(example, study=with_study(planned).study), EXAMPLE_PLAN)
