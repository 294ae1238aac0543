"""The ways in which a run is unlike those that its plan was validated on."""

from collections.abc import Iterator

import numpy as np

from poolplanner.core.assay import DECODER_NAMES, Decoder
from poolplanner.core.decoders.fit import departures
from poolplanner.core.layout import Flags
from poolplanner.core.statistics import most_likely_seen
from poolplanner.lab.run.calls import Finding, Notice, planned_rate
from poolplanner.lab.run.plan import Plan
from poolplanner.words import counted, listed, measured, percent
from poolplanner.workflow.calling import Called
from poolplanner.workflow.troubles import usual_suspects

# A run is unlike its plan with more positives than the first multiple of p gives, and far from it past the second.
_UNLIKE, _FAR = 1.25, 2.5
# The logarithm of how much likelier unrelated pools must make the readings than the layout does.
_UNRELATED, _FEW_POOLS = 2.5, 24
_LATER_CYCLES = 1.0

_DEPARTURES = {
    "false_positive": "More pools seem to show stray positives than the stated false-positive rate S01 allows",
    "sensitivity": "More of the positives' aliquots are missing than the stated sensitivity S11 allows",
    "signal_noise": "The signals scatter more than the stated signal noise",
    "signal_spread": "The signals do not look like whole counts, so the positives seem to differ in strength",
    "ct_noise": "The Cts scatter more than the stated Ct noise",
    "contamination": "More wells seem contaminated than was stated",
    "dropout": "More wells seem to have dropped out than was stated",
}


def analyte_findings(plan: Plan, called: Called) -> list[Finding]:
    return [
        *_doubt(called),
        *_prevalence(plan, called),
        *_noise(called),
        *_weak_positives(plan, called),
        *_suspect_wells(called),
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


def _prevalence(plan: Plan, called: Called) -> Iterator[Finding]:
    count, planned, calls = len(plan.samples), planned_rate(plan.first), called.calls
    found = round(float((calls.positive if calls.probability is None else calls.probability).sum()))

    def most_at(times: float) -> int:
        return max(1, most_likely_seen(count, min(times * planned, 1.0), 1e-3))

    if found > most_at(_UNLIKE):
        text = f"The run looks unlike the plan: about {found:,} positives, where the plan expected about "
        expected = f"{count * planned:,.0f}" if count * planned >= 10 else f"{count * planned:.2g}"
        yield Notice(f"{text}{expected}. Its promise does not hold.", serious=found > most_at(_FAR))


def _doubt(called: Called) -> Iterator[Notice]:
    """With few pools, even another plate can be explained without a suspect well, but only by unlikely samples."""
    # With very few pools, sound readings too are often nearly as likely either way.
    margin = _UNRELATED * max(1.0, _FEW_POOLS / max(called.wells_read, 1))
    if called.any_lit and called.coherence()[0] < -margin:
        yield Notice(
            "The readings fit this layout worse than they would fit unrelated pools, so even the firm calls are "
            "in doubt. Check that this is not another run's file, then retest, with the positives.",
            serious=True,
        )


def _noise(called: Called) -> Iterator[Notice]:
    run, procedure = called.combined.together, called.procedure
    fields = departures(
        run.layout, procedure.assay, run.readings, risks=procedure.risks, replicates=run.replicates
    )
    # Unequal strengths pass for every other fault of a signal, and have the surest remedy.
    for field in ("signal_spread",) if "signal_spread" in fields else fields[:1]:
        remedy = "a signal spread (--signal-spread)" if field == "signal_spread" else "the assay as it is"
        yield Notice(
            f"{_DEPARTURES[field]}. If so, the calls are less sure than they say: retest the positives too, and plan "
            f"with {remedy}."
        )


def _weak_positives(plan: Plan, called: Called) -> Iterator[str]:
    assay, calls = called.procedure.assay, called.calls
    if calls.own_ct is None:
        return
    latest = max(assay.ct_history, default=assay.ct_high)
    late = calls.positive & (calls.own_ct > latest + _LATER_CYCLES)
    if weak := [plan.samples.ids[sample] for sample in np.flatnonzero(late)]:
        yield (
            f"Weaker than the Ct of {latest:g} that the plan allows for: {listed(weak)}. "
            f"If such positives are common, more are missed than it states, so plan with the lab's past Cts."
        )


def _suspect_wells(called: Called) -> Iterator[Finding]:
    if suspects := called.calls.suspect_pools:
        text = f"The calls do not explain {counted(len(suspects), 'well')}: {listed(suspects)}."
        usual = usual_suspects(called.procedure.assay, called.wells_read)
        yield Notice(text) if len(suspects) > usual else f"{text} The plan allows for so many."


def _open_samples(plan: Plan, called: Called) -> Iterator[Finding]:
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
    if plan.settings.rounds > len(called.rounds) and called.calls.retest.any():
        yield "The plan has a second round: its promise holds once the samples marked Retest have had theirs."
