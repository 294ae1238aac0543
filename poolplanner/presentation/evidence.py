"""The readings behind a call, and what the calls say about the positive rate."""

from poolplanner.lab.run.analytes import analyte_names, analyte_readings
from poolplanner.lab.run.calls import Calls, planned_rate
from poolplanner.lab.run.pipetted import as_pipetted
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.retest import over_the_run
from poolplanner.presentation.listings import Rows
from poolplanner.words import counted, listed, rough_percent


def wells_behind(plan: Plan, calls: Calls, sample: int, analyte: str | None = None) -> Rows:
    """The wells that a sample went into, in all rounds, and who else could explain their readings.

    `calls` are the run's. Unless one `analyte` is named, each has a column of readings.
    """
    names = [analyte] if analyte else analyte_names(plan.first)
    shown = calls.analytes.get(analyte or "", calls)
    rows = [["Pool", "Well", *(name if len(names) > 1 else "Reading" for name in names), "Also holds"]]
    for round in plan.read_rounds:
        layout = over_the_run(plan, round, as_pipetted(round).layout)
        readings = {name: analyte_readings(round, name) for name in names}
        for pool in layout.pools_of(sample).tolist():
            pool_id, cells = round.pool_ids[pool], []
            for name, own in readings.items():
                text = own.text(pool_id, plan.settings.assay.readout)
                cells.append(
                    f"{text} (suspect)" if pool_id in calls.analytes.get(name, calls).suspect_pools else text
                )
            others = [
                plan.samples.ids[other]
                for other in layout.samples_in(pool).tolist()
                if other != sample and shown.call(other) != "Negative"
            ]
            rows.append([pool_id, str(round.pool_positions[pool]), *cells, listed(others, 4)])
    return rows


def suspect_rows(plan: Plan, calls: Calls) -> Rows:
    rows = [["Pool", "Well", "Reading"]]
    for name, own in (calls.analytes or {"": calls}).items():
        for round in plan.read_rounds:
            readings = analyte_readings(round, name)
            for pool_id in (pool_id for pool_id in own.suspect_pools if pool_id in round.positions):
                text = readings.text(pool_id, plan.settings.assay.readout)
                rows.append([pool_id, str(round.positions[pool_id]), f"{name}: {text}" if name else text])
    return rows


def call_sentence(plan: Plan, calls: Calls, sample: int) -> str:
    """Why a sample has its call, for each analyte that it is not negative for."""
    name = plan.samples.ids[sample]
    notable = {analyte: own for analyte, own in calls.analytes.items() if own.call(sample) != "Negative"}
    if name in calls.inhibitors:
        return f"{name} is to be retested: the internal control failed in all its pools, so it may inhibit the assay."
    states = {"Positive": "is positive", "Negative": "is negative", "Retest": "is to be retested"}
    return " ".join(
        f"{name} {states[own.call(sample)]}{f' for {analyte}' if analyte else ''}: {_reason(own, sample)}."
        for analyte, own in (notable or {"": calls}).items()
    )


def _reason(calls: Calls, sample: int) -> str:
    assert calls.lit_pools is not None and calls.read_pools is not None
    lit, read = int(calls.lit_pools[sample]), int(calls.read_pools[sample])
    if not read:
        return "none of its pools has a reading"
    count = f"target shows in {lit or 'none'} of the {counted(read, 'pool')} read for it"
    if calls.call(sample) == "Negative" and lit:
        return f"{count}, which is better explained otherwise"
    return f"{count}, which does not settle it" if calls.retest[sample] else count


def prevalence_sentence(plan: Plan, calls: Calls, analyte: str | None = None) -> str:
    """The positive rate of the run or of one analyte, and what to plan for if it is not as planned."""
    if not analyte and len(calls.analytes) > 1:
        return " ".join(prevalence_sentence(plan, calls, name) for name in calls.analytes)
    if (rate := calls.analytes.get(analyte or "", calls).prevalence) is None:
        return ""
    subject = f"The positive rate of {analyte}" if analyte else "The positive rate"
    interval = f"{rough_percent(rate.lower)} to {rough_percent(rate.upper)}"
    text = f"{subject} is about {rough_percent(rate.estimate)} (95% interval {interval})."
    return f"{text} {rate.advice(planned_rate(plan.first))}".strip()
