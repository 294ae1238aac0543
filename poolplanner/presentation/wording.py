"""A plan in plain words, the same in the window, the terminal and every document."""

import math
import statistics

from poolplanner.core.assay import DECODER_NAMES, Assay, Goal
from poolplanner.core.layout import Indices
from poolplanner.core.outcome import Outcome
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.offer import key_of, strategy_of
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip
from poolplanner.presentation.strategies import summary
from poolplanner.words import counted, duration, measured, percent

Facts = list[tuple[str, str]]
"""Labels with their values, ready to print."""

RESEARCH_USE = "For research use only. Not for use in diagnostic procedures."
ASSUMPTIONS = (
    "The simulation assumes that samples are positive independently of each other at the expected rate, that "
    "the assay behaves as the inputs say, and that the layout is pipetted as planned."
)
_STRATEGIES = {
    "regular": "Overlapping pools",
    "dorfman": "Dorfman: one pool a sample",
    "grid": "Grid: two pools a sample",
    "individual": "Individual testing",
}


def tolerance_sentence(goal: Goal) -> str:
    """What counts as a successful run."""
    first = math.ceil(1 / (2 * goal.epsilon) - 1e-9)
    strict = f"with fewer than {first} positives" if first > 1 else "with no positive"
    return (
        f"A run counts as right if its wrong calls are at most {percent(2 * goal.epsilon)} of its positives: "
        f"none {strict}, and {goal.allowed_errors(2 * first)} with {2 * first}."
    )


def round_sentence(plan: Plan, round: Round) -> str:
    if not round.is_retest:
        return plan_sentence(plan)
    wells = "each in a well of its own"
    if round.layout.pool_sizes.max() > 1:
        wells = f"pooled into {counted(len(round.pool_ids), 'well')}"
    elif len(round.pool_ids) != len(round.samples):
        wells = f"unpooled, in {counted(len(round.pool_ids), 'well')}"
    return f"Retest {counted(len(round.samples), 'sample')}, {wells}."


def plan_sentence(plan: Plan) -> str:
    """The recommendation: wells, rounds, bench time and how sure."""
    cost = summary(strategy_of(key_of(plan.settings), plan), plan.settings.goal)
    return f"Test {counted(len(plan.samples), 'sample')} in {cost[0].lower()}{cost[1:]}"


def plan_remarks(plan: Plan) -> list[str]:
    """What sets this plan apart, and is no reason for doubt."""
    remarks = []
    if plan.template is not None and (empty := len(plan.template.samples) - len(plan.samples)):
        remarks.append(
            f"This is the layout of plan {plan.template.id}, with {empty:,} of its "
            f"{len(plan.template.samples):,} places left empty."
        )
    if risks := [risk for risk in plan.samples.risks if risk is not None]:
        span = " to ".join(dict.fromkeys(percent(risk) for risk in (min(risks), max(risks))))
        remarks.append(f"The plan allows for the known risks of {counted(len(risks), 'sample')} ({span}).")
    return remarks


def input_facts(plan: Plan) -> Facts:
    """The inputs that the plan rests on."""
    settings, assay = plan.settings, plan.settings.assay
    facts = [
        ("Samples", f"{len(plan.samples):,}"),
        ("Expected positive rate (p)", percent(assay.prevalence)),
        ("Error tolerance (ε)", percent(settings.goal.epsilon)),
        ("Runs that may fail (δ)", percent(settings.goal.delta)),
        ("Strategy", "Your own design" if plan.own_design else _STRATEGIES[settings.strategy]),
        ("Planned rounds", str(settings.rounds)),
        ("Readout", assay.model.title),
        ("Sensitivity (S11)", percent(assay.sensitivity)),
        ("False-positive rate (S01)", percent(assay.false_positive)),
    ]
    facts += [fact for name, fact in _assay_facts(assay).items() if name in assay.model.inputs]
    facts += [
        (analyte.name, f"read as {' or '.join(analyte.targets)}") for analyte in settings.panel.analytes
    ]
    if settings.panel.internal_control:
        facts.append(("Internal control", settings.panel.internal_control))
    if settings.max_minutes is not None:
        facts.append(("Time budget", f"{settings.max_minutes:g} min"))
    return [*facts, ("Decoder", DECODER_NAMES[settings.decoder]), ("Seed", str(settings.seed))]


def _assay_facts(assay: Assay) -> dict[str, tuple[str, str]]:
    """By the field of `Assay` that a readout has to name for it to apply."""
    calibration = "from the controls" if assay.signal_blank is None else f"blank {assay.signal_blank:g}"
    if assay.signal_unit is not None:
        calibration += f", {assay.signal_unit:g} a positive"
    own_cts = f"{assay.ct_low:g} to {assay.ct_high:g}"
    if assay.ct_history:
        own_cts = (
            f"like {len(assay.ct_history):,} past ones, median {statistics.median(assay.ct_history):.1f}"
        )
    return {
        "signal_blank": ("Signal calibration", calibration),
        "signal_noise": ("Signal noise", f"{assay.signal_noise:g} of one positive"),
        "signal_spread": ("Spread of strengths", f"{assay.signal_spread:g}"),
        "ct_low": ("Own Ct of positives", own_cts),
        "ct_limit": ("Limit of detection", f"Ct {assay.ct_limit:g}"),
        "efficiency": ("PCR efficiency", percent(assay.efficiency)),
        "ct_noise": ("Ct noise", f"{assay.ct_noise:g} cycles"),
        "ct_cutoff": ("Ct cutoff", f"{assay.ct_cutoff:g}"),
        "dropout": ("Wells that drop out", percent(assay.dropout)),
        "contamination": ("Contaminated wells", percent(assay.contamination)),
    }


def bench_facts(round: Round) -> Facts:
    """Wells, volumes, tips, time and cost."""
    work, layout, source, pools = effort(round), round.layout, round.source_format, round.pool_format
    shift = "" if work.ct_shift is None else f" (Ct +{work.ct_shift:.1f})"
    facts = [
        ("Pools", f"{layout.pool_count:,}"),
        ("Control wells", f"{len(round.controls):,}"),
        ("Samples per pool", _span(layout.pool_sizes)),
        ("Pools per sample", _span(layout.degrees)),
        (f"Source {source.noun}s", f"{len(round.source_plates):,} × {source.size} {source.place_noun}s"),
        (f"Pool {pools.noun}s", f"{work.plates:,} × {pools.size} {pools.place_noun}s"),
        ("Aliquot", f"{round.settings.volumes.aliquot_ul:g} µL"),
        ("Needed per sample", f"{work.sample_ul:g} µL"),
        ("Volume per pool", f"{work.pool_ul:g} µL"),
        ("Dilution", f"1 in {work.dilution}{shift}" if work.dilution > 1 else "none"),
        ("Transfers", f"{work.transfers:,}"),
        *([("8-channel strokes", f"{work.strokes:,}")] if round.settings.channels > 1 else []),
        ("Tips", f"{work.tips:,}"),
        ("Time by hand", f"about {duration(work.minutes)}"),
    ]
    if work.cost is not None:
        facts.append(("Cost", f"{work.cost:,.2f}, against {work.individual_cost:,.2f} one by one"))
    return facts


def outcome_facts(outcome: Outcome) -> Facts:
    """What a simulation found, the one figure for success first."""
    sure = f"at least {measured(outcome.lower)}, with {100 * outcome.confidence:.4g}% confidence"
    facts = [
        ("Runs with the calls right", f"{measured(outcome.rate)} ({sure})"),
        ("Simulated runs", f"{outcome.trials:,}"),
        ("Positives called negative", f"{100 * outcome.missed:.2f}%"),
        ("Samples to retest per run", f"{outcome.retests:.1f}"),
    ]
    if outcome.second_rounds and outcome.mean_wells is not None:
        facts.append(("Runs that need a second round", f"{outcome.second_rounds:.0%}"))
        facts.append(("Mean wells in both rounds", f"{outcome.mean_wells:,.1f}"))
    return [
        *facts,
        ("Sensitivity of the calls", measured(outcome.sensitivity)),
        ("Specificity of the calls", measured(outcome.specificity)),
    ]


def slip_sentence(round: Round, slip: Slip) -> str:
    sample = round.samples.ids[slip.sample]
    pools = ", ".join(f"{round.pool_ids[pool]} ({round.pool_positions[pool]})" for pool in slip.pools)
    if slip.landed is not None:
        found = round.well_ids.get(slip.landed, "an unused well")
        text = f"Wrong well: {sample} went into {found} ({slip.landed}) instead of {pools}."
    else:
        text = f"{'Skipped' if slip.kind == 'skipped' else 'Empty tube'}: {sample} did not reach {pools}."
    return f"{text} {slip.note}".strip()


def _span(counts: Indices) -> str:
    low, high = int(counts.min()), int(counts.max())
    return str(low) if low == high else f"{low} to {high}"
