"""The ways in which a run is unlike those that its plan was validated on."""

from collections.abc import Iterator

import numpy as np

from poolplanner.core.decoders.bayes import most_expected_positives
from poolplanner.core.statistics import most_likely_seen
from poolplanner.lab.run.calls import Calls, Notice
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.quality import Checked
from poolplanner.words import counted, listed, measured

# Doubt is the summed variance of the calls. Few sound runs have this much of it, in all and per positive.
_MUCH_DOUBT, _MUCH_DOUBT_PER_POSITIVE = 0.75, 0.25


def run_notices(plan: Plan, run: Checked, calls: Calls) -> list[Notice]:
    return [
        *_prevalence(plan, calls),
        *_suspect_wells(run, calls),
        *_doubt(run, calls),
        *_unseen_samples(plan, run, calls),
        *_promise(plan, calls),
    ]


def _prevalence(plan: Plan, calls: Calls) -> Iterator[Notice]:
    assay, count = plan.reading_assay, len(plan.samples)
    found = round(float((calls.positive if calls.probability is None else calls.probability).sum()))
    planned = f"where the plan expected about {count * assay.prevalence:.3g}"
    if found > most_expected_positives(count, assay):
        text = f"The run looks unlike the plan: about {found:,} positives, {planned}."
        yield Notice(f"{text} The plan's promise does not hold.", serious=True)
    elif count - found > most_likely_seen(count, 1 - assay.prevalence, 1e-3):
        yield Notice(f"The run looks unlike the plan: only {counted(found, 'positive')}, {planned}.")


def _suspect_wells(run: Checked, calls: Calls) -> Iterator[Notice]:
    suspects = calls.suspect_pools
    text = f"The calls do not explain {counted(len(suspects), 'well')}: {listed(suspects)}."
    if len(suspects) > max(3, 0.06 * np.count_nonzero(~np.isnan(run.readings))):
        advice = "That is too many for chance: check the file, the plate's orientation and the inputs."
        yield Notice(f"{text} {advice}", serious=True)
    elif suspects:
        yield Notice(text)


def _doubt(run: Checked, calls: Calls) -> Iterator[Notice]:
    """With so few pools, even a shifted plate can be explained without a suspect well, but in many ways."""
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


def _unseen_samples(plan: Plan, run: Checked, calls: Calls) -> Iterator[Notice]:
    unseen = np.flatnonzero(run.layout.unseen(~np.isnan(run.readings)[None])[0] & calls.retest)
    if names := [plan.samples.ids[sample] for sample in unseen]:
        text = f"{counted(len(names), 'sample')} reached no pool with a reading"
        yield Notice(f"{text}, so must be retested: {listed(names)}.")


def _promise(plan: Plan, calls: Calls) -> Iterator[Notice]:
    if calls.decoder != plan.settings.decoder:
        text = f"The plan was made for the {plan.settings.decoder} decoder"
        yield Notice(f"{text}, so its promise does not cover these calls.")
    elif plan.validation is not None and not plan.validated and calls.probability is None:
        # The Bayesian decoder shows a weak plan in its probabilities; this one cannot.
        rate = measured(plan.validation.rate)
        yield Notice(f"This plan is not validated: {rate} of simulated runs succeeded.")
