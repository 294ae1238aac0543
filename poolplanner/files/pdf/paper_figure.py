"""The paper's experiment, drawn."""

from collections.abc import Mapping
from pathlib import Path

from poolplanner.core.designs.kinds import DESIGN_KINDS
from poolplanner.core.paper_experiment import NOISES, SAMPLES, PaperPoint
from poolplanner.files.pdf.blocks import Beside, heading
from poolplanner.files.pdf.chart import Chart, Figure, Series, legend
from poolplanner.files.pdf.pages import Pages

_LOOKS = {
    "doubly-regular": ("FilledCircle", "#0072B2"),
    "doubly-regular-multi": ("Circle", "#0072B2"),
    "one-sided": ("FilledSquare", "#D55E00"),
    "one-sided-multi": ("Square", "#D55E00"),
    "bernoulli": ("FilledTriangle", "#000000"),
}
_MEASURES = {
    "success": "runs that found over 90% of the positives",
    "overlap": "mean share of the positives found",
    "recovered": "ε-recovery at ε = 0.1, which counts false positives too",
    "ranked": "share of the positives among the k best scores",
}


def write_paper_figure(results: Mapping[int, list[PaperPoint]], trials: int, path: Path) -> None:
    """`results` are the points for each pool size."""
    pages = Pages("Five designs under the threshold decoder", "The paper's experiment")
    pages.text(f"{SAMPLES:,} samples, k of them positive; noise is 1 − S11; {trials:,} runs a point.")
    for pool_size, points in results.items():
        for measure, meaning in _MEASURES.items():
            step, rows = pages.width / len(NOISES), []
            for positives in sorted({point.positives for point in points}):
                cases = ([p for p in points if (p.positives, p.noise) == (positives, n)] for n in NOISES)
                rows.append(Beside([Figure(_panel(case, measure, step)) for case in cases], step))
            key = legend(pages.width, [Series(kind, [], *_LOOKS[kind]) for kind in DESIGN_KINDS])
            pages.together(heading(f"Γ = {pool_size}: {meaning}", pages.width), Figure(key), *rows)
    pages.write(path)


def _panel(points: list[PaperPoint], measure: str, width: float) -> Chart:
    chart = Chart(
        width, 90, f"k = {points[0].positives}, noise {points[0].noise:g}", [p.pools for p in points]
    )
    for kind in DESIGN_KINDS:
        chart.series(
            Series(kind, [(p.pools, getattr(p, measure)) for p in points if p.kind == kind], *_LOOKS[kind]), 3
        )
    return chart
