"""Counts, lists and percentages as they stand in a sentence. Errors at every layer need them."""

import math
from collections.abc import Sequence


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def percent(share: float) -> str:
    """A setting as a percentage, with no more digits than it has."""
    return f"{100 * share:.6g}%"


def measured(share: float) -> str:
    """A simulated rate as a percentage, rounded down so that it never promises more than was seen."""
    digits = 2 if 0.999 <= share < 1 else 1
    return f"{math.floor(share * 10 ** (digits + 2) + 1e-6) / 10**digits:.{digits}f}%"


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (rest, "min")) if count) or "0 min"


def rough_percent(share: float) -> str:
    """An estimate as a percentage, to two digits."""
    return f"{float(f'{100 * share:.2g}'):f}".rstrip("0").rstrip(".") + "%"
