"""A pick list for the Echo acoustic dispenser."""

import math
from itertools import chain
from pathlib import Path

from poolplanner.core.errors import InputError, require_number
from poolplanner.files.csvfile import write_csv
from poolplanner.files.worklists.labels import source_labels
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import transfers

DROPLET_NL = 2.5
_HEADER = (
    "Source Plate Name",
    "Source Well",
    "Destination Plate Name",
    "Destination Well",
    "Transfer Volume",
)


def write_echo(plan: Round, path: Path, droplet_nl: float) -> list[str]:
    require_number(droplet_nl, "droplet_nl", "The droplet (nL)", 0, open_ends=True)
    volume = plan.settings.volumes.aliquot_ul * 1000
    droplets = volume / droplet_nl
    if not math.isclose(droplets, round(droplets), rel_tol=1e-9):
        raise InputError(
            f"An aliquot of {volume:g} nL is {droplets:g} droplets of {droplet_nl:g} nL, and the Echo moves whole "
            f"ones. Plan with an aliquot of {max(1, round(droplets)) * droplet_nl / 1000:g} µL.",
            field="aliquot_ul",
        )
    labels, warnings = source_labels(plan, lambda name: not name.startswith(("=", "+", "-", "@")))
    sources = [(labels[plate], str(well)) for plate, well in plan.samples.positions]
    rows = (
        (*sources[sample], *plan.pool_positions[pool], f"{volume:.10g}") for sample, pool in transfers(plan)
    )
    write_csv(path, chain([_HEADER], rows))
    if plan.source_format.size == 96:
        warnings.append("The samples are on 96-well plates, but Echo source plates have 384 or 1536 wells.")
    return warnings
