"""Saying what would do, when no plan fits the time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from poolplanner.core.errors import InputError, NoPlanError, Remedy
from poolplanner.core.layout import Layout
from poolplanner.core.progress import Progress, part
from poolplanner.core.search.finding import find_layout, within_reach
from poolplanner.lab.bench.plates import CHANNELS
from poolplanner.lab.run.effort import workload
from poolplanner.lab.run.procedure import procedure_for
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.words import counted
from poolplanner.workflow.families import family_for, minutes_of

_DEGREES = (1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 12, 16, 24, 32)
# What can be changed to save time, the least trouble first.
_SAVINGS: dict[str, dict[str, Any]] = {
    "one tip per sample": {"tips": "per-sample"},
    "two rounds": {"rounds": 2},
    "8 channels": {"channels": CHANNELS},
    "two rounds and one tip per sample": {"rounds": 2, "tips": "per-sample"},
    "8 channels and one tip per sample": {"channels": CHANNELS, "tips": "per-sample"},
    "8 channels and two rounds": {"channels": CHANNELS, "rounds": 2},
    "8 channels, two rounds and one tip per sample": {
        "channels": CHANNELS,
        "rounds": 2,
        "tips": "per-sample",
    },
}


def budgets(settings: Settings, samples: Samples) -> list[int]:
    """The minutes that it takes to put each sample into one pool, and into more and more."""
    family = family_for(settings, samples)
    strokes = (round(degree * family.pooled_count) + family.own_strips for degree in _DEGREES)
    return sorted({minutes_of(settings, family, count) for count in strokes})


def require_in_time(settings: Settings, samples: Samples, layout: Layout) -> None:
    """Refuse a layout that was not the search's to choose, if it takes too long."""
    if settings.max_minutes is None:
        return
    work = workload(settings, samples, layout)
    if work.minutes > settings.max_minutes:
        savings = ["8 channels"] if settings.channels == 1 else []
        if settings.tips == "per-transfer" and layout.degrees.max() > 1:
            savings.append("one tip per sample")
        quicker = f" It is quicker with {' or with '.join(savings)}." if savings else ""
        raise NoPlanError(
            f"This layout takes {counted(work.minutes, 'minute')} to pipette ({counted(work.strokes, 'stroke')}), "
            f"more than the {settings.max_minutes:g} allowed.{quicker}",
            field="max_minutes",
            remedies=[_more_time(work.minutes)],
        )


def over_budget(settings: Settings, samples: Samples, progress: Progress) -> NoPlanError | None:
    """For a search that found nothing: what would fit. None if time is not what stands in the way."""
    assert settings.max_minutes is not None
    stage = part(progress, 0.6, 1, "Looking for what would fit")
    if (quickest := _quickest(settings, samples, part(stage, 0, 0.7))) is None:
        return None
    minutes, wells = quickest
    savings = list(_savings(settings, samples, part(stage, 0.7, 1)))
    ways = "; or with ".join(savings)
    otherwise = f" The time you have would do with {ways}." if savings else ""
    return NoPlanError(
        f"No plan keeps the promise in {settings.max_minutes:g} minutes of pipetting. One does in "
        f"{counted(minutes, 'minute')}, with about {counted(wells, 'well')}; more time saves wells.{otherwise}",
        field="max_minutes",
        remedies=[_more_time(minutes), *((f"Use {words}", _SAVINGS[words]) for words in savings)],
    )


def _quickest(settings: Settings, samples: Samples, progress: Progress) -> tuple[int, int] | None:
    """The least budget that the search meets, and the mean wells of its plan."""
    procedure = procedure_for(settings, samples)
    for minutes in budgets(settings, samples):
        if minutes > (settings.max_minutes or 0):
            family = family_for(replace(settings, max_minutes=minutes), samples)
            if within_reach(family, procedure, progress) and (
                found := find_layout(family, procedure, progress)
            ):
                return minutes, round(found.validation.mean_wells or 0)
    return None


def _savings(settings: Settings, samples: Samples, progress: Progress) -> Iterator[str]:
    """The changes with which a plan fits, without those that only add to one that is enough."""
    enough: list[dict[str, Any]] = []
    for words, changes in _SAVINGS.items():
        is_new = all(getattr(settings, name) != value for name, value in changes.items())
        if is_new and not any(fewer.items() <= changes.items() for fewer in enough):
            # Not every plate or rack can be reached with 8 channels.
            with suppress(InputError):
                other = replace(settings, **changes)
                family = family_for(other, samples.placed_for(other))
                if within_reach(family, procedure_for(other, samples), progress):
                    enough.append(changes)
                    yield words


def _more_time(minutes: int) -> Remedy:
    return f"Allow {counted(minutes, 'minute')}", {"max_minutes": minutes}
