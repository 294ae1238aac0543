"""Which sample goes into which pool."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Layout:
    """A sparse pools × samples incidence: pool a holds `members[pool_start[a]:pool_start[a + 1]]`, ascending.

    A sample is listed twice in a pool only in the paper's multi-edge designs, which are never pipetted.
    """

    sample_count: int
    pool_start: Indices
    members: Indices

    @classmethod
    def from_pairs(cls, sample_count: int, pool_count: int, samples: ArrayLike, pools: ArrayLike) -> "Layout":
        """The layout that puts `samples[j]` into `pools[j]`, for every j."""
        sample_of, pool_of = np.asarray(samples, np.int64), np.asarray(pools, np.int64)
        members = np.sort(pool_of * sample_count + sample_of) % sample_count
        return cls(sample_count, _starts(pool_of, pool_count), members.astype(np.int32))

    @classmethod
    def from_pools(cls, sample_count: int, pools: Sequence[Sequence[int]]) -> "Layout":
        """The layout whose pools hold these samples."""
        numbers = np.repeat(np.arange(len(pools)), np.fromiter(map(len, pools), np.intp, len(pools)))
        return cls.from_pairs(sample_count, len(pools), list(chain.from_iterable(pools)), numbers)

    @classmethod
    def stacked(cls, layouts: Sequence["Layout"]) -> "Layout":
        """The pools of several layouts of the same samples, one layout after the other."""
        if len(layouts) == 1:
            return layouts[0]
        ends = np.cumsum(np.concatenate([[0], *(layout.pool_sizes for layout in layouts)]))
        members = np.concatenate([layout.members for layout in layouts])
        return cls(layouts[0].sample_count, ends.astype(np.int32), members)

    @classmethod
    def individual(cls, sample_count: int) -> "Layout":
        """Every sample in a well of its own."""
        return cls.from_pairs(sample_count, sample_count, np.arange(sample_count), np.arange(sample_count))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Layout)
            and self.sample_count == other.sample_count
            and np.array_equal(self.pool_start, other.pool_start)
            and np.array_equal(self.members, other.members)
        )

    @property
    def pool_count(self) -> int:
        return len(self.pool_start) - 1

    @property
    def transfer_count(self) -> int:
        return len(self.members)

    @cached_property
    def pool_sizes(self) -> Indices:
        """Γ of each pool."""
        return np.diff(self.pool_start)

    @cached_property
    def degrees(self) -> Indices:
        """Δ of each sample: how many aliquots are taken from it."""
        return np.diff(self.sample_start)

    @cached_property
    def member_pools(self) -> Indices:
        """The pool that each entry of `members` belongs to."""
        return np.repeat(np.arange(self.pool_count, dtype=np.int32), self.pool_sizes)

    @cached_property
    def sample_start(self) -> Indices:
        """Where each sample's pools begin in `sample_pools`."""
        return _starts(self.members, self.sample_count)

    @cached_property
    def sample_pools(self) -> Indices:
        """The pools of sample 0, then those of sample 1, and so on."""
        return self.member_pools[np.argsort(self.members, kind="stable")]

    @cached_property
    def pools_by_sample(self) -> NDArray[np.int64]:
        """Each sample's pools as a row, filled up with at least one −1."""
        rows = np.full((self.sample_count, int(self.degrees.max()) + 1), -1, np.int64)
        rows[np.arange(rows.shape[1]) < self.degrees[:, None]] = self.sample_pools
        return rows

    def samples_in(self, pool: int) -> Indices:
        return self.members[self.pool_start[pool] : self.pool_start[pool + 1]]

    def pools_of(self, sample: int) -> Indices:
        return self.sample_pools[self.sample_start[sample] : self.sample_start[sample + 1]]

    def transfers_of(self, samples: NDArray[np.integer]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each transfer of these samples: its sample's place in `samples`, and its own in `sample_pools`."""
        degrees = self.degrees[samples]
        owners = np.repeat(np.arange(len(samples)), degrees)
        skipped = self.sample_start[samples] - (np.cumsum(degrees) - degrees)
        return owners, np.arange(len(owners)) + skipped[owners]

    def twin_groups(self, read: Flags | None = None) -> NDArray[np.intp]:
        """A group number per sample, shared by the samples that are in the same pools (of those `read`)."""
        return self._twins_in_all_pools if read is None or read.all() else self._twins_in(read)

    @cached_property
    def _twins_in_all_pools(self) -> NDArray[np.intp]:
        return self._twins_in(np.ones(self.pool_count, bool))

    def _twins_in(self, read: Flags) -> NDArray[np.intp]:
        # Sums of random 64-bit keys differ for different sets of pools, but for a chance of 2⁻⁶⁴ a pair.
        keys = np.random.default_rng(0).integers(0, 2**64, self.pool_count, np.uint64)
        keys[~read] = 0
        signatures = np.zeros(self.sample_count, np.uint64)
        np.add.at(signatures, self.members, keys[self.member_pools])
        return np.unique(signatures, return_inverse=True)[1]

    def renumbered(self, places: NDArray[np.integer], sample_count: int) -> "Layout":
        """The same pools among `sample_count` samples, of which this layout's sample i is number `places[i]`."""
        return Layout.from_pairs(sample_count, self.pool_count, places[self.members], self.member_pools)

    def without_empty_pools(self) -> "Layout":
        return Layout(self.sample_count, np.unique(self.pool_start), self.members)

    def pool_sums(self, values: NDArray[np.generic]) -> Floats:
        """For runs × samples of `values`, runs × pools of their sums."""
        return np.asarray(self._incidence @ values.T.astype(np.float64)).T

    def sample_sums(self, values: NDArray[np.generic]) -> Floats:
        """For runs × pools of `values`, runs × samples of their sums over each sample's pools."""
        return np.asarray(self._incidence.T @ values.T.astype(np.float64)).T

    def unseen(self, read: Flags) -> Flags:
        """For runs × pools of whether there is a reading, runs × samples of whether none of its pools has."""
        return np.tile(self.degrees == 0, (len(read), 1)) if read.all() else self.sample_sums(read) == 0

    @cached_property
    def _incidence(self) -> "csr_matrix":
        return self.matrix().astype(np.float64)

    def matrix(self) -> "csr_matrix":
        """A new scipy sparse matrix, pools × samples, of aliquot counts."""
        from scipy.sparse import csr_matrix  # Slow to import, and the window opens without it.

        ones = np.ones(self.transfer_count, np.int64)
        return csr_matrix((ones, (self.member_pools, self.members)), (self.pool_count, self.sample_count))


def _starts(owners: NDArray[np.integer], owner_count: int) -> Indices:
    return np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=owner_count)))).astype(np.int32)
