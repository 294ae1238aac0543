"""What was done to a run, and when."""

from dataclasses import dataclass
from typing import Literal

Action = Literal[
    "planned", "imported", "edited", "undone", "restored", "slip", "waived", "mix-up", "retested"
]


@dataclass(frozen=True)
class Event:
    """`time` is local, as 2026-01-31T09:15:00+01:00, or empty where plan format 1 kept none."""

    time: str
    action: Action
    round: int
    detail: str


@dataclass(frozen=True)
class Waiver:
    """The technician's word that a round may be reported with its controls unread."""

    reason: str
    time: str = ""


def short_time(time: str) -> str:
    """2026-01-31 09:15."""
    return time[:16].replace("T", " ")
