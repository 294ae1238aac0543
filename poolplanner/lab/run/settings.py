"""Everything that the user decides before a plan is made."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from poolplanner.core.assay import Assay, Decoder, Goal
from poolplanner.core.errors import InputError, require_choice, require_number
from poolplanner.core.procedure import STRATEGIES, StrategyName
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.plates import CHANNELS, pool_format
from poolplanner.lab.bench.technique import Technique
from poolplanner.lab.bench.tips import TIPS, Tips
from poolplanner.lab.bench.volumes import Volumes
from poolplanner.lab.run.panel import Panel


@dataclass(frozen=True)
class Prices:
    """What one assayed well, one tip and one plate cost, in any one currency."""

    well: float = 0.0
    tip: float = 0.0
    plate: float = 0.0

    def __post_init__(self) -> None:
        for name in ("well", "tip", "plate"):
            require_number(getattr(self, name), f"price_{name}", f"The price of a {name}", 0)

    def cost(self, wells: float, tips: float, plates: float) -> float | None:
        """The total, or None if no price was given."""
        if self == Prices():
            return None
        return wells * self.well + tips * self.tip + plates * self.plate


@dataclass(frozen=True)
class Settings:
    """`pools` is how the number of pools is chosen, or that number. `plate` is the wells of a pool plate,
    or the tubes of a rotor.

    With 2 `rounds` the promise is kept after a planned retest. `max_minutes` is the longest that pipetting
    the first round may take. `control_wells` pins the controls of every plate; without it they are drawn.
    """

    assay: Assay = field(default_factory=Assay)
    goal: Goal = field(default_factory=Goal)
    decoder: Decoder = "bayes"
    pools: Literal["validated", "theorem"] | int = "validated"
    max_pool_size: int = 32
    plate: int = 96
    channels: int = 1
    controls: bool = True
    volumes: Volumes = field(default_factory=Volumes)
    prices: Prices = field(default_factory=Prices)
    seed: int = 1
    strategy: StrategyName = "regular"
    rounds: int = 1
    max_minutes: float | None = None
    tips: Tips = "per-transfer"
    panel: Panel = field(default_factory=Panel)
    control_wells: tuple[str, ...] = ()
    equipment: Equipment = field(default_factory=Equipment)
    # Not the user's choice but the search's: how small a doubt the planned retest spends a well on.
    retest_care: float = field(default=1.0, compare=False)

    def __post_init__(self) -> None:
        self.assay.require_decoder(self.decoder)
        require_number(self.max_pool_size, "max_pool_size", "The largest pool size", 1)
        require_number(self.seed, "seed", "The seed", 0)
        require_choice(self.strategy, "strategy", "The strategy", STRATEGIES)
        require_choice(self.rounds, "rounds", "The number of planned rounds", (1, 2))
        require_number(self.retest_care, "retest_care", "The care of the retest", 0.01, 100)
        require_choice(self.tips, "tips", "The use of tips", TIPS)
        if self.max_minutes is not None:
            require_number(self.max_minutes, "max_minutes", "The time budget (minutes)", 0, open_ends=True)
        if self.channels not in (1, CHANNELS):
            raise InputError(f"A pipette has 1 or 8 channels, not {self.channels}.", field="channels")
        pool_format(self.plate).require_channels(self.channels)
        self.technique.check()
        if isinstance(self.pools, int):
            require_number(self.pools, "pools", "The number of pools", 1)
        elif self.pools not in ("validated", "theorem"):
            raise InputError(
                f'Pools must be validated, theorem or a whole number, not "{self.pools}".', field="pools"
            )

    @cached_property
    def technique(self) -> Technique:
        return Technique(self.volumes, self.tips, self.channels, self.equipment)

    @property
    def pool_size_limit(self) -> int:
        """The user's limit on Γ, or what fits in a well if that is less."""
        return min(self.max_pool_size, self.volumes.largest_pool)
