"""Simulating a plan that already exists."""

from dataclasses import replace

from poolplanner.core.assay import Decoder
from poolplanner.core.designs.kinds import DesignKind
from poolplanner.core.designs.paper import random_design
from poolplanner.core.errors import InputError, require_number
from poolplanner.core.outcome import Outcome
from poolplanner.core.progress import Progress, part, silent
from poolplanner.core.simulation import Experiment
from poolplanner.core.streams import Stream, generator
from poolplanner.core.study import run_study
from poolplanner.core.trials import LEAST_TRIALS, least_trials
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.workflow.families import family_for


def simulate(
    plan: Plan,
    trials: int = LEAST_TRIALS,
    *,
    seed: int | None = None,
    decoder: Decoder | None = None,
    positives: int | None = None,
    design_kind: DesignKind | None = None,
    progress: Progress = silent,
) -> Outcome:
    """Runs of the plan's own layout and planned retest, on random numbers that it has never met.

    `positives` fixes their number in every run. `design_kind` puts one of the paper's random designs, of the
    same size, in the layout's place.
    """
    settings, layout = plan.settings, plan.layout
    seed = settings.seed if seed is None else seed
    decoder = decoder or settings.decoder
    require_number(seed, "seed", "The seed", 0)
    if design_kind is not None:
        if design_kind.endswith("multi") and decoder == "bayes":
            raise InputError(
                "Multi-edge designs are simulated with the threshold decoder only.", field="decoder"
            )
        size = int(layout.pool_sizes.max())
        layout = random_design(
            design_kind, layout.sample_count, layout.pool_count, size, generator(seed, Stream.LAYOUT)
        )
    procedure = procedure_for(settings, plan.samples, decoder=decoder)
    experiment = Experiment(procedure, (seed, Stream.CHECK), positives=positives)
    return experiment.run(layout, trials, progress).outcome()


def with_study(plan: Plan, progress: Progress = silent) -> Plan:
    """The plan with its curve, scores and what-ifs. It is validated first if it never was, but never anew:
    redrawing a validation until it passes would void its bound."""
    settings, validation = plan.settings, plan.validation
    if validation is None:
        validation = simulate(
            plan, least_trials(settings.goal), progress=part(progress, 0, 0.6, "Validating")
        )
        progress = part(progress, 0.6, 1)
    experiment = Experiment(procedure_for(settings, plan.samples), (settings.seed, Stream.STUDY))
    study = run_study(experiment, plan.layout, validation, family_for(settings, plan.samples), progress)
    return replace(plan, validation=validation, study=study)
