"""The ways in which a run is unlike those that its plan was validated on."""

from collections.abc import Iterator

import numpy as np

from poolplanner.core.assay import DECODER_NAMES, Decoder
from poolplanner.core.decoders.bayes import most_expected_positives
from poolplanner.core.layout import Flags
from poolplanner.lab.run.calls import Finding, Notice
from poolplanner.lab.run.plan import Plan
from poolplanner.words import counted, listed, measured, percent
from poolplanner.workflow.calling import Called

# Doubt is the summed variance of the calls. Few sound runs have this much of it, in all and per positive.
_MUCH_DOUBT, _MUCH_DOUBT_PER_POSITIVE = 0.75, 0.25


def analyte_findings(plan: Plan, called: Called) -> list[Finding]:
    return [
        *_prevalence(plan, called),
        *_suspect_wells(called),
        *_doubt(called),
        *_open_samples(plan, called),
    ]


def promise_findings(plan: Plan, decoder: Decoder) -> Iterator[Finding]:
    if decoder != plan.settings.decoder:
        text = f"The plan was made for the {DECODER_NAMES[plan.settings.decoder]} decoder"
        yield Notice(f"{text}, so its promise does not cover these calls.")
    if plan.validation is not None and not plan.validated:
        rate, asked = measured(plan.validation.rate), percent(1 - plan.settings.goal.delta)
        yield Notice(
            f"This plan is not validated: {rate} of simulated runs succeeded, where {asked} must be shown."
        )
    if known := sum(risk is not None for risk in plan.samples.risks):
        if decoder == "bayes":
            yield f"The known risks of {counted(known, 'sample')} were used."
        else:
            yield "The samples' known risks were not used: only the Bayesian decoder can."


def _prevalence(plan: Plan, called: Called) -> Iterator[Notice]:
    assay, count, calls = plan.reading_assay, len(plan.samples), called.calls
    found = round(float((calls.positive if calls.probability is None else calls.probability).sum()))
    planned = f"where the plan expected about {count * assay.prevalence:.3g}"
    if found > most_expected_positives(count, assay):
        text = f"The run looks unlike the plan: about {found:,} positives, {planned}."
        yield Notice(f"{text} The plan's promise does not hold.", serious=True)


def _suspect_wells(called: Called) -> Iterator[Finding]:
    suspects = called.calls.suspect_pools
    text = f"The calls do not explain {counted(len(suspects), 'well')}: {listed(suspects)}."
    if len(suspects) > max(3, 0.06 * np.count_nonzero(~np.isnan(called.combined.together.readings))):
        advice = "That is too many for chance: check the file, the plate's orientation and the inputs."
        yield Notice(f"{text} {advice}", serious=True)
    elif suspects:
        yield f"{text} The decoder allows for a few such wells."


def _doubt(called: Called) -> Iterator[Notice]:
    """With so few pools, even a shifted plate can be explained without a suspect well, but in many ways."""
    calls, run = called.calls, called.combined.together
    if calls.probability is None or not calls.retest.any():
        return
    # Which of several samples in the very same pools is positive is no fault of the readings.
    open_share = np.bincount(run.layout.twin_groups(~np.isnan(run.readings)), calls.probability) % 1
    doubt = (open_share * (1 - open_share)).sum()
    if doubt > max(_MUCH_DOUBT, _MUCH_DOUBT_PER_POSITIVE * calls.probability.sum()):
        yield Notice(
            "The readings fit many explanations and none well, so even the firm calls are in doubt. Check that "
            "the file is this plan's and that its wells are not shifted, then retest, with the positives."
        )


def _open_samples(plan: Plan, called: Called) -> Iterator[Notice]:
    def named(flags: Flags) -> list[str]:
        return [plan.samples.ids[sample] for sample in np.flatnonzero(flags)]

    run = called.combined.together
    unseen = run.layout.unseen(~np.isnan(run.readings)[None])[0]
    if names := named(unseen):
        text = f"{counted(len(names), 'sample')} reached no pool with a reading"
        yield Notice(f"{text}, so must be retested: {listed(names)}.")
    if names := named(called.underread & ~unseen):
        text = f"Too few pools have a reading to call {counted(len(names), 'sample')}"
        yield Notice(f"{text}, which must be retested: {listed(names)}.")
    if names := named(called.combined.disputed):
        yield Notice(f"The rounds disagree about {listed(names)}, which must be tested again.")
