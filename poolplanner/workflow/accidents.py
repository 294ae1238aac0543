"""Naming the accident that a round's readings point to."""

from collections.abc import Iterator, Sequence

from poolplanner.lab.run.calls import Finding, Notice, about
from poolplanner.lab.run.entries import Import, Remap
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.quality import Checked
from poolplanner.lab.run.round import Round
from poolplanner.words import counted, listed
from poolplanner.workflow.calling import Called
from poolplanner.workflow.rivals import Rival, best_rival
from poolplanner.workflow.troubles import misfit_plates


def mixup_findings(
    rounds: Sequence[Checked], called: dict[str, Called]
) -> tuple[Mixup | None, list[Finding]]:
    """The earliest accident that fits, and what there is to say. It would make the later rounds look wrong too."""
    rival: Rival | None = None
    findings: list[Finding] = []
    for checked in (each for each in rounds if each.round.has_readings):
        own: list[Finding] = [*_accepted(checked.round)]
        if rival is None:
            rival, misfits = best_rival(checked, called), misfit_plates(checked.round, called)
            own += [_named(rival)] if rival else [*_another_run(checked), *_misfits(misfits)]
        findings += about(checked.title, own)
    return None if rival is None else rival.mixup, findings


def _misfits(plates: dict[str, int]) -> Iterator[Notice]:
    if plates:
        where = listed([f"{counted(count, 'well')} on {plate}" for plate, count in plates.items()], 4)
        advice = "That is too many for chance: check the file, the plate's orientation and the inputs."
        yield Notice(f"The calls do not explain {where}. {advice}", serious=True)


def _named(rival: Rival) -> Notice:
    text = (
        f"Likely mix-up: {rival.mixup.description}. That explains the readings far better than the plan does."
    )
    if rival.other is not None:
        text += f" So would {rival.other.description}, with other calls."
    return Notice(f"{text} Check the plate. If it is so, accept the mix-up to decode that way.", serious=True)


def _another_run(checked: Checked) -> Iterator[Notice]:
    """Another run's positive controls are missing from this one's wells, and show in spare ones."""
    missed = [check for check in checked.controls if check.control.level and check.status != "passed"]
    plates = {check.control.position.plate for check in missed}
    if lit := [str(position) for position in checked.lit_spare_wells if position.plate in plates]:
        yield Notice(
            f"This may be another run's file: target shows in {listed(lit, 4)}, which this plan leaves empty, but "
            f"not in all its positive controls. Check the file's name and date."
        )


def _accepted(round: Round) -> Iterator[Notice]:
    for entry in round.entries:
        if isinstance(entry, Remap) and not entry.undone:
            reason = f" Reason: {entry.reason}" if entry.reason else ""
            yield Notice(f"Decoded with a mix-up that was accepted: {entry.mixup.description}.{reason}")
            if late := [e.name for e in round.imports if _bypasses(e, entry)]:
                yield Notice(f"{listed(late)} came after that mix-up, so its wells were taken as planned.")


def _bypasses(imported: Import, remap: Remap) -> bool:
    return imported.number > remap.number and not imported.plates.isdisjoint(remap.mixup.plates)
