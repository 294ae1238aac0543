"""One way of testing the samples, as a line of the comparison."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from poolplanner.core.assay import Goal
from poolplanner.core.outcome import Outcome

StrategyKey = Literal[
    "individual", "dorfman", "grid", "theorem", "threshold", "bayes", "two_rounds", "single_channel", "own"
]

STRATEGY_NAMES: dict[StrategyKey, str] = {
    "individual": "Individual testing",
    "dorfman": "Dorfman (two rounds)",
    "grid": "Grid (two rounds)",
    "theorem": "Backed by the theorem",
    "threshold": "Calls by a simple score",
    "bayes": "Done in one round",
    "two_rounds": "Few pools, then a retest",
    "single_channel": "With a single channel",
    "own": "Your own pools",
}

# A saving of less than this share is not worth another round or a longer time at the bench.
_NEAR_TIE = 0.05


@dataclass(frozen=True)
class Strategy:
    """`wells` leaves out the controls, and is `mean_wells` of all rounds, rounded.

    It is None where the strategy cannot be used, and `note` then says why. `plates`, `transfers`, `strokes`,
    `tips` and `cost` are means over all rounds too, but `first_wells` and `minutes` are of the first.
    `second_rounds` is the share of runs that need another. `success` is None where it was not simulated, and
    `cost` where no prices were given. Plan files of format 1 have nothing after `note`.
    """

    key: StrategyKey
    wells: int | None = None
    plates: int = 0
    transfers: int = 0
    strokes: int = 0
    rounds: int = 1
    cost: float | None = None
    success: Outcome | None = None
    note: str = ""
    first_wells: int = 0
    mean_wells: float = 0.0
    second_rounds: float = 0.0
    minutes: int = 0
    tips: int = 0

    @property
    def name(self) -> str:
        return STRATEGY_NAMES[self.key]

    def keeps_promise(self, goal: Goal) -> bool:
        return self.success is not None and self.success.lower >= 1 - goal.delta


@dataclass(frozen=True)
class Comparison:
    """The strategies side by side, the key of the one to take if any keeps the promise, and why."""

    strategies: tuple[Strategy, ...]
    verdict: str
    recommended: StrategyKey | None = None


def best_of(strategies: Sequence[Strategy], goal: Goal) -> Strategy | None:
    """Of those that keep the promise, the cheapest, or without prices the one with the fewest wells.

    Near ties go to fewer rounds, then to less time. The lab chose its pipette, so a plan for another is only
    taken if there is no other.
    """
    reliable = [each for each in strategies if each.wells is not None and each.keeps_promise(goal)]
    reliable = [each for each in reliable if each.key != "single_channel"] or reliable
    if not reliable:
        return None
    least = min(map(_expense, reliable))
    near = [each for each in reliable if _expense(each) <= least * (1 + _NEAR_TIE)]
    return min(near, key=lambda each: (each.rounds, each.minutes, _expense(each)))


def _expense(strategy: Strategy) -> float:
    return strategy.mean_wells or strategy.wells or 0 if strategy.cost is None else strategy.cost
