"""What the user should know about a plan before pipetting it."""

import math

import numpy as np

from poolplanner.core.bound import failed_assumptions, least_threshold_pools
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.control_cautions import control_cautions
from poolplanner.words import counted, measured, percent


def plan_warnings(plan: Plan) -> list[str]:
    if plan.is_retest:
        return []
    settings, layout = plan.settings, plan.layout
    assay, samples, pools = settings.assay, layout.sample_count, layout.pool_count
    pool_size = int(layout.pool_sizes.max())
    warnings = []
    if pools >= samples:
        warnings.append(
            f"Pooling does not pay: {counted(pools, 'pool')} are no fewer than testing the "
            f"{counted(samples, 'sample')} individually."
        )
    if plan.validation is not None and not plan.validated:
        warnings.append(
            f"This plan is not validated: {measured(plan.validation.rate)} of simulated runs succeeded (lower "
            f"bound {measured(plan.validation.lower)}), and you asked for {percent(1 - settings.goal.delta)}."
        )
    if settings.pools == "theorem":
        warnings += failed_assumptions(samples, pools, pool_size, assay)
    if not plan.decodable:
        least = least_threshold_pools(samples, assay)
        warnings.append(
            f"The threshold decoder has no valid threshold below {least} pools, so it cannot decode this "
            f"plan. Use the Bayesian decoder, or more pools."
        )
    if assay.readout == "ct" and (weakest := assay.ct_cutoff - math.log2(pool_size)) < assay.ct_high:
        warnings.append(
            f"Pools of {pool_size} add {math.log2(pool_size):.1f} cycles, so positives with an own Ct above "
            f"{weakest:.1f} fall past the cutoff of {assay.ct_cutoff:g} and are missed."
        )
    return warnings + _layout_warnings(plan) + _volume_warnings(plan) + control_cautions(plan.first)


def _layout_warnings(plan: Plan) -> list[str]:
    warnings = []
    ids, pooled = plan.samples.ids, plan.layout.degrees > 0
    if not pooled.all():
        warnings.append(
            f'{counted(int((~pooled).sum()), "sample")} in no pool (the first is "{ids[pooled.argmin()]}") '
            f"will always be marked for retest."
        )
    groups = plan.layout.twin_groups()
    twins = np.flatnonzero((np.bincount(groups)[groups] > 1) & pooled)
    if len(twins):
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
    if (degree := int(layout.degrees.max())) == volumes.most_aliquots:
        warnings.append(
            f"A sample goes into at most {counted(degree, 'pool')}: {volumes.shortfall(degree + 1)}"
        )
    return warnings
