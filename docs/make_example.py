"""Write the example in `resources/example`: `python docs/make_example.py`. Its readings are simulated."""

import numpy as np

from poolplanner.core.virtual_lab import draw_readings
from poolplanner.files.csvfile import write_csv
from poolplanner.files.planfile import save
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.comparing import compare
from poolplanner.workflow.example import EXAMPLE_PLAN, EXAMPLE_RESULTS
from poolplanner.workflow.simulating import with_study

POSITIVES = ("S42", "S171", "S305")

plan = with_study(compare(settings_from({"prevalence": 0.01}), Samples.numbered(384)).plans["bayes"])
save(plan, EXAMPLE_PLAN)
truth = np.isin(plan.sample_ids, POSITIVES)[None]
counts = draw_readings(plan.layout, plan.settings.assay, truth, np.random.default_rng(1))[0]
values = dict(zip(plan.pool_ids, counts, strict=True)) | {
    control.id: control.level for control in plan.controls
}
write_csv(
    EXAMPLE_RESULTS,
    [("Well", "Count"), *((place.well, int(values[name])) for place, name in plan.well_ids.items())],
)
