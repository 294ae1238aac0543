from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, norm

from poolplanner.core.assay import Assay
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.readouts.likelihood import WRONG_WELL
from poolplanner.core.virtual_lab import draw_positives, draw_readings

ASSAYS = [
    Assay(0.1, 0.9, 0.02),
    Assay(0.1, 1.0, 0.0),
    Assay(0.1, 0.95, 0.0, "signal", signal_noise=0.3),
    Assay(0.1, 0.95, 0.01, "binary", dropout=0.03, contamination=0.02),
]


def exact_posterior(layout, assay, readings):
    """By summing over every set of positives."""
    states = np.array(list(product((0, 1), repeat=layout.sample_count)))
    weights = np.where(states, assay.prevalence, 1 - assay.prevalence).prod(axis=1)
    for row, y in zip(layout.matrix().toarray(), readings, strict=True):
        if np.isnan(y):
            continue
        reads = np.arange(row.sum() + 1)
        if assay.readout == "binary":
            lit = (1 - assay.dropout) * np.where(reads > 0, 1, assay.contamination)
            sound, wrong = (lit if y else 1 - lit), 0.5
        else:
            sound = norm.pdf(y, reads, assay.signal_noise) if assay.readout == "signal" else reads == y
            wrong = 1 / ((abs(y) + 1) * (abs(y) + 2))
        channel = [
            np.convolve(
                binom.pmf(range(k + 1), k, assay.sensitivity),
                binom.pmf(range(row.sum() - k + 1), row.sum() - k, assay.false_positive),
            )
            for k in reads
        ]
        weights = (
            weights * ((1 - WRONG_WELL) * (np.array(channel) @ sound) + WRONG_WELL * wrong)[states @ row]
        )
    return weights @ states / weights.sum()


def some_runs(layout, assay, runs=25):
    rng = np.random.default_rng(4)
    readings = draw_readings(
        layout, assay, draw_positives(runs, layout.sample_count, assay.prevalence, rng), rng
    )
    readings[::3, 0] = np.nan
    return readings


@pytest.mark.parametrize("assay", ASSAYS, ids=lambda assay: assay.readout)
def test_the_decoder_matches_exact_enumeration_on_a_tree(assay):
    tree = Layout.from_pairs(
        10, 4, [0, 1, 2, 3, 3, 4, 5, 5, 6, 7, 2, 8, 9], [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3]
    )
    readings = some_runs(tree, assay)
    found = decode_bayes(tree, assay, readings).probability
    assert found == pytest.approx(np.array([exact_posterior(tree, assay, run) for run in readings]), abs=0.05)


@pytest.mark.parametrize("assay", ASSAYS, ids=lambda assay: assay.readout)
def test_the_decoder_matches_exact_enumeration_on_a_loopy_layout(assay):
    layout = Family.single_channel(12, 4).layout(8)
    readings = some_runs(layout, assay)
    errors = abs(
        decode_bayes(layout, assay, readings).probability
        - [exact_posterior(layout, assay, run) for run in readings]
    )
    assert errors.mean() < 0.005 and errors.max() < 0.08


@pytest.mark.parametrize("assay", [Assay(), Assay(sensitivity=1, readout="ct")], ids=["count", "ct"])
def test_a_run_decodes_the_same_alone_as_in_a_batch(assay):
    layout = Family.single_channel(384, 32).layout(48)
    readings = some_runs(layout, assay, 12)
    alone = [decode_bayes(layout, assay, run[None]).probability[0] for run in readings]
    assert (decode_bayes(layout, assay, readings).probability == alone).all()


def test_ct_posterior_matches_integration_over_the_loads():
    """Four samples in a ring of pools of two; the oracle is the stated model, without the decoder's safety margins."""
    assay = Assay(0.2, 1, readout="ct", ct_low=20, ct_high=30, ct_noise=0.5, dropout=0.01, contamination=0.01)
    ring = Layout.from_pairs(4, 4, [0, 1, 1, 2, 2, 3, 3, 0], [0, 0, 1, 1, 2, 2, 3, 3])
    grid = np.append(0, 2.0 ** -np.linspace(20, 30, 31))
    states = np.array(list(product(grid, repeat=4)))
    prior = np.where(states > 0, 0.2 / 31, 0.8).prod(axis=1)
    with np.errstate(divide="ignore"):
        expected = -np.log2(states @ ring.matrix().toarray().T / 2)
    for cts in ([24, 24.2, np.inf, np.inf], [23, 23.1, 28, 28.3], [25, 25, 25.2, 24.9], [22, 22, 27, np.nan]):
        weights = prior.copy()
        for ct, mean in zip(cts, expected.T, strict=True):
            if np.isinf(ct):
                weights *= np.where(np.isinf(mean), 0.99, 0.01)
            elif not np.isnan(ct):
                weights *= 0.99 * norm.pdf(ct, np.minimum(mean, 99), 0.5) + 0.001 * (ct < mean)
        exact = weights @ (states > 0) / weights.sum()
        assert decode_bayes(ring, assay, np.array([cts], float)).probability[0] == pytest.approx(
            exact, abs=0.15
        )
