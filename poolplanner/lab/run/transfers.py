"""A round's pipetting, with the names of its samples and pools."""

from collections.abc import Iterator
from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.fit import require_named_labware, require_named_pipette
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.transfers import Pipetting, Step, Strokes, Transfer
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.round import Round


def pipetting_of(round_: Round, equipment: Equipment | None = None) -> Pipetting:
    """With this `equipment`, or else with that of the round's settings."""
    technique = round_.settings.technique
    return Pipetting(
        round_.layout,
        technique if equipment is None else replace(technique, equipment=equipment),
        round_.samples.positions,
        round_.source_format,
        round_.pool_positions,
        round_.pool_format,
    )


def transfers(round_: Round) -> Iterator[Transfer]:
    """Every transfer, sample by sample."""
    return pipetting_of(round_).transfers()


def require_fit(round_: Round) -> None:
    """Refuse a new round that the equipment cannot pipette, or whose tips would drain a sample."""
    work = pipetting_of(round_)
    technique = work.technique
    if technique.channels > 1 and (step := Strokes(work).impossible_stroke()):
        raise InputError(
            f"Eight channels cannot pipette this layout: the stroke from {step.source} to {step.destination} "
            f"would put samples into pools that they are not in. Use one channel.",
            field="channels",
        )
    require_named_labware(work, technique.wasted_ul(work.degree))
    if not round_.is_retest:
        require_named_pipette(technique)
    if technique.most_aliquots is not None and work.degree > technique.most_aliquots:
        sample = int(work.layout.degrees.argmax())
        raise InputError(
            f'Sample "{round_.samples.ids[sample]}" in {work.sources[sample]} would run dry: '
            f"{technique.shortfall(work.degree)} Use a smaller aliquot.",
            field="available_ul",
        )


def drawn_ul(round_: Round) -> dict[str, float]:
    """By sample id, what the round takes out of its source well, with what is thrown away in tips."""
    draw = pipetting_of(round_).draw
    pairs = zip(round_.samples.ids, round_.layout.degrees.tolist(), strict=True)
    return {name: pools * draw.aliquot_ul + draw.tips(pools) * draw.excess_ul for name, pools in pairs}


class Steps(Strokes):
    """A round's steps, and the words for them."""

    def __init__(self, round_: Round) -> None:
        super().__init__(pipetting_of(round_))
        self._round = round_

    def samples_text(self, step: Step) -> str:
        return _first_to_last([self._round.samples.ids[transfer.sample] for transfer in step.transfers])

    def pools_text(self, step: Step) -> str:
        return _first_to_last([self._round.pool_ids[transfer.pool] for transfer in step.transfers])

    def source_wells(self, step: Step) -> str:
        return self._wells_text(step.source.well, self.pipetting.source_format)

    def destination_wells(self, step: Step) -> str:
        return self._wells_text(step.destination.well, self.pipetting.pool_format)

    def _wells_text(self, top: Well, plate: PlateFormat) -> str:
        """B4, or for a stroke the wells under the first and the last tip."""
        bottom = plate.under_tip(top, self.pipetting.technique.channels - 1)
        return top.label if bottom == top else f"{top}–{bottom}"


def _first_to_last(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} … {names[-1]}"
