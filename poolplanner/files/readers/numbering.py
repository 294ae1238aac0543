"""Wells that a file gives by number alone: along the rows, down the columns, or round a rotor."""

from poolplanner.files.readers.blocks import Block, Entry
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.well_names import is_own_id
from poolplanner.lab.bench.plates import PLATE_FORMATS, PlateFormat
from poolplanner.lab.bench.wells import Well, tube

_ORDERS = {"row": "along the rows: well 2 is A2", "column": "down the columns: well 2 is B1"}
_ROTOR = {"rotor": "round a rotor: well 2 is tube 2"}
_MOST_TUBES = 100


def located(block: Block, selection: Selection, plate: PlateFormat | None) -> list[Entry]:
    """The block's entries, with each number turned into a well. `plate` is the plan's, where there is one."""
    numbered = [entry.well for entry in block.entries if isinstance(entry.well, int)]
    if not numbered:
        lettered = block.rotor and plate is not None and (plate.kind, plate.size) == ("rotor", 72)
        return list(map(_lettered_tube, block.entries)) if lettered else block.entries
    order = "rotor" if plate is not None and plate.kind == "rotor" else selection.well_order
    if order is None and block.rotor:
        if plate is None:
            order = "rotor"
        elif all(is_own_id(entry.sample) for entry in block.entries):
            # A plan on plates has no tubes, so these are the serial numbers of a list of its pools.
            return [entry._replace(well=None, pool=entry.sample) for entry in block.entries]
    if order is None:
        choices = _ORDERS | (_ROTOR if plate is None and max(numbered) <= _MOST_TUBES else {})
        question = f"{block.sheet} gives wells by number alone. How do they count?"
        if block.rotor:
            question = (
                f"{block.sheet} numbers tubes as in a rotor, but the plan is for plates. How do they count?"
            )
        raise AmbiguousError(question, "well_order", choices, choices)
    fitting = (PLATE_FORMATS[size] for size in (96, 384) if size >= max(numbered))
    plate = plate or next(fitting, PLATE_FORMATS[1536])
    return [entry._replace(well=_well(block, entry, order, plate)) for entry in block.entries]


def _lettered_tube(entry: Entry) -> Entry:
    """The first Rotor-Genes name their 72 tubes A1 to I8."""
    if not isinstance(entry.well, Well) or entry.well.column >= 8:
        return entry
    return entry._replace(well=tube(8 * entry.well.row + entry.well.column + 1))


def _well(block: Block, entry: Entry, order: str, plate: PlateFormat) -> Well | None:
    if not isinstance(entry.well, int):
        return entry.well
    if not 1 <= entry.well <= plate.size:
        raise block.sheet.error(
            entry.row,
            entry.column,
            f"{plate.place_noun}s run from 1 to {plate.size}, found {plate.place_noun} {entry.well}.",
        )
    if order == "rotor":
        return tube(entry.well)
    if order == "row":
        return Well(*divmod(entry.well - 1, plate.columns))
    return Well(*reversed(divmod(entry.well - 1, plate.rows)))
