"""What the lines above a table or grid, and the name of its sheet, say about it."""

import re
from typing import NamedTuple

from poolplanner.files.readers.blocks import PLATE_NAME
from poolplanner.files.readers.headings import is_dye
from poolplanner.files.readers.sheet import Sheet, folded

_NOT_A_TITLE = re.compile(r"(actual)?temperature|(start|end)?time|date")
# Each finds the target in the title of a rotor's results.
_ROTOR_TITLES = (
    re.compile(r"analysis of Cycling [A-Z]\.(.+?)(?: \(.*\))?$", re.IGNORECASE),
    re.compile(r"^Cycling [A-Z]\.(.+?)(?: \(.*\))?$"),
    re.compile(r"(?:^|Analysis - )Cycling (.+?) ?Results?\b"),
)
_FILTER = re.compile(
    r"(?:Selected Filter|Filter Combination|^Target|^Dye|^Channel): *([^\t]+)", re.IGNORECASE
)
_LINES_ABOVE = 40


class Title(NamedTuple):
    targets: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    plate: str = ""
    rotor: bool = False


def table_title(sheet: Sheet, header: int) -> Title:
    rows = range(header - 1, max(-1, header - _LINES_ABOVE), -1)
    lines = [line for row in rows if (line := " ".join(filter(None, sheet.texts(row))))]
    nearest = lines[0] if lines else ""
    aliases = tuple(filter(None, (nearest, sheet.name)))
    for line in [*lines, sheet.name]:
        for pattern in _ROTOR_TITLES:
            if match := pattern.search(line):
                return Title((match[1],), aliases, rotor=True)
    if match := _FILTER.search(nearest):
        return Title((re.sub(r" *\(\d+-\d+\)", "", match[1]),), aliases)
    plate = nearest if PLATE_NAME.fullmatch(nearest) else ""
    rotor = any("rotor" in line.casefold() for line in lines)
    return Title(tuple(filter(is_dye, aliases))[:1], aliases, plate, rotor)


def grid_title(sheet: Sheet, header: int, floor: int, first_column: int) -> str:
    """What the lines between `floor` and the grid call it."""
    above = [row for row in range(header - 1, max(floor - 1, header - 20), -1) if not sheet.is_blank(row)]
    if above and sheet.text(above[0], first_column - 1) and first_column > 2:
        return sheet.text(above[0], first_column - 1)  # Grids side by side have a title each.
    lines = [list(filter(None, sheet.texts(row))) for row in above]
    if lines and is_title(lines[0][0]):
        return " ".join(lines[0][: 2 if lines[0][0].endswith(":") or folded(lines[0][0]) == "plate" else 1])
    for line in lines:
        if folded(line[0]) in ("name", "label") and len(line) > 1:
            return line[1]
        if line[0].startswith("Label:"):
            return line[0].removeprefix("Label:").strip()
    return ""


def is_title(text: str) -> bool:
    return bool(folded(text)) and not _NOT_A_TITLE.match(folded(text))
