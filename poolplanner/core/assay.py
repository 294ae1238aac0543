"""What the assay does to a pool, and what the user wants promised."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from poolplanner.core.errors import InputError, require_number
from poolplanner.core.readouts.model import ReadoutModel
from poolplanner.core.readouts.table import MODELS

Readout = str
"""The name under which a readout is stored: a key of `MODELS`."""

Decoder = Literal["bayes", "threshold"]
READOUTS: tuple[Readout, ...] = tuple(MODELS)
DECODERS: tuple[Decoder, ...] = get_args(Decoder)

READOUT_NAMES = {name: model.title for name, model in MODELS.items()}
DECODER_NAMES = {"bayes": "Bayesian", "threshold": "Threshold"}
DEFAULT_SENSITIVITY = {name: model.default_sensitivity for name, model in MODELS.items()}


@dataclass(frozen=True)
class Assay:
    """The model of a run.

    A sample is positive with probability `prevalence` (p). An aliquot reads as positive with probability
    `sensitivity` (S11) if its sample is, and `false_positive` (S01) if it is not.

    A signal is `signal_blank` + `signal_unit` × (count + noise); `signal_noise` is that noise's standard
    deviation, in counts. Blank and unit are None when they are to come from the controls. A positive counts
    as its own strength, whose logarithm has standard deviation `signal_spread`. Above 0, the unit is learnt
    from the run, so a blank will do.

    A positive's own Ct is like those in `ct_history`, or without one, lies between `ct_low` and `ct_high`. A
    well at `ct_limit` is detected 95% of the time, and a cycle multiplies the copies by 1 + `efficiency`. A
    well's Ct has standard deviation `ct_noise`, and from `ct_cutoff` on it is a non-detect: some instruments
    write their last cycle for one.

    A whole Ct or yes/no well reads negative with probability `dropout`, and picks up stray target with
    probability `contamination`.
    """

    prevalence: float = 0.01
    sensitivity: float = 0.95
    false_positive: float = 0.0
    readout: Readout = "count"
    signal_blank: float | None = None
    signal_unit: float | None = None
    signal_noise: float = 0.2
    ct_low: float = 16.0
    ct_high: float = 32.0
    ct_noise: float = 0.3
    ct_cutoff: float = 40.0
    dropout: float = 0.01
    contamination: float = 0.01
    ct_history: tuple[float, ...] = ()
    ct_limit: float = 37.0
    efficiency: float = 1.0
    signal_spread: float = 0.0

    def __post_init__(self) -> None:
        # Forms and JSON hand over a list, and an assay must be hashable.
        object.__setattr__(self, "ct_history", tuple(self.ct_history))
        if self.readout not in READOUTS:
            raise InputError(
                f'The readout must be one of {", ".join(READOUTS)}, not "{self.readout}".', field="readout"
            )
        require_number(self.prevalence, "prevalence", "The prevalence p", 0, 1, open_ends=True)
        require_number(self.sensitivity, "sensitivity", "The sensitivity S11", 0, 1)
        require_number(self.false_positive, "false_positive", "The false-positive rate S01", 0, 1)
        if self.sensitivity <= self.false_positive:
            raise InputError(
                f"The sensitivity S11 ({self.sensitivity:g}) must be above the false-positive rate S01 "
                f"({self.false_positive:g}), or a reading says nothing about who is positive.",
                field="sensitivity",
            )
        require_number(self.dropout, "dropout", "The share of wells that drop out", 0, 0.4)
        require_number(self.contamination, "contamination", "The share of contaminated wells", 0, 0.4)
        self._check_signal()
        self._check_ct()

    def _check_signal(self) -> None:
        require_number(self.signal_noise, "signal_noise", "The signal noise (in counts)", 0, 5)
        if self.signal_blank is not None:
            require_number(self.signal_blank, "signal_blank", "The blank signal", -math.inf)
        if self.signal_unit is not None:
            require_number(self.signal_unit, "signal_unit", "The signal of one positive", 0, open_ends=True)
        require_number(self.signal_spread, "signal_spread", "The spread of the positives' strengths", 0, 3)
        blank_will_do = self.signal_spread > 0 and self.signal_blank is not None
        if (self.signal_blank is None) != (self.signal_unit is None) and not blank_will_do:
            raise InputError(
                "Give both the blank signal and the signal of one positive, or neither to use the controls. "
                "With a signal spread above 0, the blank alone will do.",
                field="signal_blank" if self.signal_blank is None else "signal_unit",
            )

    def _check_ct(self) -> None:
        require_number(self.ct_low, "ct_low", "The Ct of the strongest positives", 1, 60)
        require_number(self.ct_high, "ct_high", "The Ct of the weakest positives", self.ct_low, 60)
        require_number(self.ct_noise, "ct_noise", "The Ct noise", 0, 5)
        require_number(self.ct_cutoff, "ct_cutoff", "The Ct cutoff", self.ct_low, 100, open_ends=True)
        require_number(self.ct_limit, "ct_limit", "The Ct at the limit of detection", 10, 60)
        require_number(
            self.efficiency, "efficiency", "The PCR efficiency (1 is a perfect doubling)", 0.5, 1.2
        )
        for ct in self.ct_history:
            require_number(ct, "ct_history", "A past positive's Ct", 1, 60)

    @property
    def model(self) -> ReadoutModel:
        return MODELS[self.readout]

    @property
    def adds_up(self) -> bool:
        """Whether a reading counts the positive aliquots, as the theorem and the threshold decoder need."""
        return self.model.adds_up(self)

    @property
    def readings_name(self) -> str:
        """The kind of readings, as a sentence names it."""
        unequal = "signal_spread" in self.model.inputs and self.signal_spread > 0
        return "signals of unequal strength" if unequal else f"the {self.readout} readout"

    @property
    def read_rate(self) -> float:
        """p_S: the chance that a random aliquot reads as positive."""
        return self.false_positive + self.prevalence * (self.sensitivity - self.false_positive)

    def detects(self, ct: float) -> bool:
        """Whether a Ct, as an instrument gives it, shows target."""
        return 0 < ct < self.ct_cutoff

    def require_decoder(self, decoder: str) -> None:
        """Refuse a decoder that does not exist or does not cover this readout."""
        if decoder not in DECODERS:
            raise InputError(f'The decoder must be bayes or threshold, not "{decoder}".', field="decoder")
        if decoder == "threshold" and not self.adds_up:
            raise InputError(
                f"The threshold decoder needs readings that add up (count or signal), so it does not cover "
                f"{self.readings_name}. Use the Bayesian decoder.",
                field="decoder",
            )


@dataclass(frozen=True)
class Goal:
    """At most 2 × `epsilon` (ε) wrong calls per true positive, in all but a share `delta` (δ) of runs."""

    epsilon: float = 0.1
    delta: float = 0.05

    def __post_init__(self) -> None:
        require_number(self.epsilon, "epsilon", "The error tolerance epsilon (ε)", 0, 1, open_ends=True)
        require_number(self.delta, "delta", "The accepted risk delta (δ)", 0, 1, open_ends=True)

    def allowed_errors(self, positives: int) -> int:
        """The most wrong calls that a run with so many true positives may have."""
        return math.floor(2 * self.epsilon * positives + 1e-9)
