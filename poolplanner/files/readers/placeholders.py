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
    "unread": "unreadable, misread, error, fail, failed, no TrakMate, Lesefehler, nicht lesbar, illisible",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in vocabulary(words)}
_SCAN = "(?:read(?:able)?|scan(?:ned)?|(?:bar|de)?coded?|found|detected|gelesen)"
_NOT = "(?:not?|un|bad|invalid|keine?|nicht|fail(?:ed|ure)?|error)"
# Once folded: No read, Decode failed, Code not found, NOREAD_2.
_UNREAD = re.compile(rf"(?:{_SCAN}{{0,2}}{_NOT}{_SCAN}{{1,2}}|{_SCAN}{{1,2}}{_NOT})\d{{0,3}}")
_NOTHING = re.compile(r"[-–—_./]+|0{4,}")


def placeholder(text: str) -> Placeholder | None:
    if _NOTHING.fullmatch(text):
        return "empty"
    word = folded(text)
    return "unread" if re.fullmatch(r"\?{2,}", text) or _UNREAD.fullmatch(word) else _KIND_OF.get(word)
