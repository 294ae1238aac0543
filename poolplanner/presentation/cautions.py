"""What the user should know about a plan before pipetting it."""

import math

import numpy as np

from poolplanner.core.bound import failed_assumptions, least_threshold_pools
from poolplanner.core.detection import share_lost
from poolplanner.core.dilution import failures_by_dilution, undiluted_size
from poolplanner.core.procedure import TOO_RISKY
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.presentation.control_cautions import control_cautions
from poolplanner.presentation.instructions import pipetting_warnings
from poolplanner.presentation.strategies import shortfall
from poolplanner.words import counted, listed, measured, percent


def plan_warnings(plan: Plan) -> list[str]:
    return [
        *_promise_warnings(plan),
        *_dilution_warnings(plan),
        *_layout_warnings(plan),
        *_volume_warnings(plan),
        *pipetting_warnings(plan.first),
        *control_cautions(plan.first),
    ]


def smaller_pools(plan: Plan) -> int | None:
    """The pool size to plan with instead, where dilution keeps this plan from its promise."""
    procedure, count = procedure_for(plan.settings, plan.samples), len(plan.samples)
    size, degree = _typical_pools(plan)
    if (
        plan.validated
        or size < 3
        or failures_by_dilution(procedure, count, size, degree) <= procedure.goal.delta / 2
    ):
        return None
    # Pools no larger than the number that each sample goes into would save no wells.
    return min(size - 1, max(degree + 1, undiluted_size(procedure, count, size, degree)))


def _typical_pools(plan: Plan) -> tuple[int, int]:
    """The size of the pools, and how many of them a sample is in."""
    layout = plan.layout
    return int(layout.pool_sizes.max()), max(1, round(layout.transfer_count / layout.sample_count))


def _promise_warnings(plan: Plan) -> list[str]:
    settings, layout, outcome = plan.settings, plan.layout, plan.validation
    samples, pools, asked = layout.sample_count, layout.pool_count, percent(1 - settings.goal.delta)
    warnings = []
    if pools >= samples and settings.strategy != "individual":
        warnings.append(
            f"Pooling does not pay: {counted(pools, 'pool')} are no fewer than testing the "
            f"{counted(samples, 'sample')} individually."
        )
    if outcome is not None and not plan.validated:
        why = "" if settings.strategy == "regular" else f" {shortfall(plan, outcome)}"
        warnings.append(
            f"This plan is not validated: {measured(outcome.rate)} of simulated runs succeeded (lower "
            f"bound {measured(outcome.lower)}), and you asked for {asked}.{why}"
        )
    if plan.validated and (analytes := len(settings.panel.analytes)) > 1:
        warnings.append(
            f"The promise of {asked} holds for each of the {analytes} analytes, at a positive rate of "
            f"{percent(settings.assay.prevalence)} each. All of them are right together in at least "
            f"{percent(max(0, 1 - analytes * settings.goal.delta))} of runs; lower δ to ask for more."
        )
    if settings.pools == "theorem":
        warnings += failed_assumptions(samples, pools, int(layout.pool_sizes.max()), settings.assay)
    if not plan.decodable:
        warnings.append(
            f"The threshold decoder has no valid threshold below {least_threshold_pools(samples, settings.assay)} "
            f"pools, so it cannot decode this plan. Use the Bayesian decoder, or more pools."
        )
    return warnings


def _dilution_warnings(plan: Plan) -> list[str]:
    settings, count, (size, degree) = plan.settings, len(plan.samples), _typical_pools(plan)
    assay, procedure = settings.assay, procedure_for(settings, plan.samples)
    if (shift := assay.model.ct_shift(assay, size)) is None:
        return []
    warnings = []
    if (weakest := assay.ct_cutoff - shift) < max(assay.ct_history, default=assay.ct_high):
        warnings.append(
            f"Pools of {size} add {shift:.1f} cycles, so positives with an own Ct above {weakest:.1f} fall past the "
            f"cutoff of {assay.ct_cutoff:g} and are easily missed."
        )
    allowed = min(settings.pool_size_limit, max(1, count // 2))
    if (smaller := smaller_pools(plan)) is not None:
        lost, fewer = (100 * share_lost(assay, each, degree) for each in (size, smaller))
        warnings.append(
            f"Dilution puts the promise out of reach: in pools of {size}, {lost:.1f}% of the positives are too weak "
            f"to show. Smaller pools of {smaller} would lose {fewer:.1f}%, and take at least "
            f"{math.ceil(count * degree / smaller):,} wells. Make {smaller} the largest pool size, and leave the "
            f"number of pools to the search."
        )
    elif (
        plan.validated
        and 1 < size < allowed
        and failures_by_dilution(procedure, count, allowed, degree) > settings.goal.delta
    ):
        warnings.append(
            f"This plan has smaller pools, of {size}, because of dilution: in pools of {allowed}, "
            f"{100 * share_lost(assay, allowed, degree):.1f}% of the positives would be too weak to show."
        )
    return warnings


def _layout_warnings(plan: Plan) -> list[str]:
    warnings = []
    ids, pooled = plan.samples.ids, plan.layout.degrees > 0
    if not pooled.all():
        warnings.append(
            f'{counted(int((~pooled).sum()), "sample")} in no pool (the first is "{ids[pooled.argmin()]}") '
            f"will always be marked for retest."
        )
    risks = plan.samples.priors(plan.settings.assay.prevalence)
    company = np.bincount(plan.layout.members, plan.layout.pool_sizes[plan.layout.member_pools] > 1, len(ids))
    if risks is not None and (risky := np.flatnonzero((risks >= TOO_RISKY) & (company > 0)).tolist()):
        way = "put them in a column of their own" if plan.settings.channels > 1 else "test them apart"
        warnings.append(
            f"{listed([ids[sample] for sample in risky], 4)}: too risky to be worth pooling, but this layout pools "
            f"them. To spare the pools, {way}."
        )
    groups = plan.layout.twin_groups()
    twins = np.flatnonzero((np.bincount(groups)[groups] > 1) & pooled)
    if len(twins) and plan.settings.rounds == 1:
        first, second = np.flatnonzero(groups == groups[twins[0]])[:2]
        warnings.append(
            f'{len(twins):,} samples have the very same pools as another (such as "{ids[first]}" and '
            f'"{ids[second]}"), so only a retest can tell them apart.'
        )
    return warnings


def _volume_warnings(plan: Plan) -> list[str]:
    settings, layout = plan.settings, plan.layout
    volumes = settings.volumes
    warnings = []
    if layout.pool_sizes.max() == volumes.largest_pool < settings.max_pool_size:
        warnings.append(
            f"Pools hold at most {volumes.largest_pool} samples, not {settings.max_pool_size}: "
            f"{volumes.overflow(settings.max_pool_size)}"
        )
    if (degree := int(layout.degrees.max())) == settings.technique.most_aliquots:
        warnings.append(
            f"A sample goes into at most {counted(degree, 'pool')}: {settings.technique.shortfall(degree + 1)}"
        )
    return warnings
