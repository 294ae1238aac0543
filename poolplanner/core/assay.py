"""What the assay does to a pool, and what the user wants promised."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from poolplanner.core.errors import InputError, require_number

Readout = Literal["count", "signal", "ct", "binary"]
Decoder = Literal["bayes", "threshold"]
READOUTS: tuple[Readout, ...] = get_args(Readout)
DECODERS: tuple[Decoder, ...] = get_args(Decoder)

READOUT_NAMES = {"count": "Count", "signal": "Signal", "ct": "qPCR Ct", "binary": "Yes/no"}
DECODER_NAMES = {"bayes": "Bayesian", "threshold": "Threshold"}

# Ct and yes/no assays fail by whole wells, which `dropout` covers, more than by single aliquots.
DEFAULT_SENSITIVITY = {"count": 0.95, "signal": 0.95, "ct": 1.0, "binary": 1.0}


@dataclass(frozen=True)
class Assay:
    """The model of a run.

    A sample is positive with probability `prevalence` (p). An aliquot reads as positive with probability
    `sensitivity` (S11) if its sample is, and `false_positive` (S01) if it is not.

    A signal is `signal_blank` + `signal_unit` × (count + noise); `signal_noise` is that noise's standard
    deviation, in counts. Blank and unit are None when they are to come from the controls.

    A positive's own Ct lies between `ct_low` and `ct_high`. A well's Ct has standard deviation `ct_noise`,
    and from `ct_cutoff` on it is a non-detect: some instruments write their last cycle for one.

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

    def __post_init__(self) -> None:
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
        if (self.signal_blank is None) != (self.signal_unit is None):
            raise InputError(
                "Give both the blank signal and the signal of one positive, or neither to use the controls.",
                field="signal_blank" if self.signal_blank is None else "signal_unit",
            )

    def _check_ct(self) -> None:
        require_number(self.ct_low, "ct_low", "The Ct of the strongest positives", 1, 60)
        require_number(self.ct_high, "ct_high", "The Ct of the weakest positives", self.ct_low, 60)
        require_number(self.ct_noise, "ct_noise", "The Ct noise", 0, 5)
        require_number(self.ct_cutoff, "ct_cutoff", "The Ct cutoff", self.ct_low, 100, open_ends=True)

    @property
    def adds_up(self) -> bool:
        """Whether a reading is a sum over the aliquots, as the theorem and the threshold decoder need."""
        return self.readout in ("count", "signal")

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
                f"the {self.readout} readout. Use the Bayesian decoder.",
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
