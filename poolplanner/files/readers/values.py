"""What a cell says: a number in any notation, a yes or a no, a non-detect, or an instrument's flag."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from poolplanner.files.readers.sheet import Cell, Unusable, folded, vocabulary

Word = Literal["yes", "no", "undetected", "unavailable", "dash", "flag"]
Decimal = Literal["point", "comma", "either", "unknown"]

_WORDS: dict[Word, str] = {
    "yes": "pos, positive, detected, yes, y, true, reactive, present, positiv, positif, positivo, ja, oui, 阳性",
    "no": "neg, negative, no, n, false, non-reactive, absent, negativ, négatif, negativo, nein, non, 阴性",
    "undetected": "undet, und, ud, not det, n.d., n. def., undef, below threshold, below LOD, below detection, "
    "below detection limit, BDL, BLD, inf, infinity, n.n., 未检出, 未检测到, 無檢出",
    "unavailable": "n/a, NaN, null, none, not available, no value, not calculated, kein Wert",
    "flag": "ovrflw, overflow, over, ovr, sat, saturated, path, no call, missed, range, error, err, invalid, "
    "masked, mask, low, high, under, underflow, inconclusive, indeterminate, fail, failed, omit, omitted, "
    "exclude, excluded, missing, no data, not read, not tested, uncertain, multi Ct",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in vocabulary(words)}
# Any word for "not" before any for what was looked for, once folded: No Cq, undetermined, nicht nachweisbar.
_NEGATED = re.compile(
    r"(?:target|virus|[dr]na)?(?:no|not|non|none|un|in|nicht|keine?|não|pas|pasde|sin|niet|не)"
    r"(?:(?:c[tqp]|crt|amp|signal|peak|found|reached)(?:value|wert)?"
    r"|(?:d[eé]te[ck]t|d[eé]term|d[eé]fin|ampli[fk]|cross|bestimm|nachweis|nachgew|rilev|опред|обнаруж)[^\W\d]{0,10})"
)
_FLAG = re.compile(r"#[A-Za-z/0]+[!?]?|[?*#]{2,}|[<>≤≥]=? *-?[\d.,]+|\*[-\d.,]+\*|[(\[][\d.,]+[)\]]")
_UNDETECTED = re.compile(r"∞|< ?(?:LOD|DL)|NEG ?\((?:NTC|R\. ?Eff)\)", re.IGNORECASE)

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<group>[., '])\d{3}((?P=group)\d{3})*(?P<tail>(?!(?P=group))[.,]\d*)?", re.ASCII
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(ord("＋"), ord("９") + 1)}
_SIGNS = _FULL_WIDTH | str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"}
)


@lru_cache(maxsize=4096)
def word_kind(text: str) -> Word | None:
    if text in ("+", "(+)"):
        return "yes"
    if text.translate(_SIGNS).strip("-—") in ("", "/", "(-)"):
        return "dash"
    if _UNDETECTED.fullmatch(text):
        return "undetected"
    if text.upper() != "#N/A" and _FLAG.fullmatch(text):
        return "flag"
    word = folded(text)
    return _KIND_OF.get(word) or ("undetected" if _NEGATED.fullmatch(word) else None)


def is_readable(cell: Cell) -> bool:
    """Whether the cell could be a reading."""
    return not isinstance(cell, str) or number(cell, "point") is not None or word_kind(cell) is not None


def are_readings(cells: Iterable[Cell]) -> bool:
    """Whether some of these cells are filled, and at least half of those could be readings."""
    filled = [cell for cell in cells if cell != ""]
    readable = sum(isinstance(cell, Unusable) or is_readable(cell) for cell in filled)
    return bool(filled) and 2 * readable >= len(filled)


def number(cell: Cell, decimal: Decimal) -> float | None:
    """The cell's number, if it is one. `decimal` settles 1,234 and 1.234, and nothing else."""
    if not isinstance(cell, str):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, Unusable):
        return None
    text = cell.translate(_SIGNS).removeprefix("'")
    grouped = _GROUPED.fullmatch(text)
    if grouped and (
        not _PLAIN.fullmatch(text) or grouped["group"] == {"point": ",", "comma": "."}.get(decimal)
    ):
        text = text.replace(grouped["group"], "")
    value = float(text.replace(",", ".")) if _PLAIN.fullmatch(text) else math.inf
    return value if math.isfinite(value) else None


def doubtful_marks(cells: Iterable[Cell]) -> dict[str, str]:
    """For the comma and the point, the first cell in which it could mark either decimals or thousands."""
    marks: dict[str, str] = {}
    for cell in cells:
        if isinstance(cell, str) and _PLAIN.fullmatch(cell) and (grouped := _GROUPED.fullmatch(cell)):
            marks.setdefault(grouped["group"], cell)
    return marks


def decimal_mark(cells: Iterable[Cell]) -> Decimal:
    """The mark that those of these numbers that can be read only one way use for decimals."""
    found = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("," in cell or "." in cell):
            continue
        text = cell.translate(_SIGNS)
        grouped, plain = _GROUPED.fullmatch(text), _PLAIN.fullmatch(text)
        if plain and not grouped:
            found.add("," if "," in text else ".")
        elif grouped and not plain:
            found.add(grouped["tail"][0] if grouped["tail"] else {",": ".", ".": ","}[grouped["group"]])
    if len(found) == 1:
        return "comma" if "," in found else "point"
    return "either" if found else "unknown"
