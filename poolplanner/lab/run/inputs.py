"""Settings as one flat list of named inputs, as a form and a command line give them."""

from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.readouts.table import MODELS
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.labware import TIPPED
from poolplanner.lab.bench.volumes import Volumes
from poolplanner.lab.run.panel import Analyte, Panel
from poolplanner.lab.run.settings import Prices, Settings

_PREFIXES = {"assay": "", "goal": "", "volumes": "", "equipment": "", "prices": "price_"}
_PIPETTE = ("pipette_min_ul", "pipette_max_ul")


def settings_from(inputs: Mapping[str, Any]) -> Settings:
    """An input that is missing or None gets the default that suits the others."""
    given = {name: value for name, value in inputs.items() if value is not None}
    given.update({name: tuple(value) for name, value in given.items() if isinstance(value, list)})
    equipment = Equipment().overridden(**_those_of(Equipment, given))
    given = _suggested(given) | ({"plate": equipment.pools.wells} if equipment.pools else {}) | given
    settings = Settings(
        assay=Assay(**_those_of(Assay, given)),
        goal=Goal(**_those_of(Goal, given)),
        prices=Prices(**_those_of(Prices, given, "price_")),
        panel=Panel(tuple(map(Analyte.parse, given.get("analytes", ()))), given.get("internal_control")),
        equipment=equipment,
        **_those_of(Settings, given),
    )
    suggested = Volumes.suggested(
        settings.plate, settings.max_pool_size, equipment, given.get("aliquot_ul"), given.get("capacity_ul")
    )
    if settings.tips == "per-sample":
        given = _other_end(*map(given.get, _PIPETTE)) | given
    volumes = replace(suggested, **_those_of(Volumes, given))
    if any(name in given for name in _PIPETTE) and not volumes.own_pipette and "pipette_pinned" not in given:
        volumes = replace(volumes, pipette_pinned=True)
    return replace(settings, volumes=volumes)


def inputs_of(settings: Settings) -> dict[str, Any]:
    """The value of every input, whether it was given or suggested."""
    inputs = asdict(settings)
    for group, prefix in _PREFIXES.items():
        inputs.update((prefix + name, value) for name, value in inputs.pop(group).items())
    del inputs["panel"], inputs["retest_care"]
    panel = settings.panel
    return inputs | {"analytes": tuple(map(str, panel.analytes)), "internal_control": panel.internal_control}


def given_inputs(settings: Settings) -> dict[str, Any]:
    """The inputs to edit: one that would be suggested anyway is None, so that it follows the others."""
    inputs, volumes = inputs_of(settings), settings.volumes
    del inputs["pipette_pinned"]
    basis = settings.plate, settings.max_pool_size, settings.equipment
    suggested = _suggested(inputs) | {
        "capacity_ul": Volumes.suggested(*basis).capacity_ul,
        "dead_ul": Volumes.suggested(*basis).dead_ul,
        "aliquot_ul": Volumes.suggested(*basis, None, volumes.capacity_ul).aliquot_ul,
    }
    if not volumes.own_pipette:
        suggested |= {name: inputs[name] for name in _PIPETTE}
    return inputs | {name: None for name, value in suggested.items() if inputs[name] == value}


def _suggested(given: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults, other than volumes, that hang on other inputs."""
    model = MODELS.get(given.get("readout", Assay.readout))
    return {
        "sensitivity": model.default_sensitivity if model else Assay.sensitivity,
        "rounds": 2 if given.get("strategy") in ("dorfman", "grid") else 1,
    }


def _other_end(least: float | None, most: float | None) -> dict[str, float]:
    """The rest of a pipette's range, where one end was given. The usual pipette's would not suit a whole draw."""
    if least is not None:
        return {"pipette_max_ul": next((p.max_ul for p in TIPPED if p.min_ul == least), max(20, 10 * least))}
    return next(({"pipette_min_ul": p.min_ul} for p in TIPPED if p.max_ul == most), {})


def _those_of(kind: type, given: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    return {f.name: given[prefix + f.name] for f in fields(kind) if prefix + f.name in given}
