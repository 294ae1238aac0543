from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.comparing import compare
from poolplanner.workflow.planning import make_plan
from poolplanner.workflow.simulating import with_study


def compared(samples, **inputs):
    offer = compare(settings_from({"max_pool_size": 16, "delta": 0.1} | inputs), Samples.numbered(samples))
    return offer, {strategy.key: strategy for strategy in offer.comparison.strategies}


def test_five_strategies_and_what_eight_channels_cost():
    offer, by_key = compared(92, prevalence=0.02, channels=8)
    assert list(by_key) == ["individual", "dorfman", "theorem", "threshold", "bayes", "single_channel"]
    assert offer.plans["bayes"].validated and by_key["bayes"].wells % 8 == 0
    assert by_key["single_channel"].wells <= by_key["bayes"].wells
    assert by_key["bayes"].strokes < by_key["single_channel"].strokes / 4
    assert "Eight channels take" in offer.comparison.verdict


def test_it_says_when_another_strategy_wins():
    offer, by_key = compared(
        64,
        prevalence=0.04,
        sensitivity=1,
        readout="binary",
        dropout=0,
        contamination=0,
        price_well=0.1,
        price_tip=1,
    )
    assert offer.comparison.verdict.startswith("Dorfman (two rounds) keeps the promise with the fewest wells")
    assert "Individual testing costs less" in offer.comparison.verdict
    assert by_key["theorem"].wells is None and "Does not cover" in by_key["theorem"].note


def test_the_study_shows_what_breaks_the_plan():
    plan = with_study(
        make_plan(settings_from({"prevalence": 0.02, "max_pool_size": 16, "pools": 25}), Samples.numbered(96))
    )
    planned, half, double, lower, much_lower = (scenario.outcome.rate for scenario in plan.study.scenarios)
    assert half > planned > double and planned > lower > much_lower
    rates = {point.pools: point.outcome.rate for point in plan.study.curve}
    assert rates[15] < 0.8 < rates[25] < rates[127]
    histogram = plan.study.histogram
    assert histogram.negatives[0] > 0.95 * sum(histogram.negatives) and histogram.positives[-1] > 0.8 * sum(
        histogram.positives
    )
