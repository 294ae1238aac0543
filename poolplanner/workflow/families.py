"""The layouts that a lab's pipette, volumes and time allow."""

from bisect import bisect_right
from dataclasses import replace

from poolplanner.core.designs.family import Family
from poolplanner.core.limits import MAX_TRANSFERS
from poolplanner.core.search.own_wells import own_wells_needed
from poolplanner.lab.run.placement import source_strips
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings


def family_for(settings: Settings, samples: Samples) -> Family:
    """For these placed samples."""
    procedure = procedure_for(settings, samples)
    degree = procedure.max_aliquots
    if degree is not None and settings.rounds == 2:
        degree = max(1, degree - 1)  # The retest needs an aliquot too.
    family = Family.single_channel(len(samples), settings.pool_size_limit, degree, settings.seed)
    if settings.channels > 1:
        strips, channel_of = source_strips(samples)
        family = replace(family, strips=strips, channel_of=channel_of, channels=settings.channels)
    family = replace(family, strategy=settings.strategy)
    if procedure.risks is not None and settings.decoder == "bayes":
        family = replace(family, risks=procedure.risks, own_wells=own_wells_needed(procedure))
    if settings.max_minutes is None or settings.strategy != "regular":
        return family
    strokes = range(family.own_strips + 1, MAX_TRANSFERS)
    fitting = bisect_right(
        strokes, settings.max_minutes, key=lambda count: minutes_of(settings, family, count)
    )
    return replace(family, max_strokes=family.own_strips + fitting)


def minutes_of(settings: Settings, family: Family, strokes: int) -> int:
    """The time that a layout of this family with so many strokes takes to pipette."""
    return settings.technique.workload(family.dispenses(strokes)).minutes
