"""Printing on a console that lacks some letters, as a Windows code page lacks Γ and ≤."""

import codecs
import unicodedata

SPELT_OUT = "poolplanner.spelt_out"
"""The name of the error handler for a text stream."""

_SIGNS = {
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "−": "-",
    "·": "*",
    "→": "->",
    "∆": "Delta",
    "–": "-",
    "—": "-",
    "…": "...",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
    "µ": "u",
    "°": " degrees",
    "✓": "yes",
    "✔": "yes",
    "✖": "no",
}


def _spelt(character: str) -> str:
    """Any other letter is escaped, since a look-alike could turn one sample's id into another's."""
    words = unicodedata.name(character, "").split()
    if len(words) == 4 and words[0] == "GREEK" and words[2] == "LETTER":
        name = words[3].replace("LAMDA", "LAMBDA")
        return name.capitalize() if words[1] == "CAPITAL" else name.lower()
    return _SIGNS.get(character) or character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


codecs.register_error(SPELT_OUT, _spell_out)
