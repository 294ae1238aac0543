"""Plan, pipette and decode pooled assays.

run = poolplanner.Run.open("run.poolplan")
run.import_results("reader.csv")
calls = run.calls()
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from poolplanner.version import __version__

if TYPE_CHECKING:
    from poolplanner.core.errors import InputError
    from poolplanner.files.planfile import load
    from poolplanner.lab.run.calls import Calls
    from poolplanner.lab.run.plan import Plan
    from poolplanner.workflow.decoding import decode
    from poolplanner.workflow.run import Run

__all__ = ["Calls", "InputError", "Plan", "Run", "__version__", "decode", "load"]

# Imported on first use, so that the window and `--help` start without numba.
_HOMES = {
    "Calls": "lab.run.calls",
    "InputError": "core.errors",
    "Plan": "lab.run.plan",
    "Run": "workflow.run",
    "decode": "workflow.decoding",
    "load": "files.planfile",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
