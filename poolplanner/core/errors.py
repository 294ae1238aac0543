"""The errors that a user can put right."""

import math
from collections.abc import Mapping, Sequence

Remedy = tuple[str, Mapping[str, object]]
"""A way out in a few words, and the inputs that they stand for."""


class InputError(ValueError):
    """Bad input. The message names the cause and the place, and is fit to show as it is.

    `field` is the name of the setting at fault, where there is one, so that a form can point at it.
    """

    def __init__(self, message: str, *, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class RiskError(InputError):
    """What was asked is probably a mistake, and is done only on `force`. A window asks about the `risk`."""

    def __init__(self, risk: str, *, field: str = "") -> None:
        super().__init__(f"{risk} If it is meant, use --force.", field=field)
        self.risk = risk


class NoPlanError(InputError):
    """No plan keeps the promise. The `remedies` are what might."""

    def __init__(self, message: str, *, field: str = "", remedies: Sequence[Remedy] = ()) -> None:
        super().__init__(message, field=field)
        self.remedies = tuple(remedies)


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def require_number(
    value: float, field: str, label: str, low: float, high: float = math.inf, *, open_ends: bool = False
) -> None:
    """Refuse a `value` that is not finite or lies outside `low` to `high`."""
    inside = low < value < high if open_ends else low <= value <= high
    if inside and math.isfinite(value):
        return
    if math.isinf(low):
        wanted = "a number"
    elif math.isinf(high):
        wanted = f"above {low:g}" if open_ends else f"at least {low:g}"
    else:
        wanted = f"above {low:g} and below {high:g}" if open_ends else f"from {low:g} to {high:g}"
    raise InputError(f"{label} must be {wanted}, but is {value:g}.", field=field)


def require_choice(value: object, field: str, label: str, choices: Sequence[object]) -> None:
    """Refuse a `value` that is none of the `choices`."""
    if value not in choices:
        raise InputError(
            f'{label} must be one of {", ".join(map(str, choices))}, not "{value}".', field=field
        )
