"""The lines under the inputs that say what their present values mean."""

import math
from fractions import Fraction

from poolplanner.core.assay import Assay, Goal
from poolplanner.gui.draft import Draft
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.presentation.control_cautions import PINNED_COST, pinning_hint
from poolplanner.words import counted, percent

_TIPS = {
    "per-transfer": "A new tip for every transfer.",
    "per-sample": "Draw once, and dispense into each pool from above.",
}
_STRATEGIES = {
    None: "All are compared. Click a card to take another.",
    "regular": "Each sample goes into several pools: the fewest wells.",
    "dorfman": "One pool a sample. Positive pools are retested.",
    "grid": "Two pools a sample, as in rows and columns.",
    "individual": "Each sample gets a well of its own.",
}


def hints(draft: Draft) -> dict[str, str]:
    """By the name of the input. Raises `InputError` as `Draft.settings` does."""
    settings = draft.settings()
    assay = settings.assay
    return {
        "prevalence": _positives(assay, draft.sample_count, draft.given_samples),
        "epsilon": _tolerance(settings.goal),
        "delta": _risk(settings.goal),
        "max_pool_size": _dilution(assay, settings.max_pool_size),
        "signal_spread": _spread(assay.signal_spread),
        "control_wells": _pinning(settings),
        "tips": _TIPS[settings.tips],
        "strategy": _STRATEGIES[draft.inputs["strategy"]],
    }


def _positives(assay: Assay, count: int, given: Samples | None) -> str:
    if given is not None and given.risks:
        return "For the samples that have no risk of their own in the list."
    expected = count * assay.prevalence
    if expected < 0.75:
        runs = -1 / math.expm1(count * math.log1p(-assay.prevalence))
        return f"A positive in 1 run of {runs:,.0f}. If unsure, err high."
    return f"About {counted(round(expected), 'positive')} a run. If unsure, err high."


def _tolerance(goal: Goal) -> str:
    share = Fraction(2 * goal.epsilon).limit_denominator(20)
    if not math.isclose(share, 2 * goal.epsilon):
        positives = math.ceil(1 / (2 * goal.epsilon) - 1e-9)
        share = Fraction(goal.allowed_errors(positives), positives)
    each = "each positive" if share.denominator == 1 else f"every {share.denominator:,} positives"
    return f"{percent(goal.epsilon)} allows {counted(share.numerator, 'wrong call')} for {each}."


def _risk(goal: Goal) -> str:
    runs = 1 / goal.delta
    if math.isclose(runs, round(runs)):
        return f"At most 1 run in {runs:,.0f} has more wrong calls than that."
    return f"At least {percent(round(1 - goal.delta, 12))} of runs stay within that."


def _dilution(assay: Assay, size: int) -> str:
    shift = assay.model.ct_shift(assay, size)
    if shift is None:
        return f"A positive must still show when diluted 1 in {size:,}."
    return f"Diluting 1 in {size:,} makes a Ct {shift:.1f} cycles later."


def _pinning(settings: Settings) -> str:
    order = pinning_hint(settings.assay)
    return (
        f"{order} {PINNED_COST}"
        if settings.control_wells
        else f"Only for a fixed instrument template. {order}"
    )


def _spread(spread: float) -> str:
    if spread == 0:
        return "All positives give the same signal. Antibody and peptide screens have 0.3 to 0.7."
    return (
        f"Two thirds of positives give {math.exp(-spread):.2g} to {math.exp(spread):.2g} times the typical "
        f"signal. A blank is all the calibration needed."
    )
