"""A Tecan `.gwl` worklist."""

import re
from dataclasses import replace
from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.worklists.labels import run_caption, source_labels
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.fit import require_named_labware
from poolplanner.lab.bench.transfers import Strokes
from poolplanner.lab.run.round import Round
from poolplanner.lab.run.transfers import pipetting_of
from poolplanner.presentation.instructions import extra_tip_warnings

_LETTERS = r"\x20-\x3a\x3c-\x7e\xa0-\xff"  # Latin-1 without the semicolon.
_LABEL, _OTHER_LETTER = re.compile(f"[{_LETTERS}]{{1,32}}"), re.compile(f"[^{_LETTERS}]")
_FROM_ABOVE = (
    "One tip serves several pools: use a multi-dispense liquid class that dispenses from above the liquid, "
    "and discards its excess with the tip."
)


def write_tecan(round_: Round, path: Path, equipment: Equipment) -> list[str]:
    """An A record draws what the D records after it dispense, and W drops that tip."""
    work = pipetting_of(round_, replace(equipment, robot_pipette=None))
    volume = work.technique.volumes.aliquot_ul
    if round(volume, 2) != volume:
        raise InputError(
            f"A Tecan worklist gives volumes to 0.01 µL, so it cannot hold {volume:g} µL.", field="aliquot_ul"
        )
    require_named_labware(work, work.technique.wasted_ul(work.degree))
    labels, renamed = source_labels(round_, lambda name: _LABEL.fullmatch(name) is not None)
    # The arm spreads the records over its own tips, however many channels the plan was laid out for.
    steps = Strokes(replace(work, technique=replace(work.technique, channels=1)))
    advice = [_FROM_ABOVE] if steps.draw.aliquots > 1 else []
    with atomic_write(path) as stream:
        for comment in (f"PoolPlanner. {run_caption(round_)}", *advice):
            stream.write(f"C;{_OTHER_LETTER.sub('?', comment.replace(';', ','))}\r\n".encode("latin-1"))
        for tip in steps.by_tip():
            plate, well = tip[0].source
            records = [_record("A", labels[plate], work.source_format.number(well), volume * len(tip))]
            for plate, well in (step.destination for step in tip):
                records.append(_record("D", plate, work.pool_format.number(well), volume))
            stream.write(f"{''.join(records)}W;\r\n".encode("latin-1"))
    return renamed + advice + extra_tip_warnings(steps)


def _record(action: str, label: str, position: int, volume_ul: float) -> str:
    return f"{action};{label};;;{position};;{round(volume_ul, 2):.10g};;;;\r\n"
