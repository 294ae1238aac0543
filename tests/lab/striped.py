"""Rounds with a stated number of pools for each sample, so that sums can be worked by hand."""

from poolplanner.core.layout import Layout
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.placement import place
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
