"""A well reads a blank, plus the strengths of its positives, plus noise."""

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.layout import Floats
from poolplanner.core.readouts.equal import aliquot_departures, equal_likelihood, wrong_well
from poolplanner.core.readouts.likelihood import WRONG_WELL, Departure, Likelihood, Measured, bell
from poolplanner.core.readouts.model import Contents, ReadoutModel
from poolplanner.core.readouts.strengths import LEAST_NOISE, PIPETTING, stated_scale, strength_likelihood

if TYPE_CHECKING:
    from poolplanner.core.assay import Assay

_STEPS_PER_NOISE = 12


class Signal(ReadoutModel):
    """On the decoder's scale the blank is 0 and a typical positive is 1.

    Where positives differ in strength, the decoder finds the typical one itself, so any unit will do.
    """

    name = "signal"
    title = "Signal"
    hint = "the well's signal, as the instrument gives it"
    inputs = ("signal_blank", "signal_unit", "signal_noise", "signal_spread")
    control_levels = (0, 1, 2, 4)
    needs_calibration = True

    def adds_up(self, assay: "Assay") -> bool:
        return assay.signal_spread == 0

    def draw_loads(self, assay: "Assay", count: int, rng: np.random.Generator) -> Floats:
        return rng.lognormal(0, assay.signal_spread, count)

    def measure(self, assay: "Assay", wells: Contents, rng: np.random.Generator) -> Floats:
        noise = rng.normal(0, assay.signal_noise, wells.load.shape) / np.sqrt(wells.replicates)
        return np.asarray(wells.load + self.stray_load(assay, wells.stray, rng) + noise)

    def likelihood(self, assay: "Assay", wells: Measured) -> Likelihood:
        if assay.signal_spread > 0:
            return strength_likelihood(assay, wells)
        noise = np.maximum(assay.signal_noise / np.sqrt(wells.replicates), LEAST_NOISE)
        step = noise / _STEPS_PER_NOISE
        steps = np.rint(wells.readings.clip(-10 * noise, wells.sizes + 10 * noise) / step).astype(np.int64)
        signals = steps * step

        def by_reads(chosen: NDArray[np.intp], reads: NDArray[np.int64]) -> tuple[Floats, Floats]:
            sound = bell(signals[chosen, None] - reads, noise[chosen, None])
            return (1 - WRONG_WELL) * sound, wrong_well(signals[chosen])

        kinds = (steps - steps.min(initial=0)) * int(wells.replicates.max(initial=1)) + wells.replicates - 1
        most = math.ceil((signals + 7 * noise).max(initial=0))
        return equal_likelihood(assay, wells, kinds, most, by_reads)

    def departures(self, assay: "Assay", pool_size: float) -> list[Departure]:
        if assay.signal_spread > 0:
            noisier = [partial(strength_likelihood, assay, scatter=times * PIPETTING) for times in (3.5, 7)]
            return [*aliquot_departures(assay, pool_size), Departure("signal_noise", tuple(noisier))]

        def unequal(spread: float, wells: Measured) -> Likelihood:
            # With a scale of its own it would also gain from readings that are quieter than stated.
            return strength_likelihood(
                replace(assay, signal_spread=spread), wells, stated_scale(assay, wells)
            )

        noises = (min(times * max(assay.signal_noise, LEAST_NOISE), 5) for times in (1.7, 3))
        noisier = [partial(self.likelihood, replace(assay, signal_noise=noise)) for noise in noises]
        return [
            *aliquot_departures(assay, pool_size),
            Departure("signal_noise", tuple(noisier)),
            Departure("signal_spread", (partial(unequal, 0.35), partial(unequal, 0.8))),
        ]
