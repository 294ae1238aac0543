"""Who and what a run is."""

import datetime
from dataclasses import dataclass

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_ID_LENGTH

_LONGEST_NOTES = 2000


@dataclass(frozen=True)
class Identity:
    """`date` is written 2026-01-31. `notes` are free text, such as the kit lot and the instrument."""

    name: str = ""
    operator: str = ""
    date: str = ""
    notes: str = ""

    def __post_init__(self) -> None:
        for field, text in vars(self).items():
            longest = _LONGEST_NOTES if field == "notes" else MAX_ID_LENGTH
            if len(text) > longest:
                raise InputError(f"The run's {field} is longer than {longest:,} characters.", field=field)
            # Names go into comments of robot scripts, where a line break would start a command.
            one_line = " ".join(text.encode("utf-8", "replace").decode().split())
            kept = text.encode("utf-8", "replace").decode().strip() if field == "notes" else one_line
            object.__setattr__(self, field, kept)
        if self.date:
            try:
                object.__setattr__(self, "date", datetime.date.fromisoformat(self.date).isoformat())
            except ValueError:
                raise InputError(
                    f'The run\'s date is written like 2026-01-31, not "{self.date}".', field="date"
                ) from None

    @property
    def caption(self) -> str:
        """Name, operator and date on one line, as far as they are known."""
        return ", ".join(part for part in (self.name, self.operator, self.date) if part)
