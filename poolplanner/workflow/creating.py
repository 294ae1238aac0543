"""From the options of `plan` to a plan."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral
from pathlib import Path
from typing import Any

from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.ct_history import read_ct_history
from poolplanner.files.readers.design import read_design
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.sample_list import read_sample_list
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.inputs import inputs_of, settings_from
from poolplanner.lab.run.placement import completed
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.transfers import require_fit

_SOURCES = ("samples", "sample_list", "design", "like", "sheet", "column", "source_plate")
_IDENTITY = tuple(field.name for field in fields(Identity))
# The command line repeats these options, so they have a name in the singular there.
_PLURALS = {"analyte": "analytes", "control_well": "control_wells", "dye": "dyes"}


@dataclass(frozen=True)
class Request:
    """The options of `plan`, sorted. `inputs` are the settings that were given, and `notes` are on the files."""

    sources: dict[str, Any]
    identity: Identity
    inputs: dict[str, Any]
    notes: list[str]

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Request":
        given = {_PLURALS.get(name, name): value for name, value in options.items() if not _is_unset(value)}
        sources = {name: given.pop(name, None) for name in _SOURCES}
        identity = Identity(**{name: str(given.pop(name)) for name in _IDENTITY if name in given})
        if unknown := given.keys() - inputs_of(Settings()).keys():
            raise InputError(f'A plan has no option "{min(unknown)}".', field=min(unknown))
        notes: list[str] = []
        for name in _PLURALS.values():
            if isinstance(given.get(name), str):
                given[name] = (given[name],)
        if isinstance(given.get("analytes"), Mapping):
            given["analytes"] = [_analyte_text(*item) for item in given["analytes"].items()]
        if isinstance(given.get("ct_history"), str | os.PathLike):
            history = read_ct_history(Document.open(Path(given["ct_history"])))
            given["ct_history"], notes = history.cts, list(history.notes)
        elif "ct_history" in given:
            given["ct_history"] = tuple(map(float, given["ct_history"]))
        return cls(sources, identity, given, notes)

    def settings(self, **changes: Any) -> Settings:
        if "prevalence" not in self.inputs:
            raise InputError(
                "Give --prevalence, the expected share of positive samples: 0.01 for 1%.", field="prevalence"
            )
        return settings_from(self.inputs | changes)

    def samples(self) -> Samples:
        given, sources = self.sources["samples"], self.sources
        if isinstance(given, Samples):
            samples = given
        elif isinstance(given, Integral):
            samples = Samples.numbered(int(given))
        elif isinstance(given, Iterable) and not isinstance(given, str):
            samples = Samples(tuple(map(str, given)))
        elif isinstance(path := given or sources["sample_list"], str | os.PathLike):
            document = Document.open(Path(path), by_spaces=False)
            listed = read_sample_list(document, Selection(sources["sheet"], sources["column"]))
            samples = listed.samples
            self.notes.extend(listed.notes)
        else:
            raise InputError(
                f"The samples are a whole number, a list of ids or a file, not {path!r}.", field="samples"
            )
        return replace(samples, plate=sources["source_plate"] or samples.plate)


def created(request: Request, progress: Progress) -> Plan:
    """The plan that was asked for. What to tell the user about it is added to the request's notes."""
    from poolplanner.workflow.planning import make_plan, plan_design  # They load numba.
    from poolplanner.workflow.repeating import plan_like

    sources = request.sources
    given = [name for name in ("samples", "sample_list", "design") if sources[name] is not None]
    if sources["like"] is not None:
        if "design" in given or len(given) > 1:
            raise InputError("--like takes today's --samples or --sample-list, and no --design.")
        model = _plan_in(sources["like"])
        samples = request.samples() if given else Samples.numbered(len((model.template or model).samples))
        plan, notes = plan_like(model, samples, request.identity, request.inputs, progress)
        request.notes.extend(notes)
        return plan
    if len(given) != 1:
        raise InputError("Give exactly one of --samples, --sample-list and --design.")
    if sources["design"] is None:
        settings = request.settings()
        return named(make_plan(settings, request.samples(), progress), request.identity)
    design = read_design(Document.open(Path(sources["design"]), by_spaces=False), sources["sheet"])
    design = replace(design, samples=replace(design.samples, plate=sources["source_plate"]))
    settings = request.settings(max_pool_size=design.largest_pool)
    return named(plan_design(settings, design, progress), request.identity)


def named(plan: Plan, identity: Identity) -> Plan:
    """A plan that has just been made, with the controls and the id that go with this name."""
    require_fit(plan.first)
    return plan.with_round(completed(replace(plan.first, identity=identity, controls=())))


def _plan_in(like: Any) -> Plan:
    """`like` is a plan, a run or a plan file."""
    from poolplanner.files.planfile import load

    plan = getattr(like, "plan", like)
    return plan if isinstance(plan, Plan) else load(like)


def _is_unset(value: object) -> bool:
    return value is None or (isinstance(value, tuple) and not value)


def _analyte_text(name: str, targets: str | Iterable[str]) -> str:
    listed = targets if isinstance(targets, str) else ",".join(targets)
    return f"{name}={listed}" if listed else name
