"""The protocol: what to do at the bench, and the evidence for the plan."""

from itertools import groupby
from pathlib import Path

from poolplanner.core.outcome import Study
from poolplanner.core.progress import Progress, silent
from poolplanner.files.pdf.chart import Chart, Series
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.platemap import Mark, plate_maps
from poolplanner.files.pdf.typeset import glyph_warnings
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.instructions import materials, procedure
from poolplanner.presentation.listings import comparison_notes, comparison_rows, scenario_rows
from poolplanner.presentation.wording import (
    ASSUMPTIONS,
    bench_facts,
    input_facts,
    outcome_facts,
    round_sentence,
    tolerance_sentence,
)
from poolplanner.words import percent

MAP_ROOM = 350


def write_protocol(
    whole: Plan, plan: Round, path: Path, paper: str = "a4", progress: Progress = silent
) -> list[str]:
    """Returns what the reader should be told about the print."""
    pages = Pages("Retest protocol" if plan.is_retest else "Pooling protocol", f"Plan {plan.id}", paper)
    unprintable = glyph_warnings(plan.user_text)
    pages.text(round_sentence(whole, plan), "lead")
    for warning in (*([] if plan.is_retest else plan_warnings(whole)), *unprintable):
        pages.text(warning, "alarm")
    pages.facts(bench_facts(plan))
    pages.heading("Materials")
    for item in materials(plan):
        pages.text(item, "item", "☐")
    pages.heading("Procedure")
    for number, step in enumerate(procedure(plan), 1):
        pages.text(step, "item", f"{number}.")
    pages.heading("Slips", 120)
    pages.table(
        [
            ["Step", "Sample", "What happened (skipped, wrong well and which, empty tube)"],
            *[["", "", ""]] * 4,
        ],
        (1, 2, 7),
    )
    pages.signatures("Operator", "Checked by")
    if not plan.is_retest:
        _evidence(pages, whole)
    _maps(pages, plan)
    _pipetting_list(pages, plan, progress)
    if plan.controls:
        pages.heading("Controls")
        rows = [["☐", c.id, str(c.position), f"{c.name}: {c.content}"] for c in plan.controls]
        pages.table([["", "Control", "Well", "Content"], *rows], (0.4, 1.5, 2, 11))
    if plan.settings.channels > 1:
        _sample_list(pages, plan)
    pages.write(path, progress)
    return unprintable


def _evidence(pages: Pages, plan: Plan) -> None:
    pages.heading("Inputs", 400)
    pages.facts(input_facts(plan))
    pages.heading("Validation")
    if plan.validation is None:
        pages.text("This plan has not been simulated.")
    else:
        pages.text(tolerance_sentence(plan.settings.goal))
        pages.facts(outcome_facts(plan.validation))
    if plan.study is not None:
        pages.add(_chart(plan, plan.study, pages.width))
        pages.text(
            "Dots are simulated layouts, with a band between their one-sided 95% bounds. The diamond is this plan.",
            "small",
        )
    pages.text(ASSUMPTIONS, "small")
    if plan.study is not None:
        pages.table(scenario_rows(plan.study), (4, 1.3, 1.3, 1.7, 2.5, 4))
    if plan.comparison is not None:
        pages.heading("Other strategies", 150)
        rows = comparison_rows(plan.comparison)
        pages.table(rows, [2.2, *[1] * (len(rows[0]) - 2), 1.2])
        for note in comparison_notes(plan.comparison):
            pages.text(note)


def _chart(plan: Plan, study: Study, width: float) -> Chart:
    own, theorem = len(plan.pool_ids), plan.theorem_pools
    chart = Chart(
        width, 150, "Successful runs", [own, theorem or own, *(point.pools for point in study.curve)]
    )
    chart.band([(point.pools, point.outcome.lower, point.outcome.upper) for point in study.curve])
    chart.series(Series("", [(point.pools, point.outcome.rate) for point in study.curve]))
    chart.level(1 - plan.settings.goal.delta, f"Asked for: {percent(1 - plan.settings.goal.delta)}")
    chart.upright(own, f"This plan: {own:,}")
    if theorem is not None:
        chart.upright(theorem, f"The theorem: {theorem:,}", 1)
    if plan.validation is not None:
        chart.series(Series("", [(own, plan.validation.rate)], "Diamond"), 10)
    return chart


def _maps(pages: Pages, plan: Round) -> None:
    sources: dict[str, dict[Well, Mark]] = {name: {} for name in plan.source_plates}
    for number, (name, (plate, well)) in enumerate(
        zip(plan.samples.ids, plan.samples.positions, strict=True), 1
    ):
        sources[plate][well] = Mark(name, fallback=f"#{number}")
    pools: dict[str, dict[Well, Mark]] = {name: {} for name in plan.pool_plates}
    controls = {control.position for control in plan.controls}
    for position, name in plan.well_ids.items():
        pools[position.plate][position.well] = Mark(name, 0.25, True) if position in controls else Mark(name)
    pages.heading("Plate maps", MAP_ROOM)
    pages.text(
        "Controls have a heavy border. An id too long for its well stands as # and its place in the sample list.",
        "small",
    )
    for plates, plate_format in ((pools, plan.pool_format), (sources, plan.source_format)):
        for name, marks in plates.items():
            pages.add(*plate_maps(name, plate_format, marks, pages.width))


def _sample_list(pages: Pages, plan: Round) -> None:
    """A stroke names only its first and last sample, and a map may have no room for an id."""
    placed = enumerate(zip(plan.samples.ids, plan.samples.positions, strict=True), 1)
    entries = [(f"#{number}", name, str(position)) for number, (name, position) in placed] + [("", "", "")]
    rows = [(*left, *right) for left, right in zip(entries[::2], entries[1::2], strict=False)]
    pages.heading("Samples")
    pages.table([("", "Sample", "Well") * 2, *rows], (1.3, 4, 2.7) * 2)


def _pipetting_list(pages: Pages, plan: Round, progress: Progress) -> None:
    steps, strokes = Steps(plan), plan.settings.channels > 1
    plate_mark = {
        name: f"{number}:" * (len(plan.pool_plates) > 1) for number, name in enumerate(plan.pool_plates, 1)
    }
    rows = [["Strokes" if strokes else "Steps", "Samples" if strokes else "Sample", "From", "Into"]]
    done = 0
    for source, group in groupby(steps, key=lambda step: step.source):
        own = list(group)
        progress(0.0, "Listing the transfers")
        # No-break spaces keep a tick box with its well.
        wells = "   ".join(
            f"☐\xa0{plate_mark[step.destination.plate]}{step.destination.well}" for step in own
        )
        numbers = f"{done + 1}" + f"–{done + len(own)}" * (len(own) > 1)
        rows.append(
            [numbers, steps.samples_text(own[0]), f"{source.plate} {steps.source_wells(own[0])}", wells]
        )
        done += len(own)
    pages.heading("Pipetting list", 200)
    where = (
        "Pool plate 2, well B4 is written 2:B4."
        if len(plan.pool_plates) > 1
        else f"All go into {plan.pool_plates[0]}."
    )
    tips = " The wells named are those under the first tip." if strokes else ""
    pages.text(
        f"{plan.settings.volumes.aliquot_ul:g} µL per transfer, with a new tip each time. {where}{tips}"
    )
    pages.table(rows, (2.4, 4, 3.4, 8))
