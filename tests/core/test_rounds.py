from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.procedure import Procedure
from poolplanner.core.rounds import Assayed, call_rounds, next_layout

GROUPS = Layout.from_pools(24, [range(start, start + 8) for start in (0, 8, 16)])


def procedure(**given):
    return Procedure(given.pop("assay", Assay(0.02)), Goal(), **given)


def counted(layout, *positives):
    return Assayed(layout, layout.pool_sums(np.isin(np.arange(layout.sample_count), positives)[None])[0])


def calls_of(how, *rounds):
    combined = call_rounds(how, rounds, "validation")
    estimate = combined.estimate
    return SimpleNamespace(
        positive=np.flatnonzero(estimate.positive[0]).tolist(),
        marked=np.flatnonzero(estimate.retest[0]).tolist(),
        retested=np.flatnonzero(combined.retested).tolist(),
        disputed=np.flatnonzero(combined.disputed).tolist(),
        retest=estimate.retest[0],
        probability=None if estimate.probability is None else estimate.probability[0],
        own_ct=None,
    )


def wells(layout):
    return [tuple(layout.samples_in(pool).tolist()) for pool in range(layout.pool_count)]


def test_an_unplanned_retest_takes_one_well_a_sample_and_settles_them():
    first = counted(GROUPS, 9)
    second = next_layout(procedure(), [GROUPS], [calls_of(procedure(), first)], added=[2])
    assert wells(second) == [(2,), *((sample,) for sample in range(8, 16))]
    final = calls_of(procedure(), first, counted(second, 9))
    assert (final.positive, final.marked, final.retested) == ([9], [], [2, *range(8, 16)])


def test_dorfman_retests_every_member_of_a_positive_pool_however_unlikely():
    risks = np.where(np.arange(24) == 8, 0.5, 1e-4)
    how = procedure(strategy="dorfman", rounds=2, risks=risks)
    calls = calls_of(how, counted(GROUPS, 8))
    assert calls.marked == list(range(8, 16))
    assert wells(next_layout(how, [GROUPS], [calls])) == [(sample,) for sample in range(8, 16)]


def test_a_grid_retests_where_positive_rows_and_columns_cross():
    cells = np.arange(25).reshape(5, 5)
    grid = Layout.from_pools(25, [*cells, *cells.T])
    how = procedure(assay=Assay(0.02, 1), strategy="grid", rounds=2)
    assert calls_of(how, counted(grid, 7)).marked == [7]
    assert calls_of(how, counted(grid, 0, 12)).marked == [0, 2, 10, 12]


def test_individual_testing_calls_what_the_well_shows():
    how = procedure(assay=Assay(0.001, 1, readout="binary"), strategy="individual")
    calls = calls_of(how, counted(Layout.individual(6), 4))
    assert (calls.positive, calls.marked) == ([4], [4])


def test_a_retest_well_without_a_reading_leaves_its_sample_to_the_next_round():
    first, second = counted(GROUPS, 9), Layout.from_pools(24, [[2], *([s] for s in range(8, 16))])
    readings = counted(second, 9).readings
    readings[[0, 3]] = np.nan
    calls = calls_of(procedure(), first, Assayed(second, readings))
    assert (calls.positive, calls.marked) == ([9], [2, 10])
    third = next_layout(procedure(), [GROUPS, second], [calls])
    assert calls_of(procedure(), first, Assayed(second, readings), counted(third, 9)).marked == []


def test_a_sample_that_a_slip_kept_out_of_its_retest_is_still_owed_one():
    second = Layout.from_pools(24, [[2]])
    later = Assayed(second, np.zeros(1), taken=np.isin(np.arange(24), [2, 3]))
    assert calls_of(procedure(assay=Assay(0.02, 1)), counted(GROUPS), later).marked == [3]


def test_an_own_well_that_the_first_round_contradicts_is_disputed():
    layout = Family.single_channel(48, 8).layout(30)
    calls = calls_of(procedure(), counted(layout, 5), counted(Layout.from_pools(48, [[5]])))
    assert calls.disputed == calls.marked == [5]


def test_a_threshold_plan_keeps_its_calls_and_reads_pooled_retests():
    layout, how = Family.single_channel(48, 8).layout(60), procedure(decoder="threshold")
    calls = calls_of(how, counted(layout, 5, 30), counted(Layout.from_pools(48, [[5, 6], [6, 7]]), 5, 30))
    assert (calls.positive, calls.marked, calls.probability) == ([5, 30], [], None)


@pytest.mark.parametrize("positive", range(16, 32, 3))
def test_a_planned_round_names_one_of_sixteen_in_fewer_wells(positive):
    layout = Layout.from_pools(32, 2 * [range(16), range(16, 32)])
    how = procedure(assay=Assay(0.01, 1), rounds=2)
    first = counted(layout, positive)
    second = next_layout(how, [layout], [calls_of(how, first)])
    assert second.pool_count <= 8
    assert calls_of(how, first, counted(second, positive)).positive == [positive]


def test_a_planned_round_repeats_a_well_that_may_well_miss():
    how = procedure(assay=Assay(0.01, 0.7), rounds=2)
    doubt = SimpleNamespace(retest=np.arange(24) == 3, probability=(np.arange(24) == 3) * 0.6, own_ct=None)
    repeated = wells(next_layout(how, [GROUPS], [doubt]))
    assert len(repeated) > 1 and set(repeated) == {(3,)}


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 12), st.none() | st.integers(2, 6))
def test_a_planned_round_holds_just_the_marked_within_the_limits(seed, analytes, size, aliquots):
    rng, layout = np.random.default_rng(seed), Family.single_channel(150, 15).layout(10)
    how = procedure(rounds=2, max_pool_size=size, max_aliquots=aliquots)
    calls = [
        SimpleNamespace(retest=rng.random(150) < rng.random(), probability=rng.random(150) ** 4, own_ct=None)
        for _ in range(analytes)
    ]
    second = next_layout(how, [layout], calls, added=[7])
    assert set(second.members) == {7, *np.flatnonzero(np.any([each.retest for each in calls], axis=0))}
    assert (7,) in wells(second) and second.pool_sizes.max() <= size
    assert aliquots is None or (second.degrees + layout.degrees).max() <= aliquots
