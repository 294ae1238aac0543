"""What is typed into the Plan step, which need not be valid yet."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from poolplanner.core.assay import DEFAULT_SENSITIVITY
from poolplanner.core.errors import InputError
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.inputs import inputs_of, settings_from
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples, require_count
from poolplanner.lab.run.settings import Settings

# Left empty, these follow the plate and the aliquot.
_AUTOMATIC = ("aliquot_ul", "capacity_ul", "dead_ul", "pipette_min_ul", "pipette_max_ul")

DEFAULT_INPUTS = (
    inputs_of(Settings()) | dict.fromkeys((*_AUTOMATIC, "pools", "source_plate")) | {"samples": 384}
)


@dataclass(frozen=True)
class Draft:
    """`inputs` go by the names of `lab.inputs`, with `samples` and `source_plate` added; None is automatic.

    The samples are those of the `design` or the `listed` ones, if either is there. `origin` says where from.
    """

    inputs: Mapping[str, Any] = field(default_factory=lambda: DEFAULT_INPUTS)
    listed: Samples | None = None
    design: Design | None = None
    origin: str = ""

    @classmethod
    def of(cls, plan: Plan) -> "Draft":
        """The draft that describes this plan."""
        settings, samples = plan.settings, plan.samples
        inputs = inputs_of(settings) | {"samples": len(samples), "source_plate": None}
        for name in _AUTOMATIC:
            with suppress(InputError):
                if settings_from(inputs | {name: None}) == settings:
                    inputs[name] = None
        if not isinstance(settings.pools, int):
            inputs["pools"] = None
        if plan.own_design:
            return cls(
                inputs, None, Design(samples, tuple(plan.pool_ids), plan.layout), "this plan's own design"
            )
        if samples == Samples.numbered(len(samples)).placed(plan.source_format.size, settings.channels):
            return cls(inputs | {"source_plate": None if samples.plate == settings.plate else samples.plate})
        return cls(inputs, samples, None, "this plan's sample list")

    def changed(self, **values: Any) -> "Draft":
        """The draft with these inputs, and with those that hang on them brought in line."""
        old, new = self.inputs, {**self.inputs, **values}
        if new["readout"] != old["readout"]:
            if "sensitivity" not in values and old["sensitivity"] == DEFAULT_SENSITIVITY[old["readout"]]:
                new["sensitivity"] = DEFAULT_SENSITIVITY[new["readout"]]
            if new["readout"] in ("ct", "binary"):
                new["decoder"] = "bayes"
        if new["plate"] != old["plate"] and "capacity_ul" not in values:
            new |= {"capacity_ul": None, "dead_ul": None}
        return replace(self, inputs=new)

    @property
    def sample_count(self) -> int:
        given = self.design.samples if self.design else self.listed
        return int(self.inputs["samples"]) if given is None else len(given)

    def settings(self) -> Settings:
        """Raises `InputError`, with the input at fault as its `field`."""
        require_count(self.sample_count)
        return settings_from(
            {**self.inputs, **({"max_pool_size": self.design.largest_pool} if self.design else {})}
        )

    def samples(self) -> Samples:
        samples = self.design.samples if self.design else self.listed or Samples.numbered(self.sample_count)
        return replace(samples, plate=self.inputs["source_plate"]) if self.inputs["source_plate"] else samples

    @property
    def fixes_layout(self) -> bool:
        """Whether the user chose the pools, so that there is one plan to offer and nothing to search."""
        return self.design is not None or self.inputs["pools"] is not None

    def asks_the_same_as(self, other: "Draft") -> bool:
        """The strategies are compared with both decoders, so the decoder counts only for a fixed layout."""
        return self == other or (
            not self.fixes_layout and self.changed(decoder=other.inputs["decoder"]) == other
        )
