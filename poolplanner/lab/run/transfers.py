"""The pipetting, step by step, in terms that no robot owns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.placement import source_strips
from poolplanner.lab.run.round import Round


class Transfer(NamedTuple):
    """One aliquot, from a sample to a pool (both counted from 0). Every transfer takes a new tip."""

    sample: int
    pool: int


@dataclass(frozen=True)
class Step:
    """One stroke of the pipette: a single transfer, or up to eight side by side.

    `source` and `destination` are the wells under the first channel, which on a partly filled strip may
    hold nothing.
    """

    source: Position
    destination: Position
    transfers: tuple[Transfer, ...]


def transfers(plan: Round) -> Iterator[Transfer]:
    """Every transfer, sample by sample."""
    layout = plan.layout
    samples = np.repeat(np.arange(layout.sample_count), layout.degrees)
    return map(Transfer, samples.tolist(), layout.sample_pools.tolist())


class Steps:
    """A plan's steps in pipetting order, each built when it is asked for.

    Plan files count progress in these steps, so the order is part of the file format: by sample (or by
    source strip, in order of first appearance), then by pool.
    """

    def __init__(self, plan: Round) -> None:
        self._plan = plan
        layout = plan.layout
        self._samples = np.repeat(np.arange(layout.sample_count), layout.degrees)
        self._pools = layout.sample_pools
        self._starts = np.arange(layout.transfer_count + 1)
        if plan.settings.channels > 1:
            self._group_into_strokes()

    def _group_into_strokes(self) -> None:
        plan = self._plan
        source_strip, channel = source_strips(plan.samples)
        numbers: dict[Position, int] = {}
        pool_strip = np.array(
            [numbers.setdefault(self._pool_top(p), len(numbers)) for p in plan.pool_positions]
        )
        stroke = source_strip[self._samples].astype(np.int64) * len(numbers) + pool_strip[self._pools]
        order = np.lexsort((channel[self._samples], stroke))
        self._samples, self._pools = self._samples[order], self._pools[order]
        self._starts = np.append(np.unique(stroke[order], return_index=True)[1], len(order))

    def _pool_top(self, position: Position) -> Position:
        return Position(position.plate, self._plan.pool_format.strip_top(position.well))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Step:
        index = range(len(self))[index]
        span = slice(self._starts[index], self._starts[index + 1])
        moved = tuple(map(Transfer, self._samples[span].tolist(), self._pools[span].tolist()))
        plan = self._plan
        source, destination = plan.samples.positions[moved[0].sample], plan.pool_positions[moved[0].pool]
        if plan.settings.channels > 1:
            source = Position(source.plate, plan.source_format.strip_top(source.well))
            destination = self._pool_top(destination)
        return Step(source, destination, moved)

    def __iter__(self) -> Iterator[Step]:
        return map(self.__getitem__, range(len(self)))

    def samples_text(self, step: Step) -> str:
        return _first_to_last([self._plan.samples.ids[transfer.sample] for transfer in step.transfers])

    def pools_text(self, step: Step) -> str:
        return _first_to_last([self._plan.pool_ids[transfer.pool] for transfer in step.transfers])

    def source_wells(self, step: Step) -> str:
        return self._wells_text(step.source.well, self._plan.source_format)

    def destination_wells(self, step: Step) -> str:
        return self._wells_text(step.destination.well, self._plan.pool_format)

    def _wells_text(self, top: Well, plate: PlateFormat) -> str:
        """B4, or for a stroke the wells under the first and the last tip."""
        bottom = Well(top.row + (self._plan.settings.channels - 1) * plate.channel_pitch, top.column)
        return str(top) if bottom == top else f"{top}–{bottom}"

    def of_sample(self, sample: int) -> list[int]:
        """The numbers, from 0, of the steps that draw from this sample."""
        return (np.searchsorted(self._starts, np.flatnonzero(self._samples == sample), "right") - 1).tolist()


def _first_to_last(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} … {names[-1]}"
