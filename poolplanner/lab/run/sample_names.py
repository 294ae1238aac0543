"""The name that a well gets in an instrument's set-up sheet, and comes back with in its results."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

_NAME = re.compile(r"(PP-[0-9A-F]{4}-[0-9A-F]{4})_(.+)", re.IGNORECASE)


class SampleName(NamedTuple):
    """`plan_id` is that of the round, and `well_id` that of a pool or a control."""

    plan_id: str
    well_id: str


def sample_name(plan_id: str, well_id: str) -> str:
    """As in PP-67B6-B524_P12. Instruments refuse or alter many signs, so those are escaped as in a URL."""
    return f"{plan_id}_{quote(well_id, safe='', errors='replace')}"


def parse_sample_name(text: str) -> SampleName | None:
    """None for a name that is not one of ours."""
    match = _NAME.fullmatch(text.strip())
    return SampleName(match[1].upper(), unquote(match[2])) if match else None
