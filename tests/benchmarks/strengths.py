"""Positives that differ: weak ones in qPCR, and signals of unequal strength."""

import numpy as np

from poolplanner.core.designs.family import Family
from poolplanner.core.detection import found_by_ct
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment
from tests.benchmarks.measuring import finish, report
from tests.trials import BENCHES, CLINICAL, alone_in_two, bench_runs, called, layout_of, unequal
from tests.virtual_bench import designs, firm_errors, missed_share, silently_wrong

rng = np.random.default_rng(1)
family = Family.single_channel(384, 32)


def report_firm(amounts, calls):
    for call, firm in zip(("Positive", "Negative"), firm_errors(amounts, calls), strict=True):
        report(f"  wrong {call}, of {firm.predicted:.1f} predicted", firm.wrong, most=firm.allowed)


def clinical_cts(runs=400):
    (assay, bench), layout = CLINICAL, family.layout(64)
    amounts, cts = bench_runs(layout, bench, runs)
    calls, clear = called(layout, assay, cts), alone_in_two(layout, amounts, cts)
    stated = 100 * Experiment(Procedure(assay), (1,)).run(layout, 2000).outcome().missed
    what = f"Clinical Cts in 64 pools, {runs} runs: missed, where the plan states {stated:.1f}%"
    report(what, 100 * missed_share(amounts, calls), "%", least=stated - 2.5, most=stated + 2.5)
    report_firm(amounts, calls)
    report("  alone in two detected pools, yet Negative", 100 * missed_share(clear, calls), "%", most=1)
    calls = called(layout, BENCHES["ct"][0], cts)
    report("  the same if the plan has no history", 100 * missed_share(clear, calls), "%", most=1)


def weakest_found(runs=1000):
    (assay, bench), layout = BENCHES["ct"], family.layout(64)
    cts, shares = found_by_ct(assay, layout)
    for share in (0.95, 0.5):
        ct, probe = cts[np.argmax(shares >= share)], rng.integers(384, size=(runs, 1)) == np.arange(384)
        amounts = np.where(probe, bench.amount_at(ct), bench.samples(rng, 384, 0.01, runs=runs))
        calls = called(layout, assay, bench.read(rng, layout.matrix(), amounts), effort="validation")
        what = f"Found at Ct {ct:.1f}, where the plan states {share:.0%}"
        report(what, 100 * (1 - missed_share(probe, calls)), "%", least=100 * share - 4)


def unequal_signals(spread, noise, runs=150):
    (assay, bench), layout = unequal(spread, noise=noise), family.layout(64)
    amounts, signals = bench_runs(layout, bench, runs)
    calls = called(layout, assay, signals)
    what = f"Spread {spread}, noise {noise}, 64 pools, {runs} runs: runs with a wrong firm call"
    report(what, 100 * silently_wrong(amounts, calls).mean(), "%")
    report_firm(amounts, calls)


def peptide_screen(runs=100):
    """An epitope lies in two neighbouring peptides."""
    matrix = designs.peptide_screen(rng)
    assay, bench = unequal(0.7, 2 / 253, noise=0.05, sensitivity=1.0, replicates=3)
    first = rng.integers(252, size=(runs, 1))
    amounts = np.isin(np.arange(253) - first, (0, 1)) * bench.amounts(rng, (runs, 253))
    signals = bench.read(rng, matrix, amounts).mean(axis=2)
    calls = called(layout_of(matrix), assay, signals, replicates=np.full(12, 3))
    retests = calls.retest.sum(axis=1)
    report(f"253 peptides in 12 pools, in triplicate, {runs} runs: retests a run", retests.mean(), most=12)
    report("  runs with more than 12", 100 * np.mean(retests > 12), "%", most=5)
    report("  positives called Negative", 100 * missed_share(amounts, calls), "%", most=1)


clinical_cts()
weakest_found()
unequal_signals(0.3, 0.2)
unequal_signals(0.7, 0.2)
unequal_signals(0.7, 0.05)
peptide_screen()
finish()
