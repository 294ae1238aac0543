"""What to relax when no plan keeps the promise."""

from poolplanner.core.designs.family import Family
from poolplanner.core.errors import NoPlanError
from poolplanner.core.procedure import Procedure


def no_plan(family: Family, procedure: Procedure) -> NoPlanError:
    assay, goal, inputs = procedure.assay, procedure.goal, procedure.assay.model.inputs
    prevalence = float(procedure.priors(family.sample_count).mean())
    advice = []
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
    if "signal_noise" in inputs and assay.signal_noise > 0.3:
        advice.append(f"lower the signal noise ({assay.signal_noise:g})")
    if assay.sensitivity < 0.7:
        advice.append(f"raise the sensitivity S11 ({assay.sensitivity:g})")
    if assay.false_positive > prevalence / 5:
        advice.append(f"lower the false-positive rate S01 ({assay.false_positive:g})")
    if prevalence > 0.1:
        advice.append(f"pool only samples with a lower prevalence than {prevalence:.3g}")
    advice.append(f"raise the error tolerance ε ({goal.epsilon:g}) or the accepted risk δ ({goal.delta:g})")
    return NoPlanError(
        f"No plan with fewer pools than samples ({family.sample_count:,}) keeps the promise. Test the "
        f"samples individually, or relax an input: {'; '.join(advice)}.",
        field="pools",
    )
