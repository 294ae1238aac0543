"""The decoder on the virtual bench: quick versions of the benchmarks `calibration` and `strengths`."""

from dataclasses import replace

import numpy as np
import pytest

from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.designs.family import Family
from poolplanner.core.detection import share_lost
from poolplanner.core.layout import Layout
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment
from poolplanner.presentation.detection import detection_sentence
from tests.trials import BENCHES, CLINICAL, alone_in_two, bench_runs, called, layout_of, unequal
from tests.virtual_bench import Qpcr, designs, firm_errors, missed_share


@pytest.fixture(scope="module")
def layout():
    return Family.single_channel(384, 32).layout(64)


@pytest.mark.parametrize("readout", BENCHES)
def test_firm_calls_are_as_sure_as_they_say_where_pools_share_many_samples(readout):
    """Belief propagation alone makes a wrong firm call here in every third run."""
    (assay, bench), plate = BENCHES[readout], layout_of(designs.rows_and_columns())
    amounts, readings = bench_runs(plate, bench, 25)
    for firm in firm_errors(amounts, called(plate, assay, readings)):
        assert firm.wrong <= 2 * firm.predicted + 2


def test_a_lone_positive_is_found_in_pools_that_were_expected_to_hold_several():
    dense = Family.single_channel(200, 100).layout(24)
    truth = np.arange(200) == 17
    assay = replace(BENCHES["count"][0], prevalence=0.03)
    assert (decode_bayes(dense, assay, dense.pool_sums(truth[None])).positive[0] == truth).all()


def test_the_stated_share_of_missed_positives_holds_for_clinical_cts(layout):
    assay, bench = CLINICAL
    amounts, cts = bench_runs(layout, bench, 400)
    calls = called(layout, assay, cts, effort="validation")
    stated = Experiment(Procedure(assay), (1,)).run(layout, 400).outcome().missed
    assert stated > 0.05 and missed_share(amounts, calls) == pytest.approx(stated, abs=0.025)
    assert missed_share(alone_in_two(layout, amounts, cts), calls) <= 0.01


@pytest.mark.parametrize("assay", [BENCHES["ct"][0], CLINICAL[0]], ids=["defaults", "history"])
def test_two_late_pools_of_five_are_not_negative(assay, layout):
    sample, cts = np.flatnonzero(layout.degrees == 5)[0], np.full((1, 64), np.inf)
    cts[0, layout.pools_of(sample)[:2]] = 38
    calls = decode_bayes(layout, assay, cts)
    assert calls.positive[0, sample] or calls.retest[0, sample]


def test_a_samples_own_ct_allows_for_the_efficiency(layout):
    """At 80%, a 32-fold dilution costs 5.9 cycles, not 5."""
    cts = np.full((1, 64), np.inf)
    cts[0, layout.pools_of(3)] = 25.9
    calls = decode_bayes(layout, replace(BENCHES["ct"][0], efficiency=0.8), cts)
    assert calls.own_ct[0, 3] == pytest.approx(20, abs=0.2)


def test_the_share_that_dilution_hides_is_the_benchs():
    bench = replace(CLINICAL[1], dropout=0, contamination=0)
    cts = bench_runs(Layout.from_pools(32, [range(32)] * 5), bench, 3000, positives=1)[1]
    assert share_lost(CLINICAL[0], 32, 5) == pytest.approx(np.isinf(cts).all(axis=1).mean(), abs=0.02)


def test_the_sentence_on_weak_positives_follows_the_poisson_law():
    """Alone, 3 copies at the limit show in 95% of wells, and ln 2 copies, 2.1 cycles later, in half."""
    assay, alone = replace(BENCHES["ct"][0], ct_limit=35.2, dropout=0), Layout.individual(8)
    assert detection_sentence(assay, alone) == "This plan finds 95% of positives at Ct 35, and half at Ct 37."
    assert "only 87% of even the strongest" in detection_sentence(replace(assay, dropout=0.125), alone)
    assert detection_sentence(BENCHES["count"][0], alone) is None


def test_weak_positives_are_found_as_often_as_the_sentence_says(layout):
    assay, rng = BENCHES["ct"][0], np.random.default_rng(1)
    assert detection_sentence(assay, layout).endswith("at Ct 32.5, and half at Ct 34.5.")
    for ct, least, most in ((32.5, 0.93, 1), (34.5, 0.45, 0.7)):
        probe = rng.integers(384, size=(200, 1)) == np.arange(384)
        amounts = np.where(probe, Qpcr().amount_at(ct), Qpcr().samples(rng, 384, 0.01, runs=200))
        calls = called(layout, assay, Qpcr().read(rng, layout.matrix(), amounts), effort="validation")
        assert least <= 1 - missed_share(probe, calls) <= most


def test_unequal_signals_need_no_unit(layout):
    assay, bench = unequal(0.7, noise=0.05)
    amounts, signals = bench_runs(layout, bench, 12)
    calls = called(layout, assay, signals)
    assert missed_share(amounts, calls) < 0.03 and not (calls.positive & ~calls.retest)[amounts == 0].any()
    assert called(layout, assay, signals[:3] / 1024).probability == pytest.approx(
        calls.probability[:3], abs=0.05
    )


@pytest.mark.parametrize("shared", [1.5, 1.1], ids=["adding up", "saturating"])
def test_a_peptide_screen_keeps_both_peptides_of_an_epitope_among_a_dozen(shared):
    rng = np.random.default_rng(3)
    matrix = designs.peptide_screen(rng)
    for first in (10, 100, 200):
        strong, weak = matrix[:, first], matrix[:, first + 1]
        signals = 15 * np.where(strong & weak, shared, strong + 0.5 * weak) + rng.normal(0, 0.1, 12)
        calls = called(layout_of(matrix), unequal(0.7, 0.008)[0], signals[None], replicates=np.full(12, 3))
        kept = np.flatnonzero((calls.positive | calls.retest)[0])
        assert {first, first + 1} <= set(kept) and len(kept) <= 12
