"""Success against the number of pools, for the window's chart and the protocol's."""

from dataclasses import dataclass

from poolplanner.core.outcome import CurvePoint
from poolplanner.lab.run.plan import Plan

# Rates this close to the curve's highest or lowest are on its plateau.
_FLAT = 0.01
# A mark further than this factor from the rise would squeeze it into a corner.
_REACH = 3


@dataclass(frozen=True)
class Curve:
    """The axis runs from `low` to `high` pools. `marks` are pool counts to draw a labelled line at, and
    `asked` is the share of runs that must succeed."""

    points: tuple[CurvePoint, ...]
    low: int
    high: int
    marks: tuple[tuple[int, str], ...]
    asked: float


def success_curve(plan: Plan) -> Curve | None:
    """The study's curve over the range where it rises, and on to the plan itself. None if there is no study."""
    if plan.study is None or not plan.study.curve:
        return None
    points = sorted(plan.study.curve, key=lambda point: point.pools)
    rates = [point.outcome.rate for point in points]
    first = max(0, next((i for i, rate in enumerate(rates) if rate > min(rates) + _FLAT), 0) - 1)
    last = next(i for i, rate in enumerate(rates) if rate >= max(rates) - _FLAT) + 1
    if last <= first + 1:
        first, last = 0, len(points) - 1
    own, theorem = len((plan.template or plan).pool_ids), plan.theorem_pools
    low, high = min(own, points[first].pools), max(own, points[min(last, len(points) - 1)].pools)
    marks = [(own, f"This plan: {own:,}")]
    if theorem is not None and theorem != own and low / _REACH <= theorem <= high * _REACH:
        marks.append((theorem, f"The theorem: {theorem:,}"))
        low, high = min(low, theorem), max(high, theorem)
    shown = tuple(point for point in points if low <= point.pools <= high)
    return Curve(shown, low, high, tuple(marks), 1 - plan.settings.goal.delta)
