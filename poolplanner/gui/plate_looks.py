"""What a round's plates look like on screen."""

from collections.abc import Callable, Collection

from poolplanner.gui.widgets.plate import Look
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.calls import Call, Calls
from poolplanner.lab.run.round import Round
from poolplanner.presentation.instructions import control_content

Finished = Callable[[int], bool]

_CALLED: dict[Call, Look] = {
    "Positive": Look("", "", 1.0, colour="danger", sign="✚"),
    "Retest": Look("", "", 0.4, colour="warm", sign="↻"),
    "Negative": Look("", "", 0.08, colour="muted"),
}


class PlateLooks:
    """Looks up what is where, once for a layout, so that redrawing a plate does not depend on its size."""

    def __init__(self, round: Round) -> None:
        self.round = round
        self.sample_at = {position: sample for sample, position in enumerate(round.samples.positions)}
        self.pool_at = {position: pool for pool, position in enumerate(round.pool_positions)}
        self.source_plates = round.source_plates

    def source(
        self,
        plate: str,
        lit: Collection[int] = (),
        marked: Collection[int] = (),
        finished: Finished | None = None,
    ) -> dict[Well, Look]:
        ids, looks = self.round.samples.ids, {}
        for well, sample in _on(plate, self.round.source_format, self.sample_at):
            look = Look(ids[sample], f"sample {ids[sample]}", lit=sample in lit, marked=sample in marked)
            looks[well] = _ticked(look) if finished and finished(sample) else look
        return looks

    def pools(
        self, plate: str, lit: Collection[int] = (), finished: Finished | None = None
    ) -> dict[Well, Look]:
        ids, looks = self.round.pool_ids, {}
        for well, pool in _on(plate, self.round.pool_format, self.pool_at):
            look = Look(ids[pool], f"pool {ids[pool]}", lit=pool in lit)
            looks[well] = _ticked(look) if finished and finished(pool) else look
        for control in self.round.controls:
            if control.position.plate == plate:
                about = f"{control.id}, {control.name.lower()}: {control_content(self.round, control)}"
                looks[control.position.well] = Look(control.id.split("-")[0], about, 0, control=True)
        return looks

    def called(self, plate: str, calls: Calls, chosen: int | None) -> dict[Well, Look]:
        """A source plate of the first round, with the tubes that are to be pulled."""
        ids, looks = self.round.samples.ids, {}
        for well, sample in _on(plate, self.round.source_format, self.sample_at):
            call = calls.call(sample)
            about = f"{ids[sample]}, {call.lower()}"
            looks[well] = _CALLED[call]._replace(text=ids[sample], about=about, ringed=sample == chosen)
        return looks


def _on(plate: str, format: PlateFormat, numbers: dict[Position, int]) -> list[tuple[Well, int]]:
    found = ((well, numbers.get(Position(plate, well))) for well in format.wells())
    return [(well, number) for well, number in found if number is not None]


def _ticked(look: Look) -> Look:
    return look._replace(about=f"{look.about}, finished", heat=0.3, colour="muted", sign="✔")
