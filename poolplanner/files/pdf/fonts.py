"""Which font prints a letter: the bundled one or, for Chinese, Japanese and Korean, an installed one."""

import io
import os
import sys
import threading
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from poolplanner.files.resources import resource

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"

for _name in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_name, str(resource("fonts", f"{_name}.ttf"))))

# How the usual files on Windows, macOS and Linux begin, in lower case and without spaces, sans-serif first.
_KNOWN = (
    *("msyh.", "msjh.", "yugothr", "meiryo.", "malgun.", "msgothic", "simsun.", "gulim", "mingliu."),
    *("arialunicode", "hiraginosans", "stheiti", "applesdgothic", "applegothic", "pingfang", "songti"),
    *("wqy-microhei", "notosanscjk-regular", "notosanscjk", "sourcehansans", "wqy", "droidsansfallback"),
    *("notosanssc", "notosanstc", "notosansjp", "notosanskr", "nanumgothic.", "ipag", "ipaexg", "takao"),
)
# Any other font with thousands of letters is a large file. Each takes a moment to open, so few are tried.
_LEAST_BYTES, _MOST_TRIED = 1_000_000, 24
# The bits of a font's fsType by which its licence bars embedding, subsetting, or all but bitmaps.
_NOT_EMBEDDABLE = 0x0002 | 0x0100 | 0x0200

_serial = count(1)


def font_folders(platform: str = sys.platform) -> list[Path]:
    home, variable = Path.home(), os.environ.get
    if platform == "win32":
        own = Path(variable("LOCALAPPDATA") or home / "AppData" / "Local") / "Microsoft" / "Windows"
        return [Path(variable("WINDIR") or "C:/Windows") / "Fonts", own / "Fonts"]
    if platform == "darwin":
        return [Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library" / "Fonts"]
    shared = (variable("XDG_DATA_DIRS") or "").split(":")
    data = [variable("XDG_DATA_HOME") or home / ".local" / "share", *shared, "/usr/local/share", "/usr/share"]
    return [*dict.fromkeys(Path(folder) / "fonts" for folder in data if folder), home / ".fonts"]


def font_files(folders: Iterable[Path]) -> list[Path]:
    """The files that may have Chinese, Japanese or Korean letters, the likeliest first."""
    ranked = []
    for path in (
        Path(top, name) for folder in folders for top, _, names in os.walk(folder) for name in names
    ):
        name = path.name.lower().replace(" ", "")
        rank = next((place for place, start in enumerate(_KNOWN) if name.startswith(start)), len(_KNOWN))
        with suppress(OSError):
            size = path.stat().st_size
            if name.endswith((".ttf", ".ttc", ".otf", ".otc")) and (
                rank < len(_KNOWN) or size > _LEAST_BYTES
            ):
                styled = any(style in name for style in ("bold", "black", "thin", "italic", "serif"))
                ranked.append((styled, rank, -size, path))
    return [path for *_, path in sorted(ranked)[:_MOST_TRIED]]


class Fonts:
    """Looks for each letter's font once. No installed font is opened until a letter needs one."""

    def __init__(self, folders: Iterable[Path]) -> None:
        self._folders = list(folders)
        self._files: list[Path] | None = None
        self._whole: dict[Path, TTFont] = {}
        self._found: dict[str, str | None] = {}
        self._lock = threading.Lock()

    def of(self, text: str) -> list[str | None]:
        """For each letter the name of its font, which is `REGULAR` for the bundled one, or None."""
        if new := set(text) - self._found.keys():
            with self._lock:
                found = {letter: REGULAR if _is_bundled(letter) else None for letter in new}
                wanted = {letter for letter, font in found.items() if font is None and is_east_asian(letter)}
                self._found |= found | self._installed(wanted)
        return [self._found[letter] for letter in text]

    def _installed(self, wanted: set[str]) -> dict[str, str]:
        found: dict[str, str] = {}
        if wanted and self._files is None:
            self._files = font_files(self._folders)
        for path in self._files or ():
            if not (missing := wanted - found.keys()):
                break
            # A font file can fail to parse in any way, and the next may do.
            with suppress(Exception):
                font = self._whole.get(path) or self._opened(path, missing)
                if font and (has := [letter for letter in missing if font.face.charToGlyph.get(ord(letter))]):
                    pdfmetrics.registerFont(font)
                    found |= dict.fromkeys(has, font.fontName)
        return found

    def _opened(self, path: Path, letters: set[str]) -> TTFont | None:
        """The file's font or, where reportlab cannot take that, one made of these letters of it."""
        name = f"Installed{next(_serial)}"
        try:
            font = TTFont(name, str(path))
        except TTFError:
            from poolplanner.files.pdf.outlines import as_truetype  # fontTools is slow to load.

            data = as_truetype(path, letters, name, _NOT_EMBEDDABLE)
            return None if data is None else TTFont(name, io.BytesIO(data))
        if "OS/2" in font.face.table and int.from_bytes(font.face.get_table("OS/2")[8:10]) & _NOT_EMBEDDABLE:
            return None
        if not font.face.charToGlyph.keys().isdisjoint(map(ord, letters)):
            self._whole[path] = font
        return font


def _is_bundled(letter: str) -> bool:
    # The font has Hebrew and Arabic letters, but they would come out unjoined and in reverse.
    one_way = unicodedata.bidirectional(letter) not in ("R", "AL") and unicodedata.category(letter) != "Cf"
    known = all(ord(letter) in pdfmetrics.getFont(font).face.charToGlyph for font in (REGULAR, BOLD))
    return known and one_way and ord(letter) <= 0xFFFF


def is_east_asian(letter: str) -> bool:
    # reportlab cannot mark a letter past U+FFFF as text, so it could be neither searched nor copied.
    return unicodedata.east_asian_width(letter) in ("W", "F", "H") and ord(letter) <= 0xFFFF
