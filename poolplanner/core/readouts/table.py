"""The readouts by their stored names."""

from poolplanner.core.readouts.binary import Binary
from poolplanner.core.readouts.count import Count
from poolplanner.core.readouts.ct import Ct
from poolplanner.core.readouts.model import ReadoutModel
from poolplanner.core.readouts.signal import Signal

MODELS: dict[str, ReadoutModel] = {model.name: model for model in (Count(), Signal(), Ct(), Binary())}


def readouts_with(field: str) -> tuple[str, ...]:
    """The names of the readouts that an input applies to: all of them, unless some claim it as their own."""
    return tuple(name for name, model in MODELS.items() if field in model.inputs) or tuple(MODELS)
