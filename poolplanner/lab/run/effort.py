"""What a plan takes at the bench."""

import math
from dataclasses import dataclass

from poolplanner.lab.run.placement import plate_controls, plates_needed
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.transfers import Steps

# Planning figures for work by hand, with a tip change on every stroke.
SECONDS_PER_STROKE = {1: 8, 8: 12}


@dataclass(frozen=True)
class Effort:
    """`wells` counts pools and controls. `sample_ul`, `pool_ul` and `dilution` are the largest in the plan.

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
    return settings.prices.cost(wells + plates * len(plate_controls(settings)), tips, plates)


def effort(plan: Round) -> Effort:
    settings, layout = plan.settings, plan.layout
    strokes, dilution = len(Steps(plan)), int(layout.pool_sizes.max())
    wells, plates = len(plan.well_ids), len(plan.pool_plates)
    count = layout.sample_count
    return Effort(
        wells=wells,
        plates=plates,
        transfers=layout.transfer_count,
        strokes=strokes,
        tips=layout.transfer_count,
        minutes=math.ceil(strokes * SECONDS_PER_STROKE[settings.channels] / 60),
        sample_ul=settings.volumes.needed_ul(int(layout.degrees.max())),
        pool_ul=dilution * settings.volumes.aliquot_ul,
        dilution=dilution,
        ct_shift=math.log2(dilution) if settings.assay.readout == "ct" else None,
        cost=bench_cost(settings, layout.pool_count, layout.transfer_count, plates),
        individual_cost=bench_cost(settings, count, count, plates_needed(count, settings)),
    )
