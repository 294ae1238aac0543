"""The document: a layout on real plates, and all that has happened to it since."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from poolplanner.core.assay import Assay
from poolplanner.core.bound import least_threshold_pools, theorem_pools
from poolplanner.core.errors import InputError
from poolplanner.core.outcome import Outcome, Study
from poolplanner.lab.run.readings import Readings, ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.slips import Slip
from poolplanner.lab.run.strategy import Comparison


@dataclass(frozen=True, repr=False)
class Plan(Round):
    """A plan never changes: each step of the work returns a new one.

    `id` is a fingerprint of what goes where. `validation` is the simulation of this very layout on fresh
    random numbers. `steps_done` counts the finished steps of guided pipetting. `retest` is the second
    round: a plan of its own, marked `is_retest`, with one sample in each well. `own_design` marks a layout
    that the user brought.
    """

    validation: Outcome | None = None
    study: Study | None = None
    comparison: Comparison | None = None
    exported: bool = False
    steps_done: int = 0
    slips: tuple[Slip, ...] = ()
    readings: Readings | None = None
    scale: ReadingScale = field(default_factory=ReadingScale)
    retest: "Plan | None" = None
    is_retest: bool = False
    own_design: bool = False

    def __repr__(self) -> str:
        return f"<Plan {self.id}: {len(self.samples)} samples in {len(self.pool_ids)} pools>"

    @cached_property
    def reading_assay(self) -> Assay:
        """The assay that readings are decoded with."""
        given = self.scale.given
        return replace(self.settings.assay, **given) if given else self.settings.assay

    def is_version_of(self, other: "Plan | None") -> bool:
        """Whether both have the same layout and inputs, whatever has happened to either since."""
        return other is not None and (self.id, self.settings) == (other.id, other.settings)

    def with_round(self, changed: "Plan") -> "Plan":
        """The whole plan after a change to either of its rounds."""
        return replace(self, retest=changed) if changed.is_retest else changed

    def with_scale(self, scale: ReadingScale) -> "Plan":
        """This plan and its retest round, read on another scale."""
        assay = self.settings.assay
        for name in scale.given:
            if not name.startswith(assay.readout):
                raise InputError(
                    f"The {name.replace('_', ' ')} does not apply to a plan with the {assay.readout} readout.",
                    field=name,
                )
        replace(assay, **scale.given)  # Checks the values.
        return replace(self, scale=scale, retest=self.retest and self.retest.with_scale(scale))

    @cached_property
    def most_aliquots(self) -> dict[str, int]:
        """By pool id, the most aliquots that the pool can hold: those planned and those that strayed into it."""
        strays = Counter(slip.landed for slip in self.slips)
        pools = zip(self.pool_ids, self.pool_positions, self.layout.pool_sizes.tolist(), strict=True)
        return {name: size + strays[position] for name, position, size in pools}

    @property
    def user_text(self) -> tuple[str, ...]:
        """The names that came from the user, which some formats cannot hold."""
        return (*self.samples.ids, *self.samples.barcodes, *self.source_plates, *self.pool_ids)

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
    def in_use(self) -> bool:
        """Whether this layout has left the program, so that replacing it could orphan work at the bench."""
        return bool(self.exported or self.steps_done or self.slips or self.readings or self.retest)
