"""The pipetting list of the protocol and the workbook: a line for each sample, strip or tip."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from poolplanner.core.progress import Progress, silent
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import Steps


@dataclass(frozen=True)
class Line:
    """All that is moved out of one source well or strip or, where a tip serves several wells, with one tip.

    `sample` is the first of `samples`, by its number. `into` has a tick box for each stroke.
    """

    sample: int
    samples: str
    plate: str
    wells: str
    draw_ul: float
    into: str


def pipetting_lines(round: Round, progress: Progress = silent) -> Iterator[Line]:
    steps, several = Steps(round), len(round.pool_plates) > 1
    marks = {name: f"{number}:" if several else "" for number, name in enumerate(round.pool_plates, 1)}
    by_source = (list(group) for _, group in groupby(steps, key=lambda step: step.source))
    for number, own in enumerate(steps.by_tip() if steps.draw.stepwise else by_source):
        first = own[0]
        if number % 200 == 0:
            progress(first.transfers[0].sample / len(round.samples), "Listing the transfers")
        yield Line(
            first.transfers[0].sample,
            steps.samples_text(first),
            first.source.plate,
            steps.source_wells(first),
            round_ul(first.draw_ul),
            " ".join(f"☐{marks[step.destination.plate]}{step.destination.well}" for step in own),
        )


def round_ul(volume: float) -> float:
    """A sum of volumes, without the dust of floating point."""
    return round(volume, 6)


def list_sentence(round: Round) -> str:
    """How to read the list."""
    plates, place = round.pool_plates, round.pool_format.place_noun
    where = f"All {place}s are in {plates[0]}."
    if len(plates) > 1:
        well = round.pool_format.wells()[9]
        where = f"2:{well} is {place} {well} of {plates[1]}."
    tips = "Each line takes one draw" if Steps(round).draw.stepwise else "Draw anew for each box"
    if round.settings.channels > 1:
        tips += ", and put the first tip in the well named"
    return f"{round.settings.volumes.aliquot_ul:g} µL into each {place}. {tips}. {where}"
