"""The formats that belong to no vendor: the list of transfers, and the 0/1 design."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from poolplanner.core.limits import MAX_CELLS, require_within
from poolplanner.files.cells import MOST_COLUMNS, SheetWriter, Value, new_workbook, width_for
from poolplanner.files.csvfile import spreadsheet_warnings, write_csv
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import transfers

_HEADER = ("sample", "source_plate", "source_well", "pool", "pool_plate", "pool_well", "volume_ul")


def write_transfers(plan: Round, path: Path) -> list[str]:
    samples, volume = plan.samples, f"{plan.settings.volumes.aliquot_ul:.10g}"
    rows = (
        (
            samples.ids[sample],
            *samples.positions[sample],
            plan.pool_ids[pool],
            *plan.pool_positions[pool],
            volume,
        )
        for sample, pool in transfers(plan)
    )
    write_csv(path, chain([_HEADER], rows))
    return spreadsheet_warnings((*samples.ids, *plan.source_plates, *plan.pool_ids))


def write_design(plan: Round, path: Path) -> list[str]:
    """A workbook if the name ends in .xlsx, else CSV."""
    count = len(plan.samples)
    require_within(count * len(plan.pool_ids), MAX_CELLS, "cells in a design file")

    def rows() -> Iterator[list[Value]]:
        for pool, name in enumerate(plan.pool_ids):
            yield [name, *np.bincount(plan.layout.samples_in(pool), minlength=count).tolist()]

    header = ["pool", *plan.samples.ids]
    if path.suffix.lower() != ".xlsx":
        write_csv(path, chain([header], rows()))
        return spreadsheet_warnings((*plan.samples.ids, *plan.pool_ids))
    require_within(count, MOST_COLUMNS - 1, "samples in the columns of an Excel sheet")
    with new_workbook(path) as book:
        sheet = SheetWriter(book, "Design", [width_for(header, 6)] * len(header), plan.id, landscape=True)
        sheet.header(header)
        for row in rows():
            sheet.row(row)
    return []
