"""The readings behind a call."""

from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.pipetted import as_pipetted
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.listings import Rows, well_notes
from poolplanner.words import listed


def wells_behind(plan: Plan, calls: Calls, sample: int) -> Rows:
    """The wells that a sample went into, in both rounds, and who else could explain their readings."""
    rows, name = [["Pool", "Well", "Reading", "Also holds"]], plan.samples.ids[sample]
    for each in plan.read_rounds:
        assert each.readings is not None
        if name not in each.samples.ids:
            continue
        layout = as_pipetted(each).layout
        for pool in layout.pools_of(each.samples.ids.index(name)).tolist():
            members = [] if each.is_retest else layout.samples_in(pool).tolist()
            others = [
                plan.samples.ids[other]
                for other in members
                if other != sample and calls.call(other) != "Negative"
            ]
            pool_id = each.pool_ids[pool]
            reading = each.readings.text(pool_id, plan.settings.assay.readout) + " (suspect)" * (
                pool_id in calls.suspect_pools
            )
            rows.append([pool_id, str(each.pool_positions[pool]), reading, listed(others, 4)])
    return rows


def suspect_rows(plan: Plan, calls: Calls) -> Rows:
    suspect, rows = set(calls.suspect_pools), [["Pool", "Well", "Reading"]]
    for each in plan.read_rounds:
        assert each.readings is not None
        for position, name, _ in well_notes(each, calls):
            if name in suspect:
                rows.append([name, str(position), each.readings.text(name, plan.settings.assay.readout)])
    return rows
