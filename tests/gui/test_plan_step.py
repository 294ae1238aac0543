import re
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

import poolplanner
from poolplanner.gui.pages import validate
from poolplanner.gui.pages.page import PIPETTE, PLAN, RESULTS, VALIDATE
from poolplanner.workflow.example import EXAMPLE_PLAN
from poolplanner.workflow.run import Run
from tests.helpers import make, measured


@pytest.fixture
def no_study(monkeypatch):
    monkeypatch.setattr(validate, "MOST_SAMPLES_UNASKED", 0)


def searched(user, **inputs):
    user.click(user.window.start.new_button)
    user.fill(**{"samples": 48, "prevalence": 2, "max_pool_size": 8, "delta": 20} | inputs)
    user.click(user.window.plan_page.search_button)
    return user.window.plan_page


def test_cards_fill_one_by_one_and_any_of_them_or_any_point_of_the_chart_can_be_taken(user, qtbot, no_study):
    page, seen = user.window.plan_page, []
    cards, chart = page.view.cards, page.view.chart
    page.offers.changed.connect(
        lambda: seen.append([c.success.text() for c in cards.cards.values() if c.isVisible()])
    )
    searched(user, sensitivity=90)
    waiting = [texts.count("searching…") for texts in seen]
    assert waiting == sorted(waiting, reverse=True) and set(waiting) == set(range(6))
    best = page.chosen.plan
    assert page.view.sentence.text().startswith("Recommended:") and best.validated
    assert cards.cards[cards.value()].badge.text() == "Recommended"
    assert re.search(
        rf"(?=.*\b{len(best.pool_ids)} ).*wells.*round.* min.*80% of runs", page.view.sentence.text()
    )

    assert not cards.cards["theorem"].isVisible()
    assert len(chart.choices) > 2 and all(choice.plan.validated for choice in chart.choices)
    qtbot.mouseClick(chart, Qt.MouseButton.LeftButton, pos=chart.centre_of(0).toPoint())
    assert page.chosen.plan is chart.choices[0].plan
    for choice in chart.choices[1:]:
        qtbot.keyClick(chart, Qt.Key.Key_Right)
        assert page.chosen.plan is choice.plan

    user.click(cards.more_button)
    for key, degree in (("theorem", None), ("grid", 2), ("individual", 1), ("dorfman", 1)):
        user.click(cards.cards[key])
        assert page.chosen.key == key and degree in (None, page.chosen.plan.layout.degrees.max())
    user.click(page.use_button)
    assert user.session.plan.settings.strategy == "dorfman" and not user.session.stale
    user.window.go_to(PLAN)
    assert cards.value() == "dorfman" and page.use_button.text() == "Next: Validate"
    user.choose(page.form.fields["strategy"].editor.box, "Grid")
    assert cards.value() == "grid" and page.use_button.text() == "Use this plan" and not page.offers.searching


def test_a_failing_strategy_is_explained_and_can_still_be_used(user, no_study):
    user.click(user.window.start.new_button)
    page = user.window.plan_page
    user.choose(page.form.fields["strategy"].editor.box, "No pooling")
    user.choose(page.form.fields["rounds"].editor.box, "One")
    user.fill(samples=96, prevalence=3, sensitivity=80)
    user.click(page.search_button)
    card = page.view.cards.cards["individual"]
    assert card.success.text().startswith("✖") and "positives are called negative" in card.note.text()
    assert "does not establish" in page.view.sentence.text()
    user.click(page.use_button)
    assert "not validated" in user.window.validate_page.verdict.text()
    assert "⚠ not validated" in user.window.steps.item(VALIDATE).text()


def test_an_infeasible_number_of_pools_is_explained(user):
    page = searched(user, pools=3)
    assert "nearest feasible plan has 6 pools" in page.view.problem.text() and not page.use_button.isEnabled()


def test_weak_positives_are_spoken_of_and_smaller_pools_offered(user):
    user.click(user.window.start.new_button)
    page = user.window.plan_page
    user.choose(page.form.presets.names, "qPCR")
    user.fill(samples=64, prevalence=2, ct_low=30, ct_high=35.5, pools=8)
    user.click(page.search_button)
    assert re.fullmatch(r".* 95% of positives at Ct [\d.]+, and half at Ct [\d.]+", page.view.remarks.text())
    ((words, remedy),) = page.view.remedies.items()
    size = page.chosen.plan.layout.pool_sizes.max()
    user.click(remedy)
    settings = user.session.draft.settings()
    assert words == f"Try pools of {settings.max_pool_size}" and settings.max_pool_size < size
    assert settings.pools == "validated"


def test_a_time_budget_that_nothing_fits_offers_one_that_does(user):
    page = searched(user, pools=16, max_minutes=2)
    assert "more than the 2 allowed" in page.view.problem.text()
    user.click(next(iter(page.view.remedies.values())))
    user.click(page.search_button)
    assert page.chosen is not None and not page.view.remedies


def test_a_run_is_named_from_the_date_and_time_and_the_operator_is_remembered(user, qtbot, no_study):
    page = searched(user, pools=16)
    fields = page.form.identity.fields
    assert re.search(r"\d{4}-\d\d-\d\d \d\d.\d\d", fields["name"].editor.text())
    user.click(page.form.sections["Run"].toggle)
    for name, text in (("operator", "Tech 2"), ("notes", "Lot 77")):
        fields[name].editor.setFocus()
        qtbot.keyClicks(fields[name].editor, text)
    user.click(page.use_button)
    identity = user.session.plan.identity
    assert (identity.name, identity.operator, identity.notes) == (fields["name"].value(), "Tech 2", "Lot 77")
    user.answers = ["Discard"]
    user.press("N")
    assert (fields["operator"].value(), fields["notes"].value()) == ("Tech 2", "")


def test_changed_inputs_mark_what_follows_and_undo_restores_it(user, tmp_path):
    user.open(make(), tmp_path / "a.poolplan")
    user.fill(prevalence=3)
    user.window.go_to(PIPETTE)
    assert user.window.pipette_page.stale_banner.isVisible()
    assert "out of date" in user.window.steps.item(RESULTS).text()
    user.press("Z")
    assert not user.session.stale and not user.window.pipette_page.stale_banner.isVisible()
    assert user.session.draft.settings() == make().settings


def test_a_run_in_use_is_not_replaced_without_asking_and_passes_nothing_on(user, tmp_path, no_study):
    page, old = user.window.plan_page, measured(make(), ["S7"])
    user.open(old, tmp_path / "a.poolplan")
    assert page.use_button.text() == "Next: Validate" and not page.chosen.plan.in_use
    user.fill(pools=40)
    user.click(page.search_button)
    user.click(page.use_button, answer=None)
    assert user.session.plan.id == old.id
    user.click(page.use_button, answer="Replace it")
    assert (
        len(user.session.plan.pool_ids) == 40 and user.session.path is None and not user.session.plan.in_use
    )
    assert poolplanner.load(tmp_path / "a.poolplan") == old


@pytest.mark.parametrize("options", [{"pools": 30}, {"pools": "theorem", "decoder": "threshold"}])
def test_validate_shows_one_figure_at_once_and_then_a_curve_that_rises(user, tmp_path, options):
    page = user.window.validate_page
    plan = Run.create(samples=96, prevalence=0.02, max_pool_size=16, delta=0.2, **options).plan
    user.open(plan, tmp_path / "a.poolplan")
    user.window.go_to(VALIDATE)
    figure = page.figure.text()
    assert float(figure[:-1]) == pytest.approx(100 * plan.validation.rate, abs=0.1)
    assert page.facts.value() and page.curve.value() is None and page.curve.placeholder == "Simulating…"
    user.settle()
    assert page.figure.text() == figure and figure in page.scenarios.value()[1] and not user.session.unsaved
    rates = {point.pools: point.outcome.rate for point in page.curve.value().points}
    assert rates[len(plan.pool_ids)] == plan.validation.rate and min(rates.values()) < 0.8
    user.pick(page.image_button, "Success", file=tmp_path / "chart.png")
    assert QImage(str(tmp_path / "chart.png")).width() > 600


def test_an_older_study_does_not_bring_a_second_figure(user, tmp_path):
    plan = poolplanner.load(EXAMPLE_PLAN)
    planned, *others = plan.study.scenarios
    again = replace(planned, outcome=replace(plan.validation, successes=plan.validation.successes - 50))
    user.open(
        replace(plan, study=replace(plan.study, scenarios=(again, *others))),
        tmp_path / "a.poolplan",
        VALIDATE,
    )
    assert user.window.validate_page.figure.text() in user.window.validate_page.scenarios.value()[1]
