"""The end of the protocol: the inputs, and whatever simulations the plan has stored."""

from poolplanner.files.pdf.blocks import SMALL, Block
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.table import FACTS
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.curve import Curve, success_curve
from poolplanner.presentation.listings import comparison_notes, comparison_rows, scenario_rows
from poolplanner.presentation.wording import ASSUMPTIONS, input_facts, outcome_facts, tolerance_sentence
from poolplanner.words import percent


def add_validation(pages: Pages, plan: Plan) -> None:
    pages.heading("Inputs")
    pages.table(input_facts(plan), FACTS)
    pages.heading("Validation")
    if plan.validation is None:
        pages.text("This plan has not been simulated.")
    else:
        pages.text(tolerance_sentence(plan.settings.goal))
        theorem = [("Pools by the theorem", f"{pools:,}")] if (pools := plan.theorem_pools) else []
        pages.table([*outcome_facts(plan.validation), *theorem], FACTS)
        pages.text(ASSUMPTIONS, SMALL)
    if (curve := success_curve(plan)) is not None:
        pages.add(_chart(plan, curve, pages.width))
        pages.text(
            "Dots are simulated layouts, in a band of their 95% bounds. The diamond is this plan.", SMALL
        )
    if plan.study is not None and plan.study.scenarios:
        pages.table(scenario_rows(plan.study))
    if plan.comparison is not None:
        pages.heading("Other strategies")
        pages.table(comparison_rows(plan.comparison))
        pages.text(" ".join(comparison_notes(plan.comparison)))


def _chart(plan: Plan, curve: Curve, width: float) -> Block:
    from poolplanner.files.pdf.chart import Chart, Figure, Series  # reportlab's graphics are slow to load.

    chart = Chart(width, 120, "Runs with the calls right", (curve.low, curve.high))
    chart.band([(point.pools, point.outcome.lower, point.outcome.upper) for point in curve.points])
    chart.series(Series("", [(point.pools, point.outcome.rate) for point in curve.points]))
    chart.level(curve.asked, f"Asked for: {percent(curve.asked)}")
    for rank, (pools, label) in enumerate(curve.marks):
        chart.upright(pools, label, rank)
    if plan.validation is not None:
        chart.series(Series("", [(curve.marks[0][0], plan.validation.rate)], "Diamond"), 10)
    return Figure(chart)
