"""What to relax when no plan keeps the promise."""

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.designs.family import Family
from poolplanner.core.detection import share_lost
from poolplanner.core.dilution import failures_by_dilution, undiluted_size
from poolplanner.core.errors import NoPlanError, Remedy
from poolplanner.core.guessing import TYPICAL_DEGREES
from poolplanner.core.procedure import Procedure
from poolplanner.core.readouts.likelihood import normal_below


def no_plan(family: Family, procedure: Procedure) -> NoPlanError:
    if (diluted := _too_diluted(family, procedure)) is not None:
        return diluted
    assay, goal, inputs = procedure.assay, procedure.goal, procedure.assay.model.inputs
    prevalence = float(procedure.priors(family.sample_count).mean())
    advice = []
    if "signal_spread" in inputs and (faint := _faint_share(assay)) > goal.delta / 2:
        advice.append(
            f"lower the signal noise ({assay.signal_noise:g}), since at a spread of {assay.signal_spread:g}, "
            f"{faint:.0%} of the positives add less than twice that"
        )
    elif "signal_noise" in inputs and assay.signal_noise > 0.3:
        advice.append(f"lower the signal noise ({assay.signal_noise:g})")
    if procedure.decoder == "threshold":
        advice.append("use the Bayesian decoder")
    if procedure.rounds == 1:
        advice.append("plan two rounds")
    if family.max_pool_size < min(family.strip_count // 2, 1 / prevalence):
        advice.append(f"allow pools larger than {family.max_pool_size}")
    if family.max_degree is not None:
        advice.append(
            f"use a smaller aliquot, so that a sample can go into more than {family.max_degree} pools"
        )
    if family.channels > 1:
        advice.append("pipette with one channel")
    if "ct_cutoff" in inputs and assay.ct_high + 2 > assay.ct_cutoff:
        advice.append("raise the Ct cutoff")
    if assay.sensitivity < 0.7:
        advice.append(f"raise the sensitivity S11 ({assay.sensitivity:g})")
    if assay.false_positive > prevalence / 5:
        advice.append(f"lower the false-positive rate S01 ({assay.false_positive:g})")
    if prevalence > 0.1:
        advice.append(f"pool only samples with a lower prevalence than {prevalence:.3g}")
    advice.append(f"raise the error tolerance ε ({goal.epsilon:g}) or the accepted risk δ ({goal.delta:g})")
    return NoPlanError(
        f"No plan with fewer pools than samples ({family.sample_count:,}) keeps the promise. Test the "
        f"samples individually, or relax an input: {'; '.join(advice)}. With a number of pools of your own, "
        f"a plan is made anyway, and says how sure it is.",
        field="pools",
        remedies=_remedies(procedure),
    )


def _faint_share(assay: Assay) -> float:
    """Of positives that differ in strength, the share that add less than twice a well's noise."""
    if not (assay.signal_spread and assay.signal_noise):
        return 0.0
    return float(normal_below(np.log(2 * assay.signal_noise) / assay.signal_spread))


def _too_diluted(family: Family, procedure: Procedure) -> NoPlanError | None:
    """The search has tried smaller pools already, so all that is left is the smallest, and no pooling."""
    count, size, assay = family.sample_count, family.useful_pool_size, procedure.assay
    degree = min(round(TYPICAL_DEGREES[procedure.rounds]), family.max_degree or count)
    if size < 2 or failures_by_dilution(procedure, count, size, degree) <= procedure.goal.delta:
        return None
    smaller = max(2, undiluted_size(procedure, count, size, degree))
    lost = [100 * share_lost(assay, each, degree) for each in (size, smaller)]
    retest = "Plan two rounds, which can do with smaller pools; test" if procedure.rounds == 1 else "Test"
    return NoPlanError(
        f"Dilution puts the promise out of reach: in pools of {size}, {lost[0]:.1f}% of the positives are too weak "
        f"to show. Smaller pools of {smaller} lose {lost[1]:.1f}%, but no plan with fewer pools than samples "
        f"({count:,}) keeps the promise with them either. {retest} the samples individually; or raise the error "
        f"tolerance ε ({procedure.goal.epsilon:g}) or the accepted risk δ ({procedure.goal.delta:g}).",
        field="max_pool_size",
        remedies=_remedies(procedure),
    )


def _remedies(procedure: Procedure) -> list[Remedy]:
    remedies: list[Remedy] = [("Plan two rounds", {"rounds": 2})] if procedure.rounds == 1 else []
    return [*remedies, ("Test individually", {"strategy": "individual", "decoder": "bayes"})]
