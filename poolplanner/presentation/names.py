"""The names that are proposed for a run and for its files."""

import re
from datetime import datetime

from poolplanner.lab.run.plan import Plan

_NOT_IN_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"/\\|?*]+')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
# File systems take 255 bytes, and a backup or a plate's name is added to the stem.
_LONGEST_STEM_BYTES = 120


def run_name(time: datetime) -> str:
    return f"Run {time:%Y-%m-%d %H.%M}"


def file_name(plan: Plan, suffix: str, what: str = "", round: int = 1) -> str:
    """As in "Monday round 2 protocol.pdf", on any system. A run with no name goes by its plan id."""
    name = _NOT_IN_FILE_NAMES.sub("-", plan.identity.name).encode()[:_LONGEST_STEM_BYTES]
    stem = name.decode(errors="ignore").strip(" .-") or plan.id
    if _WINDOWS_DEVICE.match(stem):
        stem = f"Run {stem}"
    parts = (stem, f"round {round}" if round > 1 else "", what)
    return " ".join(part for part in parts if part) + suffix
