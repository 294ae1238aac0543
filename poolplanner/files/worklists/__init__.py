"""The pipetting in the forms that robots and scripts take, and the plates in those that instruments take."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from poolplanner.core.errors import require_choice
from poolplanner.files.worklists import echo, generic, opentrons, setup_sheets, tecan
from poolplanner.files.worklists.opentrons_setup import FLEX, OT2
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.run.round import Round


@dataclass(frozen=True)
class Worklist:
    """`asks` names the fields of `Equipment` that bear on it."""

    title: str
    suffix: str
    asks: tuple[str, ...] = ()


_LABWARE = ("source_labware", "pool_labware")

WORKLISTS = {
    "opentrons-ot2": Worklist("Opentrons OT-2 protocol", ".py", (*_LABWARE, "robot_pipette")),
    "opentrons-flex": Worklist("Opentrons Flex protocol", ".py", (*_LABWARE, "robot_pipette")),
    "tecan": Worklist("Tecan worklist", ".gwl"),
    "echo": Worklist("Echo pick list", ".csv", (*_LABWARE, "droplet_nl")),
    "transfers": Worklist("Transfer list (Hamilton, Biomek)", ".csv"),
    "design": Worklist("0/1 design matrix", ".csv"),
    "quantstudio": Worklist("QuantStudio plate set-up", ".txt", ("dyes",)),
    "cfx": Worklist("CFX plate set-up", ".csv"),
}


def write_worklist(
    round_: Round, path: Path, kind: str, equipment: Equipment | None = None, earlier: Sequence[Round] = ()
) -> list[str]:
    """Write it for this `equipment`, or else for that of the round's settings, and return the warnings.

    The `earlier` rounds of the run have drawn from the same source wells.
    """
    require_choice(kind, "format", "The worklist's format", list(WORKLISTS))
    chosen = equipment or round_.settings.equipment
    writers = {
        "opentrons-ot2": lambda: opentrons.write_opentrons(round_, path, OT2, chosen),
        "opentrons-flex": lambda: opentrons.write_opentrons(round_, path, FLEX, chosen),
        "tecan": lambda: tecan.write_tecan(round_, path, chosen),
        "echo": lambda: echo.write_echo(round_, path, chosen, earlier),
        "transfers": lambda: generic.write_transfers(round_, path, chosen),
        "design": lambda: generic.write_design(round_, path),
        "quantstudio": lambda: setup_sheets.write_quantstudio(round_, path, chosen),
        "cfx": lambda: setup_sheets.write_cfx(round_, path),
    }
    return writers[kind]()


def worklist_paths(round_: Round, path: Path, kind: str) -> list[Path]:
    """Every file that `write_worklist` writes. The first is `path`."""
    if kind not in ("quantstudio", "cfx"):
        return [path]
    return [sheet.path for sheet in setup_sheets.sheets_of(round_, path, by_target=kind == "cfx")]
