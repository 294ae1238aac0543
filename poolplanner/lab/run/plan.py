"""The whole of a run as a value: its rounds, the evidence for its layout, and its history."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from poolplanner.core.assay import Assay
from poolplanner.core.bound import least_threshold_pools, theorem_pools
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.core.outcome import Outcome, Study
from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.controls import Control
from poolplanner.lab.run.entries import Entry
from poolplanner.lab.run.history import Event
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import Comparison
from poolplanner.words import counted

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


@dataclass(frozen=True, repr=False)
class Plan:
    """A plan never changes: each step of the work returns a new one.

    Its id, samples and layout are those of its first round. `validation` is the simulation of that very
    layout on fresh random numbers. `own_design` marks a layout that the user brought. `template` is the
    plan that this one repeats, where this one leaves places empty or was simulated anew.
    """

    rounds: tuple[Round, ...]
    validation: Outcome | None = None
    study: Study | None = None
    comparison: Comparison | None = None
    own_design: bool = False
    template: "Plan | None" = None
    history: tuple[Event, ...] = ()

    def __repr__(self) -> str:
        return f"<Plan {self.id}: {len(self.samples)} samples in {len(self.pool_ids)} pools>"

    @property
    def first(self) -> Round:
        return self.rounds[0]

    @property
    def last(self) -> Round:
        return self.rounds[-1]

    def round(self, number: int) -> Round:
        """The round with this number, from 1."""
        if not 1 <= number <= len(self.rounds):
            advice = " Plan the retest first." if number > 1 else ""
            raise InputError(
                f"There is no round {number}: the run has {counted(len(self.rounds), 'round')}.{advice}",
                field="round",
            )
        return self.rounds[number - 1]

    @property
    def read_rounds(self) -> list[Round]:
        """The rounds that have readings."""
        return [round for round in self.rounds if round.has_readings]

    @property
    def entries(self) -> list[tuple[Round, Entry]]:
        """Every import and edit, with its round, in the order they were made."""
        pairs = [(round, entry) for round in self.rounds for entry in round.entries]
        return sorted(pairs, key=lambda pair: pair[1].number)

    def with_round(self, changed: Round) -> "Plan":
        """The plan with this round in the place of its number, which may be after the last."""
        place = changed.number - 1
        return replace(self, rounds=(*self.rounds[:place], changed, *self.rounds[place + 1 :]))

    def with_entry(self, number: int, entry: Entry) -> "Plan":
        """The plan with this entry, under the next free number, at the end of round `number`."""
        round, last = self.round(number), max((each.number for _, each in self.entries), default=0)
        return self.with_round(replace(round, entries=(*round.entries, replace(entry, number=last + 1))))

    def with_event(self, event: Event) -> "Plan":
        return replace(self, history=(*self.history, event))

    def with_identity(self, identity: Identity) -> "Plan":
        """The plan under another name. Its id and its wells stay."""
        return self._in_all_rounds(identity=identity)

    def with_scale(self, scale: ReadingScale) -> "Plan":
        """The plan, read on another scale."""
        assay = self.settings.assay
        for name in scale.given:
            if name not in assay.model.inputs:
                raise InputError(
                    f"The {name.replace('_', ' ')} does not apply to a plan with the {assay.readout} readout.",
                    field=name,
                )
        replace(assay, **scale.given)  # Checks the values.
        return self._in_all_rounds(scale=scale)

    def with_settings(self, **changes: Any) -> "Plan":
        """The plan with these settings changed in every round. No well moves."""
        return replace(
            self, rounds=tuple(replace(r, settings=replace(r.settings, **changes)) for r in self.rounds)
        )

    def _in_all_rounds(self, **changes: Any) -> "Plan":
        return replace(self, rounds=tuple(replace(round, **changes) for round in self.rounds))

    def is_version_of(self, other: "Plan | None") -> bool:
        """Whether both have the same layout and inputs, whatever has happened to either since."""
        return other is not None and self.first.is_version_of(other.first)

    @property
    def in_use(self) -> bool:
        """Whether replacing this plan could orphan work at the bench."""
        return len(self.rounds) > 1 or self.first.in_use

    @property
    def theorem_pools(self) -> int | None:
        """The theorem's m, or None for a readout that it does not cover."""
        assay = self.settings.assay
        return theorem_pools(len(self.samples), assay, self.settings.goal) if assay.adds_up else None

    @property
    def decodable(self) -> bool:
        """False for a threshold plan with too few pools to have a threshold."""
        settings = self.settings
        return settings.decoder == "bayes" or len(self.pool_ids) >= least_threshold_pools(
            len(self.samples), settings.assay
        )

    @property
    def validated(self) -> bool:
        return self.validation is not None and self.validation.lower >= 1 - self.settings.goal.delta

    @property
    def id(self) -> str:
        return self.first.id

    @property
    def identity(self) -> Identity:
        return self.first.identity

    @property
    def settings(self) -> Settings:
        return self.first.settings

    @property
    def scale(self) -> ReadingScale:
        return self.first.scale

    @property
    def reading_assay(self) -> Assay:
        return self.first.reading_assay

    @property
    def samples(self) -> Samples:
        return self.first.samples

    @property
    def sample_ids(self) -> list[str]:
        return self.first.sample_ids

    @property
    def layout(self) -> Layout:
        return self.first.layout

    @property
    def matrix(self) -> "csr_matrix":
        return self.first.matrix

    @property
    def pool_ids(self) -> list[str]:
        return self.first.pool_ids

    @property
    def pool_positions(self) -> tuple[Position, ...]:
        return self.first.pool_positions

    @property
    def controls(self) -> tuple[Control, ...]:
        return self.first.controls
