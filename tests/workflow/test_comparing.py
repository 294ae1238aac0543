import pytest

from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.presentation.strategies import recommendation
from poolplanner.workflow.comparing import compare, with_frontier
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.simulating import with_study

USUAL = {"prevalence": 0.02, "max_pool_size": 16, "delta": 0.1}


def by_key(offer):
    return {strategy.key: strategy for strategy in offer.comparison.strategies}


@pytest.fixture(scope="module")
def offers():
    """Each state of a comparison with 8 channels, as it was handed out."""
    seen = []
    seen.append(compare(settings_from(USUAL | {"channels": 8}), Samples.numbered(92), on_offer=seen.append))
    return seen


def test_every_strategy_and_what_eight_channels_cost(offers):
    found = by_key(offers[-1])
    assert " ".join(found) == "individual dorfman grid theorem threshold bayes two_rounds single_channel"
    assert offers[-1].plans["bayes"].validated and found["bayes"].wells % 8 == 0
    assert found["single_channel"].wells <= found["bayes"].wells
    assert found["bayes"].strokes < found["single_channel"].strokes / 4
    assert "Eight channels take" in offers[-1].comparison.verdict


def test_each_strategy_is_handed_out_as_it_is_known_and_the_asked_one_first(offers):
    assert [len(offer.pending) for offer in offers] == [*range(8, -1, -1), 0]
    assert list(by_key(offers[1])) == ["bayes"] and not offers[1].complete


def test_the_recommendation_has_wells_rounds_time_and_how_sure(offers):
    comparison, goal = offers[-1].comparison, offers[-1].plans["bayes"].settings.goal
    best, sentence = by_key(offers[-1])[comparison.recommended], recommendation(comparison, goal)
    assert best.key == "two_rounds" and best.wells < by_key(offers[-1])["bayes"].wells
    for words in (f"{best.wells} wells", "two rounds", f"{best.minutes} min", "at least 90%"):
        assert words in sentence


def test_a_strategy_that_misses_the_promise_says_why(offers):
    assert "nothing makes up for a well that fails" in by_key(offers[-1])["dorfman"].note


def test_dorfman_is_recommended_where_it_is_best():
    perfect = {"readout": "binary", "dropout": 0, "contamination": 0, "price_well": 2, "price_tip": 1}
    offer = compare(settings_from(USUAL | perfect), Samples.numbered(48))
    assert offer.comparison.recommended == "dorfman"
    assert offer.comparison.verdict.startswith("Dorfman (two rounds) keeps the promise at the lowest cost")
    assert by_key(offer)["theorem"].wells is None and "Does not cover" in by_key(offer)["theorem"].note


def test_the_frontier_trades_wells_for_time():
    settings, samples = settings_from(USUAL | {"max_minutes": 30}), Samples.numbered(48)
    offer = with_frontier(compare(settings, samples), settings, samples)
    frontier = [choice.strategy for choice in offer.choices if choice.on_frontier]
    assert offer.quicker and all(choice.plan.validated for choice in offer.choices)
    assert all(choice.strategy.minutes <= 30 for choice in offer.choices)
    wells = [each.mean_wells for each in frontier]
    assert len(wells) > 1 and wells == sorted(wells, reverse=True)


def test_the_study_shows_what_breaks_the_plan_and_has_one_figure_for_the_plan():
    plan = with_study(make_plan(settings_from(USUAL | {"pools": 25}), Samples.numbered(96)))
    planned, half, double, lower, much_lower = (scenario.outcome.rate for scenario in plan.study.scenarios)
    assert half > planned > double and planned > lower > much_lower
    rates = {point.pools: point.outcome.rate for point in plan.study.curve}
    assert rates[25] == planned == plan.validation.rate
    assert rates[15] < 0.8 < rates[25] < rates[max(rates)]
    histogram = plan.study.histogram
    assert histogram.negatives[0] > 0.95 * sum(histogram.negatives)
    assert histogram.positives[-1] > 0.8 * sum(histogram.positives)


def test_the_curve_of_a_theorem_plan_covers_where_it_rises():
    settings = settings_from(USUAL | {"pools": "theorem", "decoder": "threshold", "delta": 0.01})
    rates = [
        point.outcome.rate for point in with_study(make_plan(settings, Samples.numbered(96))).study.curve
    ]
    assert rates[0] < 0.5 and rates[-1] > 0.995 and sum(0.5 < rate < 0.99 for rate in rates) >= 3
