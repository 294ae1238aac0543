"""Rounds with a stated number of pools for each sample, so that sums can be worked by hand."""

from poolplanner.core.layout import Layout
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.placement import place
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.retest import retest_round
from poolplanner.lab.run.routine import repeated_round
from poolplanner.lab.run.samples import Samples


def striped(samples, pools, degree, **inputs):
    """Each sample, or strip of eight, goes into the `degree` pools that follow those of the one before."""
    settings = settings_from(inputs)
    samples = Samples.numbered(samples) if isinstance(samples, int) else samples
    width = settings.channels
    members = [sample for sample in range(len(samples)) for _ in range(degree)]
    homes = [
        (sample // width * degree + turn) * width % pools + sample % width
        for sample in range(len(samples))
        for turn in range(degree)
    ]
    layout = Layout.from_pairs(len(samples), pools, members, homes)
    return place(settings, samples.placed(settings.plate, width), layout).first


def later_round(pools, **inputs):
    """A second round of 192 samples, with these of them in each of its pools."""
    pairs = [(sample, pool) for pool, samples in enumerate(pools) for sample in samples]
    layout = Layout.from_pairs(192, len(pools), *zip(*pairs, strict=True))
    return retest_round(Plan((striped(192, 24, 2, **inputs),)), layout)


def with_empty_places(**inputs):
    """A layout for 32 samples on a day with 19: row C, column 2 and two wells of the last column are empty."""
    template = Plan((striped(32, 16, 2, **inputs),))
    places = [place for place in range(30) if place % 8 != 2 and place // 8 != 1]
    return repeated_round(template.first, template.samples.subset(places), places, Identity(), template.id)
