"""A new run on the layout of an earlier one."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import given_inputs, inputs_of, settings_from
from poolplanner.lab.run.offer import pools_needed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.routine import places_for, repeated_round, template_of
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.transfers import require_fit
from poolplanner.words import counted

# The inputs that decide which sample goes into which well.
_OF_THE_LAYOUT = (
    "pools",
    "max_pool_size",
    "plate",
    "channels",
    "strategy",
    "seed",
    "max_minutes",
    "controls",
    "control_wells",
    "readout",
)
# A new layout is worth learning if it saves at least so many wells, and this share of them.
_MANY_WELLS, _MANY_SHARE = 5, 0.2


def plan_like(
    model: Plan, samples: Samples, identity: Identity, inputs: Mapping[str, Any], progress: Progress
) -> tuple[Plan, list[str]]:
    """The plan that puts `samples` into the pools of `model`, and what to tell the user about it.

    `inputs` replace the model's. Its validation carries over unless they, or the samples' risks, differ.
    """
    template = template_of(model)
    settings = _settings(model.settings, inputs)
    places = places_for(template, samples)
    first = repeated_round(replace(template.first, settings=settings), samples, places, identity, model.id)
    require_fit(first)
    plan = Plan((first,), template.validation, template.study, template.comparison, template.own_design)
    notes = []
    if _promise(settings) != _promise(template.settings) or _risks(plan, range(len(samples))) != _risks(
        template, places
    ):
        from poolplanner.workflow.planning import validated

        plan = validated(replace(plan, validation=None, study=None, comparison=None), progress)
        notes.append(
            f"The risks or inputs differ from those of plan {template.id}, so the layout was simulated again."
        )
    if len(samples) < len(template.samples):
        plan = replace(plan, comparison=None)
    if len(samples) < len(template.samples) or plan.validation is not template.validation:
        plan = replace(plan, template=template)
    pools, needed = len(plan.pool_ids), pools_needed(template, len(samples))
    if pools - needed >= max(_MANY_WELLS, _MANY_SHARE * pools):
        notes.append(
            f"A new plan for {counted(len(samples), 'sample')} would take about {needed:,} pools instead of these "
            f"{pools:,}."
        )
    if identity.name in ("", model.identity.name) and sorted(samples.ids) == sorted(model.samples.ids):
        notes.append(
            f"The samples have the same ids as in plan {model.id}. Give each run its own name, so that its id and "
            f"its controls tell it from other runs like this one."
        )
    return plan, notes


def _settings(old: Settings, inputs: Mapping[str, Any]) -> Settings:
    known = inputs_of(old)
    changed = {name: value for name, value in inputs.items() if value != known[name]}
    if fixed := [name for name in _OF_THE_LAYOUT if name in changed]:
        raise InputError(
            f"--{fixed[0].replace('_', '-')} would change the layout, which --like keeps. Leave it out, or make a "
            f"new plan.",
            field=fixed[0],
        )
    return (
        replace(settings_from(given_inputs(old) | changed), retest_care=old.retest_care) if changed else old
    )


def _promise(settings: Settings) -> object:
    """The settings that a validation depends on."""
    return settings.assay, settings.goal, settings.decoder, settings.rounds, len(settings.panel.analytes)


def _risks(plan: Plan, samples: range | list[int]) -> list[float]:
    risks, prevalence = plan.samples.risks, plan.settings.assay.prevalence
    return [(risks[sample] if risks else None) or prevalence for sample in samples]
