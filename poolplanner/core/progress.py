"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Called with the fraction done and what is being done. It may raise `Cancelled` to stop the work."""


def silent(fraction: float, activity: str) -> None:
    """The callback for callers that do not care."""


def part(progress: Progress, start: float, end: float, activity: str = "") -> Progress:
    """A callback for the stage that takes `progress` from `start` to `end`, optionally renamed."""
    return lambda fraction, own: progress(start + (end - start) * fraction, activity or own)
