"""A pick list for the Echo acoustic dispenser."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.files.csvfile import is_formula, spreadsheet_warnings, write_csv
from poolplanner.files.worklists.labels import run_caption, source_labels
from poolplanner.lab.bench.catalogue import CATALOGUE
from poolplanner.lab.bench.equipment import DROPLETS_NL, Equipment, labware_choices
from poolplanner.lab.bench.fit import pool_faults, refused_if, require_format, source_faults
from poolplanner.lab.bench.labware import LABWARE, Labware
from poolplanner.lab.bench.transfers import Pipetting
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import pipetting_of
from poolplanner.presentation.instructions import dry_warnings

DROPLET_NL = DROPLETS_NL[0]
_LARGEST_TRANSFER_NL = 10_000
_TALLEST_DESTINATION_MM = 16
_HEADER = (
    "Source Plate Name",
    "Source Well",
    "Destination Plate Name",
    "Destination Well",
    "Transfer Volume",
)


def write_echo(round_: Round, path: Path, equipment: Equipment, earlier: Sequence[Round]) -> list[str]:
    work = pipetting_of(round_, equipment)
    volume = work.technique.volumes.aliquot_ul * 1000
    _require_whole_droplets(volume, equipment.droplet_nl or DROPLET_NL)
    source = equipment.source or CATALOGUE.get(
        next(iter(labware_choices(work.source_format.size, "echo")), "")
    )
    faults = _source_warnings(work, source, volume) + _destination_warnings(work)
    faults += dry_warnings((*earlier, round_), source)
    labels, renamed = source_labels(round_, lambda name: not is_formula(name))
    sources = [(labels[plate], str(well)) for plate, well in work.sources]
    # A pick list has no comment lines, but this is one of the columns that the Echo's software knows.
    named = (
        {"Sample Comment": run_caption(round_)} if round_.identity.name or round_.identity.operator else {}
    )
    rows = (
        (*sources[sample], *work.destinations[pool], f"{volume:.10g}", *named.values())
        for sample, pool in work.transfers()
    )
    write_csv(path, chain([(*_HEADER, *named)], rows))
    return faults + renamed + spreadsheet_warnings(labels.values())


def _require_whole_droplets(volume_nl: float, droplet_nl: float) -> None:
    droplets = volume_nl / droplet_nl
    if not math.isfinite(droplets):
        raise InputError(f"No Echo has droplets of {droplet_nl:g} nL.", field="droplet_nl")
    if not math.isclose(droplets, round(droplets), rel_tol=1e-9):
        raise InputError(
            f"An aliquot of {volume_nl:g} nL is {droplets:g} droplets of {droplet_nl:g} nL, and the Echo moves "
            f"whole ones. Plan with an aliquot of {max(1, round(droplets)) * droplet_nl / 1000:g} µL.",
            field="aliquot_ul",
        )


def _source_warnings(work: Pipetting, source: Labware | None, volume_nl: float) -> list[str]:
    named, plate = work.technique.equipment.source, work.source_format
    if named is not None:
        require_format(named, plate, "source_labware")
        if named.robot != "echo":
            raise InputError(
                f"An Echo cannot dispense from {named}. Its source plates are 384PP, 384LDV and 1536LDV.",
                field="source_labware",
            )
    faults = []
    if volume_nl > _LARGEST_TRANSFER_NL:
        faults.append(
            f"An aliquot of {volume_nl:,.10g} nL is more than the {_LARGEST_TRANSFER_NL:,} nL that an Echo moves in "
            f"one transfer. Plan with a smaller aliquot."
        )
    if source is None:
        faults.append(
            f"The samples are on {plate.description}s, but Echo source plates have 384 or 1536 wells."
        )
    else:
        working = (
            f"An Echo's {source} source well works from {source.dead_ul:g} to {source.capacity_ul:g} µL."
        )
        faults += [f"{working} {fault}" for fault in source_faults(work, source, 0)]
    return refused_if(named, faults, "source_labware")


def _destination_warnings(work: Pipetting) -> list[str]:
    named, plate = work.technique.equipment.pools, work.pool_format
    if plate.kind != "plate":
        raise InputError(f"An Echo dispenses into plates, not into a {plate.description}.", field="plate")
    if named is not None:
        require_format(named, plate, "pool_labware")
    pools = named or _likely_destination(work)
    faults = pool_faults(work, pools)
    if pools.height_mm > _TALLEST_DESTINATION_MM:
        faults.append(
            f"An Echo's destination plate is at most {_TALLEST_DESTINATION_MM} mm tall, but {pools} is "
            f"{pools.height_mm:g} mm tall. Plan for a shallower plate."
        )
    return refused_if(named, faults, "pool_labware")


def _likely_destination(work: Pipetting) -> Labware:
    """The common plate whose wells are nearest in size to those that were planned for."""
    capacity = work.technique.volumes.capacity_ul
    fitting = (item for item in LABWARE if item.wells == work.pool_format.size)
    nearest = min(fitting, key=lambda item: abs(item.capacity_ul - capacity))
    return replace(nearest, name=f"a plate with the planned wells of {capacity:g} µL", capacity_ul=capacity)
