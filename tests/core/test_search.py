import numpy as np
import pytest

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.decoders.dispatch import run_decoder
from poolplanner.core.designs.family import Family
from poolplanner.core.errors import Cancelled
from poolplanner.core.procedure import Procedure
from poolplanner.core.search.finding import find_layout
from poolplanner.core.simulation import Experiment
from poolplanner.core.statistics import upper_bound
from poolplanner.core.trials import RISK_SHARES, validation_trials
from poolplanner.core.virtual_lab import draw_readings


def independent_successes(layout, assay, goal, decoder, runs):
    """A simulation that shares nothing with the product's but the decoder.

    The benchmark `calibration` shows that a real plate's effort does no worse.
    """
    rng, matrix = np.random.default_rng(2024), layout.matrix().toarray()
    truth = rng.random((runs, layout.sample_count)) < assay.prevalence
    present = truth @ matrix.T.astype(float)
    counts = rng.binomial(present.astype(int), assay.sensitivity) + rng.binomial(
        (matrix.sum(axis=1) - present).astype(int), assay.false_positive
    )
    called = run_decoder(decoder, layout, assay, counts.astype(float), effort="validation").positive
    return int(((called != truth).sum(axis=1) <= 2 * goal.epsilon * truth.sum(axis=1) + 1e-9).sum())


@pytest.mark.parametrize(
    ("samples", "assay", "goal", "size", "decoder", "most"),
    [
        (96, Assay(0.02), Goal(), 16, "threshold", 71),
        (96, Assay(0.02), Goal(), 16, "bayes", 27),
        (384, Assay(0.01), Goal(), 32, "threshold", 145),
        (384, Assay(0.01), Goal(), 32, "bayes", 54),
        (1000, Assay(0.01, 0.9), Goal(), 32, "threshold", 362),
        (200, Assay(0.03, 0.85, 0.002), Goal(0.2, 0.1), 24, "bayes", 100),
    ],
)
def test_few_pools_keep_the_promise_under_an_independent_simulation(
    samples, assay, goal, size, decoder, most
):
    found = find_layout(Family.single_channel(samples, size), Procedure(assay, goal, decoder))
    assert found.layout.pool_count <= most and found.layout.pool_sizes.max() <= size
    assert found.validation.trials >= 2000 and found.validation.lower >= 1 - goal.delta
    assert (
        upper_bound(independent_successes(found.layout, assay, goal, decoder, 5000), 5000) >= 1 - goal.delta
    )


def test_the_attempts_share_five_percent():
    assert sum(RISK_SHARES) == pytest.approx(0.05)


def test_a_small_risk_takes_more_runs():
    assert validation_trials(384, Procedure(Assay(), Goal(delta=0.001))) >= 60_000


def test_threads_do_not_change_the_plan(monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("POOLPLANNER_THREADS", threads)
        found.append(find_layout(Family.single_channel(48, 12), Procedure(Assay(0.02), Goal(delta=0.1))))
    assert found[0] == found[1]


def test_the_limit_on_aliquots_binds_the_search():
    assert (
        find_layout(Family.single_channel(96, 16, max_degree=3), Procedure(Assay(0.02))).layout.degrees.max()
        <= 3
    )


def test_a_search_can_be_cancelled():
    def cancel(fraction, activity):
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        find_layout(Family.single_channel(384, 32), Procedure(Assay()), cancel)


def test_a_fixed_number_of_positives():
    truth, _ = Experiment(Procedure(Assay(), Goal(), "bayes"), (1,), positives=7).run_block(
        Family.single_channel(96, 16).layout(30), 0, 20
    )
    assert set(truth.sum(axis=1)) == {7}


def test_simulated_cts_are_diluted_noisy_and_sometimes_lost():
    layout, rng = Family.single_channel(64, 32).layout(8), np.random.default_rng(0)
    truth = np.tile(np.arange(64) == 0, (4000, 1))
    cts = draw_readings(
        layout,
        Assay(sensitivity=1, readout="ct", ct_low=25, ct_high=25, dropout=0.1, contamination=0.05),
        truth,
        rng,
    )
    own = np.isin(np.arange(8), layout.pools_of(0))
    assert np.median(cts[:, own][np.isfinite(cts[:, own])]) == pytest.approx(30, abs=0.05)
    assert np.isinf(cts[:, own]).mean() == pytest.approx(0.1, abs=0.01)
    assert np.isfinite(cts[:, ~own]).mean() == pytest.approx(0.045, abs=0.006)
