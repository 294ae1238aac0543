import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.decoders.threshold import decode_threshold
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import InputError
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment

LAYOUT = Family.single_channel(60, 10).layout(70)


@given(st.integers(0, 1000), st.integers(0, 8))
def test_scores_and_thresholds_follow_the_formulas(seed, unread):
    rng, (p, s11, s01) = np.random.default_rng(seed), (0.04, 0.9, 0.005)
    counts = rng.integers(0, 3, 70).astype(float)
    counts[rng.choice(70, unread, replace=False)] = np.nan
    estimate = decode_threshold(LAYOUT, Assay(p, s11, s01), counts[None])

    matrix, y = LAYOUT.matrix().toarray()[~np.isnan(counts)], counts[~np.isnan(counts)]
    sizes, degrees = matrix.sum(axis=1), matrix.sum(axis=0)
    centred = y @ matrix - (sizes @ matrix - degrees) * y.sum() / sizes.sum()
    separation = (s11 - s01) ** 2 / (2 * 60 * (s01 + p * (s11 - s01)))
    threshold = degrees * (s01 + (0.5 + math.log(1 / p) / (2 * separation * len(y))) * (s11 - s01))
    assert estimate.score[0] == pytest.approx(centred)
    assert estimate.threshold[0] == pytest.approx(threshold)
    assert (estimate.positive[0] == (centred > threshold)).all()
    assert (estimate.retest[0] == (abs(centred - threshold) < 0.1 * degrees * (s11 - s01))).all()


def test_too_few_readings_leave_no_threshold():
    counts = np.full((1, 70), np.nan)
    counts[0, :10] = 0
    with pytest.raises(InputError, match="at least 17 pools"):
        decode_threshold(LAYOUT, Assay(0.04), counts)


def test_the_theorems_pools_recover():
    layout = Family.single_channel(1000, 32).layout(723)
    assert (
        Experiment(Procedure(Assay(0.01, 0.9), Goal(), "threshold"), (1,)).run(layout, 2000).outcome().rate
        >= 0.99
    )
