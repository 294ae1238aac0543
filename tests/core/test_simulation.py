import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.designs.classic import dorfman_layout, grid_layout, least_grid_pools
from poolplanner.core.designs.family import Family
from poolplanner.core.detection import share_lost
from poolplanner.core.dilution import failures_by_dilution
from poolplanner.core.layout import Layout
from poolplanner.core.procedure import Procedure
from poolplanner.core.search.classic import expected_wells
from poolplanner.core.simulation import Experiment

PERFECT = {"sensitivity": 1.0, "readout": "binary", "dropout": 0, "contamination": 0}


def outcome(layout, assay, trials=2000, **procedure):
    return Experiment(Procedure(assay, **procedure), (1,)).run(layout, trials).outcome()


def test_runs_without_a_positive_do_not_vouch_for_a_layout():
    found = outcome(Layout.from_pools(48, [range(24), range(24, 48)]), Assay(0.001, **PERFECT))
    assert found.rate_of_all == pytest.approx(0.999**48, abs=0.015)
    assert found.rate == found.rate_with_positives == 0


def test_runs_with_a_positive_do_not_vouch_for_all_runs():
    # One false call is tolerated beside a positive, and none without.
    assay = Assay(0.001, 1, 0.002)
    found = outcome(Layout.individual(50), assay, strategy="individual", goal=Goal(0.5))
    assert found.rate == found.rate_of_all == pytest.approx(0.998**50, abs=0.02)
    assert found.rate_with_positives > 0.98


def test_stand_ins_have_as_many_positives_as_runs_that_have_any():
    risks = np.repeat([0.2, 0.01], [2, 28])
    tally = Experiment(Procedure(Assay(), decoder="threshold", risks=risks), (1,)).run(
        Family.single_channel(30, 6).layout(40), 20_000
    )
    assert tally.runs_with_positives == 20_000
    assert tally.positives / 20_000 == pytest.approx(risks.sum() / (1 - np.prod(1 - risks)), rel=0.015)


@pytest.mark.parametrize("analytes", [1, 3])
def test_dorfman_takes_the_wells_of_its_formula(analytes):
    layout, assay = dorfman_layout(np.ones(100), 10, 32), Assay(0.01, **PERFECT)
    found = outcome(layout, assay, strategy="dorfman", rounds=2, analytes=analytes)
    assert found.mean_wells == pytest.approx(10 + 100 * (1 - 0.99 ** (10 * analytes)), rel=0.05)
    assert found.second_rounds == pytest.approx(1 - 0.99 ** (100 * analytes), abs=0.04)
    assert found.rate == 1


def test_dorfman_loses_positives_at_each_reading():
    found = outcome(dorfman_layout(np.ones(100), 20, 32), Assay(0.01, 0.9), strategy="dorfman", rounds=2)
    assert (found.sensitivity, found.specificity) == (
        pytest.approx(0.81, abs=0.025),
        pytest.approx(1, abs=1e-4),
    )


def test_a_grid_takes_the_wells_of_its_formula():
    q = 0.98
    worked = 20 + 100 * (1 - 2 * q**10 + q**19)
    assert expected_wells(grid_layout(100, 20), Assay(0.02, **PERFECT), np.full(100, 0.02)) == pytest.approx(
        worked
    )


@given(st.integers(2, 300), st.integers(2, 40), st.integers(0, 20))
def test_no_two_samples_of_a_grid_share_both_pools(count, size, more):
    layout = grid_layout(count, least_grid_pools(count, size) + more)
    assert set(layout.degrees) == {2} and layout.pool_sizes.max() <= size
    assert len({tuple(layout.pools_of(sample)) for sample in range(count)}) == count


@given(st.integers(1, 300), st.integers(1, 40), st.floats(0, 1), st.sampled_from([0.0, 1.0, 6.0]))
def test_dorfman_fills_its_groups_within_the_limit(count, size, share, spread):
    risks = 0.25 * np.exp(-spread * np.random.default_rng(count).random(count))
    least = -(-count // size)
    layout = dorfman_layout(risks, least + round(share * (count - least)), size)
    assert set(layout.degrees) == {1} and layout.pool_sizes.min() >= 1 and layout.pool_sizes.max() <= size
    assert spread or np.ptp(layout.pool_sizes) <= 1


def test_the_runs_that_dilution_spoils_by_counting():
    assay = Assay(0.01, 1, readout="ct", ct_low=25, ct_high=37)
    lost, counts = share_lost(assay, 32, 4), np.arange(1, 40)
    counted = binom.pmf(counts, 384, 0.01) @ binom.sf(counts // 5, counts, lost) / (1 - 0.99**384)
    assert counted > 0.1
    assert failures_by_dilution(Procedure(assay), 384, 32, 4) == pytest.approx(counted, rel=0.02)
