"""Run in the Opentrons environment: print, as JSON, what the robot does in each protocol, and the labware."""

import json
import sys
from pathlib import Path

from opentrons.protocol_engine.state.inner_well_math_utils import find_volume_inner_well_geometry
from opentrons.simulate import simulate
from opentrons_shared_data import get_shared_data_root
from opentrons_shared_data.labware.labware_definition import labware_definition_type_adapter


def log_of(path):
    with path.open() as protocol:
        return [entry["payload"]["text"] for entry in simulate(protocol)[0]]


def labware(name):
    versions = (get_shared_data_root() / "labware" / "definitions" / "2" / name).glob("*.json")
    newest = max(versions, key=lambda path: int(path.stem))
    definition = labware_definition_type_adapter.validate_json(newest.read_bytes())
    shapes = definition.innerLabwareGeometry.values()
    return {
        "wells": [well for column in definition.ordering for well in column],
        "capacity": min(well.totalLiquidVolume for well in definition.wells.values()),
        "height": definition.dimensions.zDimension,
        "under_tip": max(find_volume_inner_well_geometry(1.0, shape) for shape in shapes),
    }


folder, *names = sys.argv[1:]
logs = {path.stem: log_of(path) for path in Path(folder).glob("*.py")}
print(json.dumps({"logs": logs, "labware": {name: labware(name) for name in names}}))
