"""One way of testing the samples, as a line of the comparison."""

from dataclasses import dataclass
from typing import Literal

from poolplanner.core.assay import Goal
from poolplanner.core.outcome import Outcome

StrategyKey = Literal["individual", "dorfman", "theorem", "threshold", "bayes", "single_channel", "own"]

STRATEGY_NAMES = {
    "individual": "Individual testing",
    "dorfman": "Dorfman (two rounds)",
    "theorem": "The theorem",
    "threshold": "Validated threshold",
    "bayes": "Validated Bayesian",
    "single_channel": "Bayesian, single channel",
    "own": "Your own pools",
}


@dataclass(frozen=True)
class Strategy:
    """`wells` leaves out the controls, and is an average for Dorfman testing.

    It is None where the strategy cannot be used, and `note` then says why. `success` is None where it was
    not simulated, and `cost` where no prices were given.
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

    @property
    def name(self) -> str:
        return STRATEGY_NAMES[self.key]

    def keeps_promise(self, goal: Goal) -> bool:
        return self.success is not None and self.success.lower >= 1 - goal.delta


@dataclass(frozen=True)
class Comparison:
    """The strategies side by side, and a sentence or two on which one wins."""

    strategies: tuple[Strategy, ...]
    verdict: str
