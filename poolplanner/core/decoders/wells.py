"""The wells of a batch of runs as one flat list, and the graph between them and the samples in doubt."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from poolplanner.core.compiled import kernel
from poolplanner.core.decoders.estimate import Later
from poolplanner.core.layout import Flags, Floats, Layout
from poolplanner.core.readouts.likelihood import Measured, Singles

Places = NDArray[np.intp]
Unsigned = NDArray[np.uint32]
"""An unsigned index spares a kernel the check for a negative one."""


class Graph(NamedTuple):
    """Candidate j is in wells `links[start[j]:start[j + 1]]`, and well w holds the candidates
    `members[well_start[w]:well_start[w + 1]]`. A run's candidates and wells begin at `run_start`, `run_wells`."""

    start: Unsigned
    links: Unsigned
    well_start: Unsigned
    members: Unsigned
    run_start: Unsigned
    run_wells: Unsigned


@dataclass(frozen=True)
class Wells(Measured):
    """Well w holds `sizes[w]` samples, listed in `members` from `first[w]` on.

    A sample of a run has the *place* run × `sample_count` + sample.
    """

    sample_count: int
    members: Unsigned
    first: Unsigned

    @classmethod
    def of(
        cls,
        layout: Layout,
        readings: Floats,
        replicates: NDArray[np.integer] | None = None,
        later: Later | None = None,
    ) -> "Wells":
        """The wells that hold a sample and have a reading, of runs × pools of `readings` and the `later` ones."""
        count, members = len(readings), layout.members
        repeats = np.ones(layout.pool_count) if replicates is None else np.maximum(replicates, 1)
        columns: list[NDArray[Any]] = [
            np.asarray(readings, np.float64).ravel(),
            np.tile(layout.pool_sizes, count),
            np.tile(repeats.astype(np.int32), count),
            np.repeat(np.arange(count), layout.pool_count),
            np.tile(layout.pool_start[:-1], count),
        ]
        if later is not None:
            sizes, first = later.layout.pool_sizes, later.layout.pool_start[:-1] + len(members)
            more: list[NDArray[Any]] = [later.readings, sizes, np.ones_like(sizes), later.runs, first]
            order = np.argsort(np.concatenate((columns[3], later.runs)), kind="stable")
            columns = [np.concatenate(pair)[order] for pair in zip(columns, more, strict=True)]
            members = np.concatenate((members, later.layout.members))
        if not (read := ~np.isnan(columns[0]) & (columns[1] > 0)).all():
            columns = [column[read] for column in columns]
        values, sizes, counts, runs, first = columns
        listed = members.astype(np.uint32), first.astype(np.uint32)
        return cls(values, sizes.astype(np.int32), counts, runs, count, layout.sample_count, *listed)

    @property
    def shape(self) -> tuple[int, int]:
        return self.run_count, self.sample_count

    @cached_property
    def run_wells(self) -> Places:
        """Where each run's wells begin."""
        return np.searchsorted(self.runs, np.arange(self.run_count + 1))

    def of_runs(self, chosen: Flags) -> "Wells":
        own = chosen[self.runs]
        runs = (np.cumsum(chosen) - 1)[self.runs[own]]
        measured = self.readings[own], self.sizes[own], self.replicates[own], runs, int(chosen.sum())
        return Wells(*measured, self.sample_count, self.members, self.first[own])

    def spread(self, chosen: Flags, values: NDArray[np.floating]) -> Singles:
        """By place, the sum of the `values` of its `chosen` wells."""
        sums = np.zeros(self.run_count * self.sample_count, np.float32)
        _spread(self._listing(chosen), values.astype(np.float32), sums)
        return sums

    def seen(self) -> Flags:
        """Runs × samples: who is in any of these wells."""
        return self.spread(np.ones(len(self.runs), bool), np.ones(len(self.runs))).reshape(self.shape) > 0

    def graph(self, chosen: Flags, places: Places) -> Graph:
        """Between the `chosen` wells and the candidates at these ascending `places`."""
        number = np.zeros(self.run_count * self.sample_count, np.uint32)
        number[places] = np.arange(1, len(places) + 1)
        room = int(self.sizes[chosen].sum()) + 1
        graph = Graph(
            np.zeros(len(places) + 2, np.uint32),
            np.empty(room, np.uint32),
            np.zeros(len(chosen) + 1, np.uint32),
            np.empty(room, np.uint32),
            np.searchsorted(places, np.arange(self.run_count + 1) * self.sample_count).astype(np.uint32),
            self.run_wells.astype(np.uint32),
        )
        _connect(self._listing(chosen), number, graph.start, graph.links, graph.well_start, graph.members)
        used = graph.well_start[-1]
        return graph._replace(start=graph.start[:-1], links=graph.links[:used], members=graph.members[:used])

    def _listing(self, chosen: Flags) -> "_Listing":
        ends = self.first + (self.sizes * chosen).astype(np.uint32)
        return self.first, ends, (self.runs * self.sample_count).astype(np.uint32), self.members


_Listing = tuple[Unsigned, Unsigned, Unsigned, Unsigned]
"""Where each well's members begin and end, the place of its run's first sample, and the members."""


@kernel
def _spread(listing: _Listing, values: Singles, sums: Singles) -> None:
    first, ends, base, members = listing
    for well in range(len(first)):
        place, value = base[well], values[well]
        for entry in range(first[well], ends[well]):
            sums[place + members[entry]] += value


@kernel
def _connect(
    listing: _Listing,
    number: Unsigned,
    start: Unsigned,
    links: Unsigned,
    well_start: Unsigned,
    held: Unsigned,
) -> None:
    """`number` is 1 more than the candidate at each place, or 0."""
    first, ends, base, members = listing
    filled = 0
    for well in range(len(first)):
        for entry in range(first[well], ends[well]):
            candidate = number[base[well] + members[entry]]
            held[filled] = candidate - 1
            filled += candidate > 0
        well_start[well + 1] = filled
    for entry in range(filled):
        start[held[entry] + 2] += 1
    for candidate in range(2, len(start)):
        start[candidate] += start[candidate - 1]
    for well in range(len(first)):
        for entry in range(well_start[well], well_start[well + 1]):
            links[start[held[entry] + 1]] = well
            start[held[entry] + 1] += 1
