"""Whether the pipetting fits a piece of labware. Each fault is a sentence with its arithmetic."""

from dataclasses import replace

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.labware import Labware
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.technique import Technique
from poolplanner.lab.bench.transfers import Pipetting
from poolplanner.lab.bench.volumes import ROUNDING
from poolplanner.words import counted


def require_format(labware: Labware, plate: PlateFormat, field: str) -> None:
    if labware.wells != plate.size:
        contents = "samples" if field == "source_labware" else "pools"
        raise InputError(
            f"{labware} has {labware.wells} places, but the {contents} are laid out for a {plate.description}. "
            f"Name other labware, or plan anew with this one.",
            field=field,
        )


def source_need(work: Pipetting, labware: Labware, wasted_ul: float) -> tuple[float, str]:
    """What the well of the busiest sample must hold, and the arithmetic. Its tips throw `wasted_ul` away."""
    volumes = work.technique.volumes
    volumes = replace(volumes, dead_ul=max(volumes.dead_ul, labware.dead_ul))
    return volumes.needed_ul(work.degree) + wasted_ul, volumes.sum_text(work.degree, wasted_ul)


def source_faults(work: Pipetting, labware: Labware, wasted_ul: float) -> list[str]:
    (needed, arithmetic), available = (
        source_need(work, labware, wasted_ul),
        work.technique.volumes.available_ul,
    )
    needs = f"{work.sources[int(work.layout.degrees.argmax())]} needs {arithmetic}"
    if needed > labware.capacity_ul + ROUNDING:
        return [f"{needs}, but {labware} holds {labware.capacity_ul:g} µL. Plan with a smaller aliquot."]
    if available is not None and needed > available + ROUNDING:
        return [
            f"In {labware}, {needs}, but a sample has {available:g} µL. Plan with a smaller aliquot, or use "
            f"narrower wells."
        ]
    if available is not None and available > labware.capacity_ul:
        return [f"A sample has {available:g} µL, but {labware} holds {labware.capacity_ul:g} µL."]
    return []


def pool_faults(work: Pipetting, labware: Labware) -> list[str]:
    sizes, aliquot = work.layout.pool_sizes, work.technique.volumes.aliquot_ul
    if sizes.max() * aliquot <= labware.capacity_ul + ROUNDING:
        return []
    return [
        f"{work.destinations[int(sizes.argmax())]} needs {sizes.max()} × {aliquot:g} µL = {sizes.max() * aliquot:g} "
        f"µL, but {labware} holds {labware.capacity_ul:g} µL. Plan with a smaller aliquot."
    ]


def refused_if(named: object, faults: list[str], field: str) -> list[str]:
    """The faults as warnings. Where the user `named` what has them, they are certain, and so refused."""
    if named and faults:
        raise InputError(" ".join(faults), field=field)
    return faults


def require_named_labware(work: Pipetting, wasted_ul: float) -> None:
    """Refuse what the labware that the user has named rules out."""
    equipment = work.technique.equipment
    if (source := equipment.source) is not None:
        require_format(source, work.source_format, "source_labware")
        refused_if(source, source_faults(work, source, wasted_ul), "source_labware")
    if (pools := equipment.pools) is not None:
        require_format(pools, work.pool_format, "pool_labware")
        refused_if(pools, pool_faults(work, pools), "pool_labware")


def require_named_pipette(technique: Technique) -> None:
    """Refuse a robot's pipette that has the wrong channels, or cannot draw what it is asked to."""
    name, heads = technique.equipment.robot_pipette, technique.equipment.heads
    if not heads:
        return
    if heads[0].load_name(technique.channels) != name:
        raise InputError(
            f"The plan is laid out for {counted(technique.channels, 'channel')}, which {name} does not have.",
            field="robot_pipette",
        )
    least, most = min(head.pipette.min_ul for head in heads), max(head.pipette.max_ul for head in heads)
    aliquot = technique.volumes.aliquot_ul
    if aliquot > most or (aliquot < least and technique.tips == "per-transfer"):
        raise InputError(
            f"An aliquot of {aliquot:g} µL is outside the range of {name}, {least:g} to {most:g} µL. Change the "
            f"aliquot or the pipette.",
            field="robot_pipette",
        )
