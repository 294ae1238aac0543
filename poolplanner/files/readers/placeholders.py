"""What stands in a list or plate of ids where there is no sample, or where a tube did not scan."""

import re
from typing import Literal

from poolplanner.files.readers.sheet import folded, vocabulary

Placeholder = Literal["empty", "doubtful", "unread"]
"""A `doubtful` one, such as NA, may also be somebody's id."""

_WORDS: dict[Placeholder, str] = {
    "empty": "empty, empty well, empty tube position, blank, no tube, tube missing, no sample, unused, not used, "
    "vacant, leer, vide, vacío, kein Röhrchen",
    "doubtful": "n/a, NaN, none, null, nil, BLK",
    "unread": "no read, not read, unread, unreadable, read error, read fail, misread, no scan, not scanned, "
    "scan error, scan failed, no code, no barcode, no decode, not decoded, decode failure, decode error, "
    "error, fail, failed, no TrakMate",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in vocabulary(words)}
_NOTHING = re.compile(r"[-–—_./]+|0{4,}")


def placeholder(text: str) -> Placeholder | None:
    if _NOTHING.fullmatch(text):
        return "empty"
    return "unread" if re.fullmatch(r"\?{2,}", text) else _KIND_OF.get(folded(text))
