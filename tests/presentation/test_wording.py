from dataclasses import replace

import pytest

from poolplanner.core.assay import Goal
from poolplanner.core.outcome import CurvePoint, Histogram, Outcome, Study
from poolplanner.presentation.curve import success_curve
from poolplanner.presentation.heat import heat_map, target_titles
from poolplanner.presentation.listings import call_columns, well_notes
from poolplanner.presentation.wording import input_facts, outcome_facts, plan_sentence, tolerance_sentence
from tests.files.printouts import PANEL, called, panel_file, started, united
from tests.helpers import make


def outcome(rate, **more):
    return Outcome(1000, round(1000 * rate), rate - 0.01, rate, 0.95, 0.99, 0.999, 0.99, 1.5, 0.01, **more)


def with_curve(plan, rates):
    points = tuple(CurvePoint(pools, outcome(rate)) for pools, rate in rates.items())
    return replace(plan, study=Study(points, Histogram("", (), (), (), 0.5), ()))


def test_inputs_are_percentages_and_only_those_of_the_readout():
    counts, cts = (dict(input_facts(make(**inputs))) for inputs in ({}, PANEL))
    assert (counts["Error tolerance (ε)"], counts["Runs that may fail (δ)"]) == ("10%", "5%")
    assert "Ct cutoff" not in counts and "Signal noise" not in cts
    assert (cts["Limit of detection"], cts["Corona"], cts["Internal control"]) == (
        "Ct 37",
        "read as N1 or N2",
        "RNase P",
    )


@pytest.mark.parametrize(
    ("epsilon", "words"),
    [
        (0.1, "20% of its positives: none with fewer than 5 positives, and 2 with 10."),
        (0.15, "30% of its positives: none with fewer than 4 positives, and 2 with 8."),
        (0.5, "100% of its positives: none with no positive, and 2 with 2."),
    ],
)
def test_the_tolerance_in_worked_numbers(epsilon, words):
    assert tolerance_sentence(Goal(epsilon)).endswith(words)


def test_two_rounds_have_their_mean_wells_and_how_often():
    found = outcome(0.97, second_rounds=0.62, retest_wells=4.4, mean_wells=36.4)
    facts = dict(outcome_facts(found))
    assert (facts["Runs that need a second round"], facts["Mean wells in both rounds"]) == ("62%", "36.4")
    assert "about 36 wells in two rounds" in plan_sentence(replace(make(rounds=2), validation=found))
    assert "Mean wells in both rounds" not in dict(outcome_facts(outcome(0.97)))


def test_the_curve_leaves_out_its_flat_ends_but_not_the_plan():
    rates = {8: 0.0, 12: 0.0, 16: 0.3, 20: 0.8, 24: 1.0, 28: 1.0, 32: 1.0, 48: 1.0, 64: 1.0}
    curve = success_curve(with_curve(make(readout="binary"), rates))
    assert (curve.low, curve.high, curve.marks) == (12, 32, ((32, "This plan: 32"),))
    assert [point.pools for point in curve.points] == [12, 16, 20, 24, 28, 32]
    flat = success_curve(with_curve(make(readout="binary"), {24: 1.0, 32: 1.0, 48: 1.0}))
    assert len(flat.points) == 3 and success_curve(make()) is None


def test_a_panel_has_a_heat_map_for_each_target_and_a_column_for_each_analyte():
    run = started(96, 32, **PANEL)
    run.import_results(panel_file(run.plan.first, "a.csv", N2={"S7": 22}))
    run.exclude("P1", "Odd curve", target="RSV")
    plan, first = run.plan, run.plan.first
    titles = ["N1 (Corona)", "N2 (Corona)", "Flu A", "RSV", "RNase P (internal control)"]
    assert list(target_titles(first).values()) == titles
    lit = {
        target: {first.well_ids[at] for at, (_, heat) in heat_map(first, readings).items() if heat}
        & set(plan.pool_ids)
        for target, readings in first.readings_by_target.items()
    }
    assert lit["N1"] == set() and lit["N2"] == {plan.pool_ids[pool] for pool in plan.layout.pools_of(6)}
    calls = united(plan, Corona=called(plan, [6]), RSV=called(plan), **{"Flu A": called(plan)})
    for target, noted in (("RSV", ["P1"]), ("N1", []), (None, ["P1"])):
        assert [name for _, name, note in well_notes(first, calls, target) if note] == noted
    dark = next(name for name in plan.pool_ids[1:] if name not in lit["N2"])
    run.set_reading(dark, "Undetermined", "Flat curve", target="RNase P")
    assert (first.positions[dark], dark, "internal control failed") in well_notes(run.plan.first, calls, "N1")
    texts = {column.key: column.text(6) for column in call_columns(plan, calls)}
    assert (texts["call:Corona"], texts["call:RSV"], texts["probability:Corona"]) == (
        "Positive",
        "Negative",
        ">99.9%",
    )
