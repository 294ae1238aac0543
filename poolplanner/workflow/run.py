"""`Run`: the one owner of a run and of its file."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from poolplanner.core.assay import Decoder
from poolplanner.core.errors import InputError
from poolplanner.core.progress import Progress, silent
from poolplanner.files.atomic import locked
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.document import Document
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.entries import Remap
from poolplanner.lab.run.history import Event, Waiver
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import require_fit
from poolplanner.presentation.record import entry_sentence
from poolplanner.presentation.wording import slip_sentence
from poolplanner.words import counted
from poolplanner.workflow import creating, editing, exporting, importing, retesting, slipping
from poolplanner.workflow.editing import Typed, Values
from poolplanner.workflow.overwriting import replacing
from poolplanner.workflow.runfile import RunFile

File = str | os.PathLike[str]


class Run:
    """A run from its plan to its final calls.

    A change is in `plan` at once, and in the file after `save`, which applies it to the file as that then
    is. Rounds count from 1. `notes` are what `create` had to say about its inputs.
    """

    def __init__(self, file: RunFile, notes: Sequence[str] = ()) -> None:
        self._file, self.notes = file, list(notes)
        self._calls: tuple[Plan, Decoder | None, Calls] | None = None

    def __repr__(self) -> str:
        return f"<Run {self.plan.id}: {counted(len(self.plan.rounds), 'round')}>"

    @classmethod
    def create(cls, *, progress: Progress = silent, **options: Any) -> "Run":
        """A new run, from the options of the command `plan`. `samples` is a number, a list of ids or a file."""
        request = creating.Request.of(options)
        return cls._begun(creating.created(request, progress), request.notes)

    @classmethod
    def start(cls, plan: Plan, identity: Identity) -> "Run":
        """A new run of a plan that a search or a comparison has just made."""
        return cls._begun(creating.named(plan, identity), ())

    @classmethod
    def _begun(cls, plan: Plan, notes: Sequence[str]) -> "Run":
        time = _now()
        wells = f"{counted(len(plan.samples), 'sample')} in {counted(len(plan.pool_ids), 'well')}"
        plan = plan.with_identity(replace(plan.identity, date=plan.identity.date or time[:10]))
        return cls(RunFile(plan.with_event(Event(time, "planned", 1, wells))), notes)

    @classmethod
    def of(cls, plan: Plan) -> "Run":
        """The run that `plan` is the state of, with no file yet."""
        return cls(RunFile(plan))

    @classmethod
    def open(cls, path: File) -> "Run":
        return cls(RunFile.open(Path(path)))

    @classmethod
    @contextmanager
    def editing(cls, path: File) -> Iterator["Run"]:
        """The run in this file, saved at the end if all went well. Other writers wait until then."""
        if not Path(path).is_file():
            cls.open(path)  # Says what is wrong with it.
        with locked(Path(path)):
            run = cls.open(path)
            yield run
            if run.unsaved:
                run.save()

    @property
    def plan(self) -> Plan:
        return self._file.plan

    @property
    def path(self) -> Path | None:
        return self._file.path

    @property
    def unsaved(self) -> bool:
        return self._file.unsaved

    @property
    def changed_on_disk(self) -> bool:
        """Whether there may be something to `refresh`. It is cheap enough to ask every second."""
        return self._file.changed_on_disk

    def refresh(self) -> bool:
        """Take in what other programs have saved, keeping the unsaved changes. Whether there was anything."""
        return self._file.refresh()

    def save(self, path: File | None = None, *, force: bool = False) -> Path | None:
        """Another file at `path` is kept as a backup, which is returned. If it is a run in use, that takes `force`."""
        if (target := self.path if path is None else Path(path)) is None:
            raise InputError("The run has no file yet. Give the path to save it to.")
        return self._file.save(target, force)

    def round_number(self, round: int | None = None, retest: bool = False) -> int | None:
        """The round that these two options name together, if any. `retest` is the latest after the first."""
        latest = len(self.plan.rounds)
        if retest and latest == 1:
            raise InputError("The plan has no retest round yet. Plan the retest first.")
        if retest and round not in (None, latest):
            raise InputError(f"--retest is round {latest}, which does not go with --round {round}.")
        return latest if retest else None if round is None else self.plan.round(int(round)).number

    def export(
        self,
        path: File,
        format: str | None = None,
        *,
        round: int | None = None,
        retest: bool = False,
        force: bool = False,
        paper: str = "a4",
        progress: Progress = silent,
        **equipment: Any,
    ) -> list[str]:
        """Write a round's plate map, protocol or worklist, by default the first's. Returns the warnings.

        `equipment` is as in `set_equipment`, for this export alone.
        """
        plan, number = exporting.equipped(self.plan, **equipment), self.round_number(round, retest) or 1
        kind = exporting.format_for(Path(path), format)
        with replacing(plan, self.export_paths(path, kind, round=number), force) as notes:
            warnings = exporting.export_round(plan, number, Path(path), kind, paper=paper, progress=progress)
        self._change_round(number, exported=True)
        return warnings + notes

    def export_paths(self, path: File, format: str | None = None, *, round: int = 1) -> list[Path]:
        """The files that `export` writes. A set-up sheet can take several."""
        return exporting.paths_of(self.plan, round, Path(path), exporting.format_for(Path(path), format))

    def export_calls(
        self, path: File, *, decoder: Decoder | None = None, force: bool = False, **how: Any
    ) -> list[str]:
        """Write the calls as .xlsx, .csv or .pdf. Returns what there is to say about the file."""
        plan, path = self.plan, Path(path)
        with replacing(plan, [path], force) as notes:
            warnings = exporting.export_calls(plan, self._calls_of(plan, decoder), path, **how)
        return warnings + notes

    def record_slip(
        self,
        sample: str,
        pools: Sequence[str] = (),
        *,
        into: str | None = None,
        note: str = "",
        round: int | None = None,
        withdraw: bool = False,
    ) -> list[str]:
        """Record that a sample missed these pools, or all of them, or `withdraw` that. Returns its slips now."""
        own = slipping.round_of_slip(self.plan, sample, pools, round)
        slip = slipping.slip_of(own, sample, pools, into, note)
        same = [old for old in own.slips if old.sample == slip.sample and set(old.pools) & set(slip.pools)]
        if withdraw and not same:
            raise InputError(f'Round {own.number} has no such slip of sample "{sample}".')
        added, withdrawn, time = ([], same, _now()) if withdraw else ([slip], [], _now())
        _, plan = self._file.apply(
            lambda plan: slipping.with_slips_changed(plan, own.number, added, withdrawn, time)
        )
        own = plan.round(own.number)
        return [slip_sentence(own, each) for each in own.slips if each.sample == slip.sample]

    def record_pipetting(self, before: Round, after: Round) -> None:
        """Record how guided pipetting changed a round: its progress and its slips."""
        added = [slip for slip in after.slips if slip not in before.slips]
        withdrawn, time = [slip for slip in before.slips if slip not in after.slips], _now()
        self._file.apply(lambda plan: slipping.with_slips_changed(plan, after.number, added, withdrawn, time))
        self._change_round(after.number, steps_done=after.steps_done)

    def import_results(
        self,
        *sources: File | Document | Values,
        round: int | None = None,
        retest: bool = False,
        force: bool = False,
        **selection: Any,
    ) -> importing.Imported:
        """Take readings from files, or from {pool id or well: value}. `selection` is as in the command `decode`."""
        plan, asked, time = self.plan, self.round_number(round, retest), _now()
        if not sources:
            raise InputError("Give a results file, or values by pool id or well.")
        files = [source for source in sources if not isinstance(source, Mapping)]
        documents = [file if isinstance(file, Document) else Document.open(Path(file)) for file in files]
        picks = Selection(**{name: str(value) for name, value in selection.items() if value is not None})
        entries = importing.imports_of(plan, documents, picks, asked, force)
        for values in (source for source in sources if isinstance(source, Mapping)):
            own = editing.round_with(plan, list(map(str, values)), asked)
            entries.append((own.number, editing.import_of(own, values)))

        def change(plan: Plan) -> Plan:
            for number, entry in entries:
                plan = importing.with_import(plan, number, replace(entry, time=time), force)
            return plan

        return importing.described(*self._file.apply(change), entries[-1][0])

    def set_reading(
        self, well: str, value: Typed, reason: str, *, target: str | None = None, round: int | None = None
    ) -> str:
        """Correct the reading of a pool or control, by id or well, or type it in. None excludes the well."""
        own = editing.round_with(self.plan, [well], round)
        edit = replace(editing.edit_of(own, well, value, target, reason), time=_now())
        self._file.apply(lambda plan: editing.with_edit(plan, own.number, edit))
        return entry_sentence(own, edit)

    def exclude(self, well: str, reason: str, *, target: str | None = None, round: int | None = None) -> str:
        """Decode without this well."""
        return self.set_reading(well, None, reason, target=target, round=round)

    def undo(self, number: int | None = None, *, restore: bool = False) -> str:
        """Put an import or edit, by default the latest, out of force, or `restore` it. It stays on record."""
        (own, entry), time = editing.entry_numbered(self.plan, number, restore), _now()
        self._file.apply(lambda plan: editing.with_undone(plan, own.number, entry, not restore, time))
        return entry_sentence(own, entry)

    def waive_controls(self, reason: str, *, round: int | None = None) -> None:
        """Let a round, by default each that has readings, be reported although its controls were not read."""
        if not reason.strip():
            raise InputError(
                "Give the reason for waiving the controls, which the report prints.", field="reason"
            )
        waiver = Waiver(" ".join(reason.split()), _now())
        rounds = self.plan.read_rounds if round is None else [self.plan.round(round)]
        for own in rounds:
            unread = any(
                c.id not in found.values for c in own.controls for found in own.readings_by_target.values()
            )
            if unread and (own.waiver is None or own.waiver.reason != waiver.reason):
                self._change_round(
                    own.number, Event(waiver.time, "waived", own.number, waiver.reason), waiver=waiver
                )

    def accept_mixup(self, mixup: Mixup | None = None, reason: str = "") -> Mixup:
        """Decode from now on as if this accident had happened: by default, the one that the calls name."""
        if (mixup := mixup or self.calls().mixup) is None:
            raise InputError("The readings point to no mix-up that could be decoded another way.")
        entry = Remap(mixup, " ".join(reason.split()), time=_now())
        event = Event(entry.time, "mix-up", mixup.round, entry_sentence(self.plan.round(mixup.round), entry))

        def change(plan: Plan) -> Plan:
            last = plan.round(event.round).entries[-1]
            if isinstance(last, Remap) and last.mixup == entry.mixup and not last.undone:
                return plan
            return plan.with_entry(event.round, entry).with_event(event)

        self._file.apply(change)
        return mixup

    def calls(self, decoder: Decoder | None = None) -> Calls:
        """The calls from the readings of all rounds together."""
        return self._calls_of(self.plan, decoder)

    def add_round(self, samples: Sequence[str] = (), *, include_positives: bool = False) -> Round:
        """Plan a retest of the uncertain samples and of these. One that has no readings yet is added to."""
        plan, time = self.plan, _now()
        chosen = [samples] if isinstance(samples, str) else samples
        round = retesting.planned_retest(plan, self._calls_of(plan, None), chosen, include_positives)
        return self._file.apply(lambda plan: retesting.with_retest(plan, round, time))[1].round(round.number)

    def set_scale(self, scale: ReadingScale) -> None:
        """Take the readings with another Ct cutoff or signal calibration than was planned."""
        self._file.apply(lambda plan: plan if plan.scale == scale else plan.with_scale(scale))

    def set_equipment(self, **choices: Any) -> None:
        """Keep the labware, pipette, droplet or dyes for later exports. "auto" drops a choice."""

        def change(plan: Plan) -> Plan:
            changed = exporting.equipped(plan, **choices)
            if changed is not plan:
                require_fit(changed.first)
            return changed

        self._file.apply(change)

    def set_identity(self, **changes: str) -> None:
        """Change the run's name, operator, date or notes. Its id and its wells stay."""

        def change(plan: Plan) -> Plan:
            identity = replace(plan.identity, **changes)
            return plan if identity == plan.identity else plan.with_identity(identity)

        self._file.apply(change)

    def keep_evidence(self, simulated: Plan) -> None:
        """Store the validation, study and comparison that this version of the plan has and the run lacks."""

        def change(plan: Plan) -> Plan:
            names = ("validation", "study", "comparison") if plan.id == simulated.id else ()
            new = {n: getattr(simulated, n) for n in names if getattr(simulated, n) and not getattr(plan, n)}
            return replace(plan, **new) if new else plan

        self._file.apply(change)

    def _calls_of(self, plan: Plan, decoder: Decoder | None) -> Calls:
        from poolplanner.workflow.decoding import decode_plan  # It loads numba.

        known = self._calls
        if known is None or known[0] is not plan or known[1] != decoder:
            known = self._calls = plan, decoder, decode_plan(plan, decoder)
        return known[2]

    def _change_round(self, number: int, event: Event | None = None, **changes: Any) -> None:
        def change(plan: Plan) -> Plan:
            round = plan.round(number)
            if all(getattr(round, name) == value for name, value in changes.items()):
                return plan
            plan = plan.with_round(replace(round, **changes))
            return plan if event is None else plan.with_event(event)

        self._file.apply(change)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
