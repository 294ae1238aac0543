"""What a run's readings say about the layout, the positive rate and the assay."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import beta

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.evidence import log_evidence, log_foreign
from poolplanner.core.decoders.fit import departures, suspect_wells
from poolplanner.core.decoders.rate import positive_rate
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from tests.core.exact import joint_chances
from tests.core.test_bayes import ALIKE, GRID, readout, some_runs
from tests.trials import BENCHES, bench_runs, layout_of
from tests.virtual_bench import designs


@pytest.fixture(scope="module")
def layout():
    return Family.single_channel(384, 32).layout(64)


def runs_of(bench, layout, runs):
    return bench_runs(layout, bench, runs, positives=4, seed=2)[1]


@pytest.mark.parametrize("assay", ALIKE, ids=readout)
def test_the_evidence_is_near_the_sum_over_every_set_of_positives(assay):
    readings = some_runs(GRID, assay)
    exact = [np.log(joint_chances(GRID, assay, run)[1].sum()) for run in readings]
    errors = log_evidence(GRID, assay, readings) - exact
    assert abs(errors).mean() < 0.3 and abs(errors).max() < 1


def test_the_evidence_counts_the_many_explanations_of_a_grid():
    """With no noise, 6 rows and 6 columns that each count 1 have 6! explanations, all with 6 positives."""
    grid = layout_of(designs.grid(400, 20))
    counts = grid.matrix() @ np.isin(np.arange(400), 21 * np.arange(6))
    exact = np.log(720 * 0.01**6 * 0.99**394)
    assert log_evidence(grid, Assay(0.01, 1.0), counts)[0] == pytest.approx(exact, abs=2.5)


@pytest.mark.parametrize("name", BENCHES)
def test_the_right_order_beats_a_shifted_one_and_a_foreign_file(name, layout):
    assay, bench = BENCHES[name]
    for readings in runs_of(bench, layout, 5):
        right, shifted = log_evidence(layout, assay, np.array([readings, np.roll(readings, 1)]))
        assert right > max(shifted, log_foreign(layout, assay, readings)) + 3


@pytest.mark.parametrize("planned", [0.001, 0.2])
@pytest.mark.parametrize("positives", [0, 1, 12])
def test_samples_read_alone_give_jeffreys_interval_whatever_was_planned(planned, positives):
    readings = (np.arange(200) < positives) * 1.0
    rate = positive_rate(Layout.individual(200), Assay(planned, 1.0), readings)
    lower, upper = beta.ppf([0.025, 0.975], positives + 0.5, 200 - positives + 0.5)
    # One well in a thousand may be wrong, so a lone positive does not rule out a rate near 0.
    assert rate.lower == pytest.approx(lower, abs=0.002) and rate.upper == pytest.approx(upper, abs=0.002)
    assert rate.estimate == pytest.approx(positives / 200, abs=0.002)


def test_pools_that_are_all_positive_leave_the_rate_open_upwards(layout):
    rate = positive_rate(layout, BENCHES["binary"][0], np.ones(64))
    assert rate.lower > 0.05 and rate.upper > 0.9


def test_the_interval_covers_a_rate_that_was_not_planned():
    layout = Family.single_channel(1000, 32).layout(140)
    runs = bench_runs(layout, BENCHES["count"][1], 40, 0.015)[1]
    rates = [positive_rate(layout, Assay(), readings) for readings in runs]
    assert sum(rate.lower <= 0.015 <= rate.upper for rate in rates) >= 35
    assert np.mean([rate.upper - rate.lower for rate in rates]) < 0.02


@pytest.mark.parametrize(("name", "stray"), [("count", 2), ("signal", 2.5), ("binary", 1), ("ct", 24)])
def test_a_stray_well_is_the_only_suspect(name, stray, layout):
    assay = BENCHES[name][0]
    readings = np.full(64, np.inf if name == "ct" else 0.0)
    readings[layout.pools_of(7)] = 30 if name == "ct" else 1
    well = next(pool for pool in range(64) if pool not in layout.pools_of(7))
    readings[well] = stray
    calls = decode_bayes(layout, assay, readings[None])
    assert np.flatnonzero(suspect_wells(layout, assay, readings, calls)).tolist() == [well]


@pytest.mark.parametrize(
    ("name", "worse", "field"),
    [
        ("count", {"false_positive": 0.004}, "false_positive"),
        ("signal", {"spread": 0.7}, "signal_spread"),
        ("binary", {"contamination": 0.2}, "contamination"),
        ("ct", {"noise": 1.2}, "ct_noise"),
    ],
)
def test_an_assay_worse_than_stated_is_named_and_a_sound_one_is_not(name, worse, field, layout):
    assay, bench = BENCHES[name]
    assert sum(bool(departures(layout, assay, run)) for run in runs_of(bench, layout, 12)) <= 1
    assert (
        sum(field in departures(layout, assay, run) for run in runs_of(replace(bench, **worse), layout, 8))
        >= 5
    )
