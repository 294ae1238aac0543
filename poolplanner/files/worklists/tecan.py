"""A Tecan `.gwl` worklist."""

import re
from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.worklists.labels import source_labels
from poolplanner.lab.bench.plates import PlateFormat
from poolplanner.lab.bench.wells import Well
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import transfers

_LABEL = re.compile(r"[\x20-\x3a\x3c-\x7e\xa0-\xff]{1,32}")  # Latin-1 without the semicolon.


def write_tecan(plan: Round, path: Path) -> list[str]:
    volume = plan.settings.volumes.aliquot_ul
    if round(volume, 2) != volume:
        raise InputError(
            f"A Tecan worklist gives volumes to 0.01 µL, so it cannot hold {volume:g} µL.", field="aliquot_ul"
        )
    labels, warnings = source_labels(plan, lambda name: _LABEL.fullmatch(name) is not None)

    def record(action: str, label: str, plate: PlateFormat, well: Well) -> str:
        return f"{action};{label};;;{well.column * plate.rows + well.row + 1};;{volume:g};;;;\r\n"

    with atomic_write(path) as stream:
        for sample, pool in transfers(plan):
            source, destination = plan.samples.positions[sample], plan.pool_positions[pool]
            aspirate = record("A", labels[source.plate], plan.source_format, source.well)
            dispense = record("D", destination.plate, plan.pool_format, destination.well)
            stream.write(f"{aspirate}{dispense}W;\r\n".encode("latin-1"))
    return warnings
