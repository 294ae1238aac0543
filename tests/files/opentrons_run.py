"""Run in the Opentrons environment: simulate a protocol, and print what the robot did as JSON."""

import json
import sys
from pathlib import Path

from opentrons.simulate import simulate

with Path(sys.argv[1]).open() as protocol:
    log, _ = simulate(protocol)
print(json.dumps([entry["payload"]["text"] for entry in log]))
