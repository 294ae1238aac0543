"""What a round takes at the bench."""

from dataclasses import dataclass

import numpy as np

from poolplanner.core.layout import Layout
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.bench.technique import Workload
from poolplanner.lab.bench.transfers import strips_of
from poolplanner.lab.run.placement import control_count, plates_needed
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.transfers import Steps


@dataclass(frozen=True)
class Effort:
    """Of one round. `wells` counts pools and controls, and `plates` plates or rotors.

    `sample_ul`, `pool_ul` and `dilution` are the largest in the round. Where a second round is planned,
    `sample_ul` leaves an aliquot for it.

    `ct_shift` is the cycles that the dilution adds; None unless the readout is Ct. The costs are None unless
    prices were given.
    """

    wells: int
    plates: int
    transfers: int
    strokes: int
    tips: int
    minutes: int
    sample_ul: float
    pool_ul: float
    dilution: int
    ct_shift: float | None
    cost: float | None
    individual_cost: float | None


def bench_cost(settings: Settings, wells: int, tips: int, plates: int) -> float | None:
    """What these cost with the controls of each plate added, or None if no price was given."""
    return settings.prices.cost(wells + plates * control_count(settings), tips, plates)


def workload(settings: Settings, samples: Samples, layout: Layout) -> Workload:
    """The strokes, tips and time for these placed samples, wherever the pools will stand."""
    dispenses = layout.degrees
    if settings.channels > 1:
        strips, _ = strips_of(samples.positions, plate_format(samples.plate or settings.plate))
        dispenses = np.zeros(strips.max() + 1, np.int32)
        np.maximum.at(dispenses, strips, layout.degrees)
    return settings.technique.workload(dispenses, layout.transfer_count)


def effort(round_: Round) -> Effort:
    settings, layout, work = round_.settings, round_.layout, Steps(round_).workload
    dilution, count, plates = int(layout.pool_sizes.max()), layout.sample_count, len(round_.pool_plates)
    technique = settings.technique
    reserve = technique.volumes.aliquot_ul if round_.number < settings.rounds else 0.0
    return Effort(
        wells=len(round_.well_ids),
        plates=plates,
        transfers=work.transfers,
        strokes=work.strokes,
        tips=work.tips,
        minutes=work.minutes,
        sample_ul=technique.needed_ul(int(layout.degrees.max())) + reserve,
        pool_ul=dilution * settings.volumes.aliquot_ul,
        dilution=dilution,
        ct_shift=settings.assay.model.ct_shift(settings.assay, dilution),
        cost=bench_cost(settings, layout.pool_count, work.tips, plates),
        individual_cost=bench_cost(settings, count, count, plates_needed(count, settings)),
    )
