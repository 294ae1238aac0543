import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from poolplanner.core.designs.family import Family
from poolplanner.core.designs.kinds import DESIGN_KINDS
from poolplanner.core.designs.paper import random_design
from poolplanner.core.errors import InputError


def overlaps(layout):
    matrix = layout.matrix().toarray()
    return (matrix.T @ matrix)[np.triu_indices(layout.sample_count, 1)]


@given(
    st.integers(1, 120),
    st.integers(1, 60),
    st.integers(1, 40),
    st.none() | st.integers(1, 6),
    st.integers(0, 9),
)
def test_every_feasible_layout_is_doubly_regular(samples, pools, size, degree, seed):
    assume(pools * size >= samples and (degree is None or pools <= samples * degree))
    matrix = Family.single_channel(samples, size, degree, seed).layout(pools).matrix().toarray()
    sizes, degrees = matrix.sum(axis=1), matrix.sum(axis=0)
    assert matrix.shape == (pools, samples) and matrix.max() == 1
    assert 1 <= sizes.min() >= sizes.max() - 1 and sizes.max() <= size
    assert 1 <= degrees.min() >= degrees.max() - 1 and degrees.max() <= (degree or pools)


def test_the_seed_decides_the_layout():
    first, again, other = (Family.single_channel(96, 16, seed=seed).layout(27) for seed in (1, 1, 2))
    assert first == again != other


def test_an_infeasible_request_names_the_nearest_feasible_one():
    with pytest.raises(InputError, match="nearest feasible plan has 12 pools, or pools of 39 samples"):
        Family.single_channel(384, 32).layout(10)
    with pytest.raises(InputError, match="nearest feasible plan has 20 pools"):
        Family.single_channel(10, 32, max_degree=2).layout(30)


def test_no_two_samples_share_two_pools_where_there_is_room():
    assert overlaps(Family.single_channel(1000, 16).layout(200)).max() == 1


def test_overlap_is_far_below_that_of_a_random_layout():
    spread = overlaps(Family.single_channel(384, 32).layout(48))
    chance = overlaps(random_design("doubly-regular", 384, 48, 32, np.random.default_rng(0)))
    assert spread.max() == 2 < chance.max()
    assert (spread == 2).sum() < 0.65 * (chance >= 2).sum()


@pytest.mark.parametrize(
    ("samples", "pools", "size"), [(56, 8, 21), (45, 10, 9), (96, 15, 13), (384, 24, 48)]
)
def test_no_twins_even_when_nearly_every_set_of_pools_is_needed(samples, pools, size):
    matrix = Family.single_channel(samples, size).layout(pools).matrix().toarray()
    assert len(np.unique(matrix, axis=1).T) == samples


@pytest.mark.parametrize("kind", DESIGN_KINDS)
def test_the_papers_designs_are_what_they_are_called(kind):
    matrix = random_design(kind, 200, 60, 40, np.random.default_rng(0)).matrix().toarray()
    assert (matrix.max() > 1) == kind.endswith("multi")
    assert (np.ptp(matrix.sum(axis=1)) == 0) == (kind != "bernoulli")
    assert (np.ptp(matrix.sum(axis=0)) <= 1) == kind.startswith("doubly")
    assert matrix.sum() == pytest.approx(2400, rel=0.05)


def test_far_more_pools_than_samples_are_still_regular_and_shuffled():
    layout = Family.single_channel(12, 4).layout(5000)
    assert set(layout.pool_sizes) == {4} and set(layout.degrees) == {1666, 1667}
    assert layout.matrix().max() == 1
    # At random, two samples share 5000 × 4/12 × 3/11 = 455 pools.
    assert 380 < overlaps(layout).min() <= overlaps(layout).max() < 530
