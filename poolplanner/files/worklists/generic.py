"""The formats that belong to no vendor: the list of transfers, and the 0/1 design."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from poolplanner.core.limits import MAX_CELLS, require_within
from poolplanner.files.csvfile import spreadsheet_warnings, write_csv
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.fit import require_named_labware
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import pipetting_of
from poolplanner.presentation.provenance import round_stamp

_HEADER = ("sample", "source_plate", "source_well", "pool", "pool_plate", "pool_well", "volume_ul")


def write_transfers(round_: Round, path: Path, equipment: Equipment) -> list[str]:
    work = pipetting_of(round_, equipment)
    require_named_labware(work, 0)
    samples, volume = round_.samples, f"{round_.settings.volumes.aliquot_ul:.10g}"
    rows = (
        (
            samples.ids[sample],
            *samples.positions[sample],
            round_.pool_ids[pool],
            *round_.pool_positions[pool],
            volume,
        )
        for sample, pool in work.transfers()
    )
    write_csv(path, chain([_HEADER], rows))
    return spreadsheet_warnings((*samples.ids, *round_.source_plates, *round_.pool_ids))


def write_design(round_: Round, path: Path) -> list[str]:
    """A workbook if the name ends in .xlsx, else CSV."""
    count = len(round_.samples)
    require_within(count * len(round_.pool_ids), MAX_CELLS, "cells in a design file")

    def rows() -> Iterator[list[str | int]]:
        for pool, name in enumerate(round_.pool_ids):
            yield [name, *np.bincount(round_.layout.samples_in(pool), minlength=count).tolist()]

    header = ["pool", *round_.samples.ids]
    if path.suffix.lower() != ".xlsx":
        write_csv(path, chain([header], rows()))
        return spreadsheet_warnings((*round_.samples.ids, *round_.pool_ids))
    from poolplanner.files.cells import MOST_COLUMNS, new_workbook, width_for  # Slow to import.

    require_within(count, MOST_COLUMNS - 1, "samples in the columns of an Excel sheet")
    with new_workbook(path, round_stamp(round_), round_.identity) as book:
        sheet = book.sheet("Design", [width_for(header, 6)] * len(header), landscape=True)
        sheet.header(header)
        for row in rows():
            sheet.row(row)
    return []
