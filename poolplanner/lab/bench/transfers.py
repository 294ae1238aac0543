"""The pipetting, stroke by stroke, in terms that no robot owns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from poolplanner.core.layout import Indices, Layout
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.technique import Technique, Workload
from poolplanner.lab.bench.tips import Draw
from poolplanner.lab.bench.wells import Position


class Transfer(NamedTuple):
    """One aliquot, from a sample to a pool (both counted from 0)."""

    sample: int
    pool: int


@dataclass(frozen=True)
class Pipetting:
    """What goes where, and how. `sources` has each sample's well, and `destinations` each pool's."""

    layout: Layout
    technique: Technique
    sources: Sequence[Position]
    source_format: PlateFormat
    destinations: Sequence[Position]
    pool_format: PlateFormat

    @property
    def degree(self) -> int:
        return int(self.layout.degrees.max())

    @property
    def draw(self) -> Draw:
        return self.technique.draw(self.degree)

    def transfers(self) -> Iterator[Transfer]:
        """Every transfer, sample by sample."""
        layout = self.layout
        samples = np.repeat(np.arange(layout.sample_count), layout.degrees)
        return map(Transfer, samples.tolist(), layout.sample_pools.tolist())


@dataclass(frozen=True)
class Step:
    """One stroke of the pipette: a single transfer, or up to eight side by side.

    `source` and `destination` are the wells under the first channel, which on a partly filled strip may
    hold nothing. A step that takes a new tip draws `draw_ul`; any other goes on with what is in the tip.
    `left_in_tip` counts the dispenses that the tip has still to make after this one.
    """

    source: Position
    destination: Position
    transfers: tuple[Transfer, ...]
    draw_ul: float
    left_in_tip: int

    @property
    def new_tip(self) -> bool:
        return self.draw_ul > 0


def strips_of(positions: Sequence[Position], plate: PlateFormat) -> tuple[Indices, Indices]:
    """The number of the 8-channel strip that each well is in, by first appearance, and the channel over it."""
    numbers: dict[tuple[str, object], int] = {}
    strips = [numbers.setdefault((p.plate, plate.strip_top(p.well)), len(numbers)) for p in positions]
    return np.array(strips, np.int32), np.array([plate.channel(p.well) for p in positions], np.int32)


class Strokes:
    """The steps in pipetting order, each built when it is asked for.

    Plan files count progress in these steps, so the order is part of the file format: by sample (or by
    source strip, in order of first appearance), then by pool.
    """

    def __init__(self, pipetting: Pipetting, draw: Draw | None = None) -> None:
        """A robot passes its own `draw`."""
        self.pipetting, self.draw = pipetting, draw or pipetting.draw
        layout = pipetting.layout
        self._samples = np.repeat(np.arange(layout.sample_count), layout.degrees)
        self._pools = layout.sample_pools
        self._starts = np.arange(layout.transfer_count + 1)
        # The sample or strip that each step draws from.
        self._owners = self._group_into_strokes() if pipetting.technique.channels > 1 else self._samples
        self._dispenses = np.bincount(self._owners)
        self._ends = np.cumsum(self._dispenses)

    def _group_into_strokes(self) -> Indices:
        work = self.pipetting
        source_strip, channel = strips_of(work.sources, work.source_format)
        pool_strip, _ = strips_of(work.destinations, work.pool_format)
        stroke = source_strip[self._samples].astype(np.int64) * len(pool_strip) + pool_strip[self._pools]
        order = np.lexsort((channel[self._samples], stroke))
        self._samples, self._pools = self._samples[order], self._pools[order]
        self._starts = np.append(np.unique(stroke[order], return_index=True)[1], len(order))
        return source_strip[self._samples[self._starts[:-1]]]

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Step:
        index, work = range(len(self))[index], self.pipetting
        span = slice(self._starts[index], self._starts[index + 1])
        moved = tuple(map(Transfer, self._samples[span].tolist(), self._pools[span].tolist()))
        source, destination = work.sources[moved[0].sample], work.destinations[moved[0].pool]
        if work.technique.channels > 1:
            source = Position(source.plate, work.source_format.strip_top(source.well))
            destination = Position(destination.plate, work.pool_format.strip_top(destination.well))
        owner = self._owners[index]
        to_go = int(self._ends[owner]) - index
        made = (int(self._dispenses[owner]) - to_go) % self.draw.aliquots
        in_tip = min(to_go, self.draw.aliquots - made)
        return Step(source, destination, moved, 0.0 if made else self.draw.volume_ul(in_tip), in_tip - 1)

    def __iter__(self) -> Iterator[Step]:
        return map(self.__getitem__, range(len(self)))

    def by_tip(self) -> Iterator[list[Step]]:
        """The steps that each tip makes."""
        steps = iter(self)
        for first in steps:
            yield [first, *(next(steps) for _ in range(first.left_in_tip))]

    def of_sample(self, sample: int) -> list[int]:
        """The numbers, from 0, of the steps that draw from this sample."""
        return (np.searchsorted(self._starts, np.flatnonzero(self._samples == sample), "right") - 1).tolist()

    def last_steps(self) -> tuple[Indices, Indices]:
        """The number, from 0, of the last step that draws from each sample and that fills each pool, or -1."""
        layout, numbers = self.pipetting.layout, np.repeat(np.arange(len(self)), np.diff(self._starts))
        samples, pools = np.full(layout.sample_count, -1, np.int32), np.full(layout.pool_count, -1, np.int32)
        np.maximum.at(samples, self._samples, numbers)
        np.maximum.at(pools, self._pools, numbers)
        return samples, pools

    @property
    def workload(self) -> Workload:
        return self.pipetting.technique.workload(self._dispenses, len(self._samples), self.draw)

    @property
    def fewest_tips(self) -> int:
        """The tips that one draw from each sample would take."""
        return int(np.count_nonzero(self._dispenses)) * self.pipetting.technique.channels

    def impossible_stroke(self) -> Step | None:
        """The first stroke, if any, that the pipette cannot make as listed.

        All its tips draw at once and stay in line, so a stroke takes every sample of its strip along.
        """
        work = self.pipetting
        if work.technique.channels == 1:
            return None
        strips, channels = strips_of(work.sources, work.source_format)
        crossed = channels[self._samples] != strips_of(work.destinations, work.pool_format)[1][self._pools]
        faulty = np.logical_or.reduceat(crossed, self._starts[:-1])
        faulty |= np.diff(self._starts) != np.bincount(strips)[self._owners]
        return self[int(faulty.argmax())] if faulty.any() else None

    def partial_sources(self) -> list[Position]:
        """The strips, by their first wells, in which a channel finds no sample."""
        partial = np.flatnonzero(np.diff(self._starts) < self.pipetting.technique.channels)
        return list(dict.fromkeys(self[index].source for index in partial.tolist()))
