"""What is typed into the Plan step, which need not be valid yet."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from poolplanner.core.assay import DEFAULT_SENSITIVITY
from poolplanner.core.readouts.table import MODELS
from poolplanner.lab.bench.catalogue import CATALOGUE
from poolplanner.lab.run.design import Design
from poolplanner.lab.run.inputs import given_inputs, settings_from
from poolplanner.lab.run.placement import pool_wells
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples, require_count
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import StrategyKey

# A lab's own design has fixed these already.
SETTLED_BY_A_DESIGN = ("pools", "max_pool_size", "strategy", "max_minutes", "channels")
# A number of pools suits one number of samples, and the exports remember their own choices.
_OF_ONE_RUN = ("pools", "droplet_nl", "dyes")

# The strategies of the comparison, by the values of these inputs that ask for each.
_OF_THE_CARDS = ("strategy", "rounds", "decoder")
_CARDS: dict[tuple[str, int | None, str], StrategyKey] = {
    **{("regular", rounds, "bayes"): "bayes" for rounds in (None, 1)},
    **{("regular", rounds, "threshold"): "threshold" for rounds in (None, 1)},
    **{("dorfman", rounds, "bayes"): "dorfman" for rounds in (None, 2)},
    **{("grid", rounds, "bayes"): "grid" for rounds in (None, 2)},
    ("regular", 2, "bayes"): "two_rounds",
    ("individual", None, "bayes"): "individual",
}


def _inputs_of(settings: Settings) -> dict[str, Any]:
    return given_inputs(settings) | {
        "sensitivity": settings.assay.sensitivity,
        "pools": settings.pools if isinstance(settings.pools, int) else None,
        "strategy": None if settings.strategy == "regular" else settings.strategy,
    }


DEFAULT_INPUTS = _inputs_of(Settings()) | {"samples": 384, "source_plate": None}


def _wells(labware: str | None) -> int | None:
    return CATALOGUE[labware].wells if labware else None


def known_inputs(stored: object) -> dict[str, Any]:
    """Those of the inputs in a preference file that the form has, as it holds them."""
    items = stored.items() if isinstance(stored, Mapping) else ()
    return {name: tuple(v) if isinstance(v, list) else v for name, v in items if name in DEFAULT_INPUTS}


@dataclass(frozen=True)
class Draft:
    """`inputs` go by the names of `lab.run.inputs`, with `samples` and `source_plate` added; None is automatic.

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
        inputs = _inputs_of(settings) | {"samples": len(samples), "source_plate": None}
        draft = cls(inputs)
        if plan.own_design:
            design = Design(samples, tuple(plan.pool_ids), plan.layout)
            return replace(draft, design=design, origin="this plan's own design")
        if samples == Samples.numbered(len(samples)).placed(plan.first.source_format.size, settings.channels):
            return draft.changed(source_plate=None if samples.plate == settings.plate else samples.plate)
        return replace(draft, listed=samples, origin="this plan's sample list")

    @classmethod
    def remembered(cls, stored: object) -> "Draft":
        """A new draft with the inputs that were last used, if they can still be planned with."""
        try:
            draft = cls(
                DEFAULT_INPUTS | known_inputs(stored) | {name: DEFAULT_INPUTS[name] for name in _OF_ONE_RUN}
            )
            draft.settings()
        except (ValueError, TypeError, AttributeError):
            return cls()
        return draft

    def changed(self, **values: Any) -> "Draft":
        """The draft with these inputs, and with those that hang on them brought in line."""
        old, new = self.inputs, {**self.inputs, **values}
        follow: dict[str, Any] = {}
        if new["readout"] != old["readout"]:
            follow["decoder"] = "bayes"
            if old["sensitivity"] == DEFAULT_SENSITIVITY[old["readout"]]:
                follow["sensitivity"] = MODELS[new["readout"]].default_sensitivity
        if new["signal_spread"] != old["signal_spread"]:
            follow["decoder"] = "bayes"
        if new["plate"] != old["plate"]:
            follow |= {"capacity_ul": None, "dead_ul": None, "pool_labware": None}
        if (
            new["source_plate"] != old["source_plate"]
            and _wells(new["source_labware"]) != new["source_plate"]
        ):
            follow["source_labware"] = None
        if new["pool_labware"] != old["pool_labware"] and new["pool_labware"]:
            follow |= {"plate": _wells(new["pool_labware"]), "capacity_ul": None}
        if new["source_labware"] != old["source_labware"] and new["source_labware"]:
            follow |= {"source_plate": _wells(new["source_labware"]), "dead_ul": None}
        if new["strategy"] != old["strategy"]:
            follow |= {"rounds": None, "pools": None}
        if not new["controls"]:
            follow["control_wells"] = ()
        return replace(self, inputs=new | follow | values)

    @property
    def given_samples(self) -> Samples | None:
        return self.design.samples if self.design else self.listed

    @property
    def sample_count(self) -> int:
        return int(self.inputs["samples"]) if self.given_samples is None else len(self.given_samples)

    def settings(self) -> Settings:
        """Raises `InputError`, with the input at fault as its `field`."""
        require_count(self.sample_count)
        inputs = dict(self.inputs)
        if self.design is not None:
            inputs |= dict.fromkeys(SETTLED_BY_A_DESIGN) | {"max_pool_size": self.design.largest_pool}
        settings = settings_from(inputs)
        if settings.control_wells:
            pool_wells(settings)  # Checks them against the plate.
        return settings

    def samples(self) -> Samples:
        samples = self.given_samples or Samples.numbered(self.sample_count)
        return replace(samples, plate=self.inputs["source_plate"]) if self.inputs["source_plate"] else samples

    @property
    def wish(self) -> StrategyKey | None:
        """The strategy that the inputs ask for, or None if they leave that to the comparison."""
        strategy, rounds, decoder = (self.inputs[name] for name in _OF_THE_CARDS)
        if self.fixes_layout or (strategy, rounds, decoder) == (None, None, "bayes"):
            return None
        return _CARDS[strategy or "regular", rounds, decoder]

    @property
    def fixes_layout(self) -> bool:
        """Whether the user asks for one plan that is not among those compared, so that there is no other."""
        strategy, rounds, decoder = (self.inputs[name] for name in _OF_THE_CARDS)
        compared = (strategy or "regular", rounds, decoder) in _CARDS
        return self.design is not None or self.inputs["pools"] is not None or not compared

    def taking(self, plan: Plan) -> "Draft":
        """The draft with nothing left in it that speaks against this plan, one of those offered for it."""
        draft = self.changed(channels=plan.settings.channels) if self.design is None else self
        own = _inputs_of(plan.settings)
        return draft if self.wish is None else draft.changed(**{name: own[name] for name in _OF_THE_CARDS})

    def asks_the_same_as(self, other: "Draft") -> bool:
        """The inputs that only choose among the compared strategies do not count."""
        alike = {} if self.fixes_layout or other.fixes_layout else dict.fromkeys(_OF_THE_CARDS)
        mine, theirs = ({**draft.inputs, **alike} for draft in (self, other))
        return (mine, self.listed, self.design) == (theirs, other.listed, other.design)
