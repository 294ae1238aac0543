"""reportlab embeds TrueType outlines only. Noto CJK and most of macOS's fonts have PostScript ones."""

import io
from collections.abc import Iterable
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont


def as_truetype(path: Path, letters: Iterable[str], name: str, barred: int) -> bytes | None:
    """A TrueType font with those of the letters that the file has. None if it has none, or a `barred` fsType bit."""
    with path.open("rb") as stream:
        source = TTFont(stream, fontNumber=0, lazy=True)
        if "OS/2" in source and source["OS/2"].fsType & barred:
            return None
        known, units = source.getBestCmap(), source["head"].unitsPerEm
        names = {code: f"uni{code:04X}" for code in sorted(map(ord, letters)) if code in known}
        if not names:
            return None
        outlines = source.getGlyphSet()
        glyphs, widths = {".notdef": TTGlyphPen(None).glyph()}, {".notdef": units}
        for code, glyph in names.items():
            pen, outline = TTGlyphPen(None), outlines[known[code]]
            outline.draw(Cu2QuPen(pen, units / 1000, reverse_direction=True))
            glyphs[glyph], widths[glyph] = pen.glyph(), outline.width
        ascent, descent = source["hhea"].ascent, source["hhea"].descent
    font = FontBuilder(units)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(names)
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics({key: (widths[key], getattr(glyphs[key], "xMin", 0)) for key in glyphs})
    font.setupHorizontalHeader(ascent=ascent, descent=descent)
    font.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(data := io.BytesIO())
    return data.getvalue()
