"""Settings as one flat list of named inputs, as a form and a command line give them."""

from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from poolplanner.core.assay import DEFAULT_SENSITIVITY, Assay, Goal
from poolplanner.lab.bench.volumes import Volumes
from poolplanner.lab.run.panel import Analyte, Panel
from poolplanner.lab.run.settings import Prices, Settings

_GROUPS = ("assay", "goal", "volumes", "prices")


def settings_from(inputs: Mapping[str, Any]) -> Settings:
    """An input that is missing or None gets the default that suits the others."""
    given = {name: value for name, value in inputs.items() if value is not None}

    def those_of(kind: type, prefix: str = "") -> dict[str, Any]:
        return {f.name: given[prefix + f.name] for f in fields(kind) if prefix + f.name in given}

    given.setdefault("sensitivity", DEFAULT_SENSITIVITY.get(given.get("readout", "count"), 1.0))
    given["control_wells"] = tuple(given.get("control_wells", ()))
    given.setdefault("rounds", 2 if given.get("strategy") in ("dorfman", "grid") else 1)
    settings = Settings(
        assay=Assay(**those_of(Assay)),
        goal=Goal(**those_of(Goal)),
        prices=Prices(**those_of(Prices, "price_")),
        panel=Panel(tuple(map(Analyte.parse, given.get("analytes", ()))), given.get("internal_control")),
        **those_of(Settings),
    )
    suggested = Volumes.suggested(
        settings.plate, settings.max_pool_size, given.get("aliquot_ul"), given.get("capacity_ul")
    )
    return replace(settings, volumes=replace(suggested, **those_of(Volumes)))


def inputs_of(settings: Settings) -> dict[str, Any]:
    inputs = asdict(settings)
    for group in _GROUPS:
        prefix = "price_" if group == "prices" else ""
        inputs.update((prefix + name, value) for name, value in inputs.pop(group).items())
    del inputs["panel"]
    panel = settings.panel
    return inputs | {"analytes": tuple(map(str, panel.analytes)), "internal_control": panel.internal_control}
