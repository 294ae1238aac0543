"""A plan in plain words, the same in the window, the terminal and every document."""

import math

from poolplanner.core.assay import DECODER_NAMES, READOUT_NAMES, Goal
from poolplanner.core.layout import Indices, Layout
from poolplanner.core.outcome import Outcome
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip
from poolplanner.words import counted, measured, percent

Facts = list[tuple[str, str]]
"""Labels with their values, ready to print."""

RESEARCH_USE = "For research use only. Not for use in diagnostic procedures."
ASSUMPTIONS = (
    "The simulation assumes that samples are positive independently of each other at the expected rate, that "
    "the assay behaves as the inputs say, and that the layout is pipetted as planned."
)


def tolerance_sentence(goal: Goal) -> str:
    """What counts as a successful run."""
    strict = math.ceil(1 / (2 * goal.epsilon) - 1e-9) - 1
    example = 2 * (strict + 1)
    when = f"with up to {counted(strict, 'positive')}" if strict else "when no sample is positive"
    return (
        f"A run succeeds if it has no wrong call {when}, and at most {2 * goal.epsilon:g} wrong calls per "
        f"positive otherwise ({goal.allowed_errors(example)} with {example} positives)."
    )


def round_sentence(plan: Plan, round: Round) -> str:
    if not round.is_retest:
        return plan_sentence(plan)
    wells = "each in a well of its own"
    if round.layout != Layout.individual(len(round.samples)):
        wells = f"in {counted(len(round.pool_ids), 'well')}"
    return f"Retest {counted(len(round.samples), 'sample')}, {wells}."


def plan_sentence(plan: Plan) -> str:
    """What the plan costs and what it promises."""
    layout, outcome = plan.layout, plan.validation
    cost = (
        f"Test {counted(layout.sample_count, 'sample')} in {counted(layout.pool_count, 'pool')} on "
        f"{counted(len(plan.first.pool_plates), 'plate')}, with {counted(layout.transfer_count, 'transfer')}"
    )
    if outcome is None:
        return f"{cost}; it has not been simulated, so it promises nothing yet."
    asked = percent(1 - plan.settings.goal.delta)
    if plan.validated:
        return f"{cost}; at least {asked} of runs get the calls right within your tolerance."
    return (
        f"{cost}; {measured(outcome.rate)} of simulated runs got the calls right within your tolerance, "
        f"which does not establish the {asked} you asked for."
    )


def input_facts(plan: Plan) -> Facts:
    """The inputs that the plan rests on."""
    settings, assay = plan.settings, plan.settings.assay
    facts = [
        ("Samples, n", f"{len(plan.samples):,}"),
        ("Expected positive rate, p", percent(assay.prevalence)),
        ("Error tolerance, ε", f"{settings.goal.epsilon:g}"),
        ("Accepted risk, δ", percent(settings.goal.delta)),
        ("Sensitivity, S11", percent(assay.sensitivity)),
        ("False-positive rate, S01", percent(assay.false_positive)),
        ("Readout", READOUT_NAMES[assay.readout]),
    ]
    if assay.readout == "signal":
        typed = assay.signal_unit is not None
        scale = f"{assay.signal_blank:g} + {assay.signal_unit:g} × count" if typed else "from the controls"
        facts += [("Signal calibration", scale), ("Signal noise", f"{assay.signal_noise:g} counts")]
    if assay.readout == "ct":
        facts.append(("Own Ct of positives", f"{assay.ct_low:g} to {assay.ct_high:g}"))
        facts += [("Ct noise", f"{assay.ct_noise:g} cycles"), ("Ct cutoff", f"{assay.ct_cutoff:g}")]
    if not assay.adds_up:
        facts.append(("Wells that drop out", percent(assay.dropout)))
        facts.append(("Contaminated wells", percent(assay.contamination)))
    return [*facts, ("Decoder", DECODER_NAMES[settings.decoder]), ("Seed", str(settings.seed))]


def bench_facts(plan: Round) -> Facts:
    """Wells, volumes, tips, time and cost."""
    work, layout = effort(plan), plan.layout
    shift = "" if work.ct_shift is None else f" (Ct +{work.ct_shift:.1f})"
    hours, minutes = divmod(work.minutes, 60)
    facts = [
        ("Pools, m", f"{layout.pool_count:,}"),
        ("Control wells", f"{len(plan.controls):,}"),
        ("Samples per pool, Γ", _span(layout.pool_sizes)),
        ("Pools per sample, Δ", _span(layout.degrees)),
        ("Source plates", f"{len(plan.source_plates):,} × {plan.source_format.size} wells"),
        ("Pool plates", f"{work.plates:,} × {plan.pool_format.size} wells"),
        ("Aliquot", f"{plan.settings.volumes.aliquot_ul:g} µL"),
        ("Needed per sample", f"{work.sample_ul:g} µL"),
        ("Volume per pool", f"{work.pool_ul:g} µL"),
        ("Dilution", f"1 in {work.dilution}{shift}"),
        ("Transfers", f"{work.transfers:,}"),
        *([("8-channel strokes", f"{work.strokes:,}")] if plan.settings.channels > 1 else []),
        ("Tips", f"{work.tips:,}"),
        ("Time by hand", f"about {hours} h {minutes} min" if hours else f"about {minutes} min"),
    ]
    if work.cost is not None:
        facts.append(("Cost", f"{work.cost:,.2f}, against {work.individual_cost:,.2f} one by one"))
    return facts


def outcome_facts(outcome: Outcome) -> Facts:
    """What a simulation found."""
    return [
        ("Simulated runs", f"{outcome.trials:,}"),
        ("Successful runs", measured(outcome.rate)),
        (f"Lower bound, {100 * outcome.confidence:.4g}% confidence", measured(outcome.lower)),
        ("Sensitivity of the calls", measured(outcome.sensitivity)),
        ("Specificity of the calls", measured(outcome.specificity)),
        ("Positives found per run (overlap)", measured(outcome.overlap)),
        ("Retests per run", f"{outcome.retests:.1f}"),
        ("Positives called negative", f"{100 * outcome.missed:.2f}%"),
    ]


def slip_sentence(plan: Round, slip: Slip) -> str:
    sample = plan.samples.ids[slip.sample]
    pools = ", ".join(f"{plan.pool_ids[pool]} ({plan.pool_positions[pool]})" for pool in slip.pools)
    if slip.landed is not None:
        found = plan.well_ids.get(slip.landed, "an unused well")
        text = f"Wrong well: {sample} went into {found} ({slip.landed}) instead of {pools}."
    else:
        text = f"{'Skipped' if slip.kind == 'skipped' else 'Empty tube'}: {sample} did not reach {pools}."
    return f"{text} {slip.note}".strip()


def _span(counts: Indices) -> str:
    low, high = int(counts.min()), int(counts.max())
    return str(low) if low == high else f"{low} to {high}"
