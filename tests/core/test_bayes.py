"""The Bayesian decoder against brute force, and what must hold for any readings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.estimate import Later
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.virtual_lab import draw_positives, draw_readings
from tests.core.exact import exact_ct_posterior, exact_posterior

ALIKE = [
    Assay(0.1, 0.9, 0.02),
    Assay(0.1, 1.0, 0.0),
    Assay(0.1, 0.95, 0.0, "signal", signal_noise=0.3),
    Assay(0.1, 0.95, 0.01, "binary", dropout=0.03, contamination=0.02),
]
UNLIKE = [Assay(0.1, 1.0, readout="ct"), Assay(0.1, readout="signal", signal_spread=0.5)]
TREE = Layout.from_pools(10, [[0, 1, 2, 3], [3, 4, 5], [5, 6, 7], [2, 8, 9]])
GRID = Layout.from_pools(12, [*np.arange(12).reshape(3, 4).tolist(), *np.arange(12).reshape(3, 4).T.tolist()])


def readout(assay):
    return assay.readout


def some_runs(layout, assay, runs=12):
    rng = np.random.default_rng(4)
    truth = draw_positives(runs, layout.sample_count, assay.prevalence, rng)
    readings = draw_readings(layout, assay, truth, rng)
    readings[::3, 0] = np.nan
    return readings


def assert_exact(layout, assay, readings, **known):
    exact = [exact_posterior(layout, assay, run, **known) for run in readings]
    errors = abs(decode_bayes(layout, assay, readings, **known).probability - exact)
    assert errors.mean() < 0.004 and errors.max() < 0.05


@pytest.mark.parametrize("assay", ALIKE, ids=readout)
@pytest.mark.parametrize("shape", ["tree", "grid", "regular"])
def test_probabilities_match_exact_enumeration(shape, assay):
    layout = {"tree": TREE, "grid": GRID}.get(shape) or Family.single_channel(12, 4).layout(8)
    assert_exact(layout, assay, some_runs(layout, assay))


def test_two_explanations_that_share_no_sample_are_both_found():
    """Two rows and two columns of a grid, with no noise for a chain to cross by."""
    readings = np.array([[1.0, 1, 0, 1, 1, 0, 0]])
    found = decode_bayes(GRID, Assay(0.02, 1.0), readings).probability[0]
    assert found[[0, 1, 4, 5]] == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("assay", ALIKE[::3], ids=readout)
def test_risks_are_each_samples_prior(assay):
    assert_exact(GRID, assay, some_runs(GRID, assay), risks=np.tile([0.003, 0.3, 0.05], 4))


def test_replicates_make_a_signal_surer():
    assay = replace(ALIKE[2], signal_noise=0.5)
    assert_exact(GRID, assay, some_runs(GRID, ALIKE[2]), replicates=np.array([3, 1, 3, 2, 4, 1, 3]))


@pytest.mark.parametrize("efficiency", [1.0, 0.8])
def test_ct_probabilities_match_a_sum_over_loads_and_copies(efficiency):
    assay = Assay(0.2, 1, readout="ct", ct_low=30, ct_high=39, ct_noise=0.5, efficiency=efficiency)
    ring = Layout.from_pools(4, [[0, 1], [1, 2], [2, 3], [3, 0]])
    runs = [
        [33, 33.2, np.inf, np.inf],
        [32, 32.1, 36, 36.8],
        [38, np.inf, np.inf, np.inf],
        [33, 33, 36, np.nan],
    ]
    exact = np.array([exact_ct_posterior(ring, assay, cts) for cts in runs])
    assert decode_bayes(ring, assay, np.array(runs)).probability == pytest.approx(exact, abs=0.08)


@pytest.mark.parametrize("assay", [*ALIKE[::2], *UNLIKE], ids=readout)
def test_a_run_decodes_the_same_alone_as_in_a_batch(assay):
    assay, layout = replace(assay, prevalence=0.02), Family.single_channel(96, 16).layout(24)
    readings = some_runs(layout, assay, 5)
    alone = [decode_bayes(layout, assay, run[None]).probability[0] for run in readings]
    assert (decode_bayes(layout, assay, readings).probability == alone).all()


@pytest.mark.parametrize("assay", [ALIKE[0], UNLIKE[0]], ids=readout)
def test_later_wells_count_for_their_own_run_alone(assay):
    first, extra = some_runs(GRID, assay, 3), Layout.from_pools(12, [[0], [1, 5], [7]])
    values = np.array([25.0, np.inf, 30] if assay.readout == "ct" else [1.0, 0, 1])
    runs = np.array([0, 0, 2])
    batch = decode_bayes(GRID, assay, first, later=Later(extra, runs, values)).probability
    for run in range(3):
        readings = np.append(first[run], np.where(runs == run, values, np.nan))[None]
        assert (decode_bayes(Layout.stacked([GRID, extra]), assay, readings).probability == batch[run]).all()


def test_many_more_positives_than_planned_are_still_found():
    layout, truth = Family.single_channel(384, 32).layout(140), np.arange(384) % 19 == 0
    calls = decode_bayes(layout, Assay(0.001), layout.pool_sums(truth[None]))
    assert (calls.positive[0] == truth).all()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from([*ALIKE, *UNLIKE]), st.data())
def test_any_design_and_readings_give_probabilities_and_lose_no_sample(assay, data):
    pools = data.draw(st.lists(st.lists(st.integers(0, 7), unique=True), min_size=1, max_size=6))
    values = {
        "count": st.integers(0, 9).map(float),
        "binary": st.sampled_from([0.0, 1.0]),
        "signal": st.floats(-1e6, 1e9),
        "ct": st.floats(1, 39.9) | st.just(np.inf),
    }[assay.readout]
    readings = np.array([[data.draw(values | st.just(np.nan)) for _ in pools]])
    layout = Layout.from_pools(8, pools)
    calls = decode_bayes(layout, assay, readings, effort="validation")
    assert ((calls.probability >= 0) & (calls.probability <= 1)).all()
    assert calls.retest[layout.unseen(~np.isnan(readings))].all()
    twins = layout.twin_groups(~np.isnan(readings[0]))
    means = np.bincount(twins, calls.probability[0]) / np.bincount(twins)
    assert calls.probability[0] == pytest.approx(means[twins], abs=1e-4)
