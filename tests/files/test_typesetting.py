from pathlib import Path

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.files.pdf import typeset
from poolplanner.files.pdf.fonts import Fonts, font_files, font_folders
from poolplanner.files.pdf.pages import Pages
from poolplanner.files.pdf.table import Look
from poolplanner.files.pdf.typeset import Style, text_width, wrapped
from poolplanner.lab.run.identity import Identity
from poolplanner.workflow.exporting import export_round
from tests.helpers import make, pdf_pages

IDS = ["样本1", "さくら", "김민수", "Müller-α", "Проба", *map(str, range(11))]


def fake_font(path, letters, *, postscript=False, restricted=False):
    """A font in which each of the letters is a triangle."""
    names, builder = (
        {ord(letter): f"g{ord(letter)}" for letter in letters},
        FontBuilder(1000, isTTF=not postscript),
    )
    glyphs = {}
    for name in (".notdef", *names.values()):
        pen = T2CharStringPen(1000, None) if postscript else TTGlyphPen(None)
        pen.moveTo((100, 0)), pen.lineTo((500, 700)), pen.lineTo((900, 0)), pen.closePath()
        glyphs[name] = pen.getCharString() if postscript else pen.glyph()
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(names)
    family = f"Fake{'-'.join(map(str, names))}"
    builder.setupCFF(family, {}, glyphs, {}) if postscript else builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    builder.setupOS2(fsType=2 if restricted else 0)
    builder.setupPost()
    path.parent.mkdir(parents=True, exist_ok=True)
    builder.save(path)


def printed(folders, monkeypatch, tmp_path, ids=IDS):
    monkeypatch.setattr(typeset, "fonts", Fonts(folders))
    plan = make(ids, 8, max_pool_size=4).with_identity(Identity("样本"))
    warnings = export_round(plan, 1, tmp_path / "a.pdf", "pdf")
    return " ".join(pdf_pages(tmp_path / "a.pdf")), warnings


@pytest.mark.parametrize(
    ("platform", "chinese", "korean", "postscript"),
    [
        ("win32", "windir/Fonts/msyh.ttc", "local/Microsoft/Windows/Fonts/malgun.ttf", False),
        ("darwin", "Library/Fonts/Hiragino Sans GB.ttc", "Library/Fonts/AppleSDGothicNeo.ttc", True),
        ("linux", "data/fonts/opentype/noto/NotoSansCJK-Regular.ttc", ".fonts/NanumGothic.ttf", True),
    ],
)
def test_ids_print_in_the_fonts_of_each_system(monkeypatch, tmp_path, platform, chinese, korean, postscript):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for variable, folder in (("WINDIR", "windir"), ("LOCALAPPDATA", "local"), ("XDG_DATA_HOME", "data")):
        monkeypatch.setenv(variable, str(tmp_path / folder))
    fake_font(tmp_path / chinese, "样本さくら", postscript=postscript)
    fake_font(tmp_path / korean, "김민수")
    folders = [folder for folder in font_folders(platform) if folder.is_relative_to(tmp_path)]
    text, warnings = printed(folders, monkeypatch, tmp_path)
    assert warnings == [] and "[U+" not in text and all(name in text for name in IDS)


def test_the_fonts_on_this_machine(monkeypatch, tmp_path):
    if None in Fonts(font_folders()).of("".join(IDS)):
        pytest.skip("no font for Chinese, Japanese and Korean is installed")
    text, warnings = printed(font_folders(), monkeypatch, tmp_path)
    assert warnings == [] and all(name in text for name in IDS)


def test_letters_that_no_usable_font_has_are_spelled_out(monkeypatch, tmp_path):
    (tmp_path / "msyh.ttc").write_bytes(b"ttcf, but damaged")
    fake_font(tmp_path / "msjh.ttc", "样本", restricted=True)
    fake_font(tmp_path / "PingFang.ttc", "样本", postscript=True, restricted=True)
    text, warnings = printed(
        [tmp_path, tmp_path / "absent"], monkeypatch, tmp_path, ["שלום", *IDS[:1], *IDS[3:]]
    )
    assert all(name in text for name in ("[U+6837][U+672C]1", "[U+05E9]", "Müller-α", "Проба"))
    assert "3 of the ids" in warnings[0] and "install a font" in warnings[0] and warnings[0] in text


def test_known_regular_fonts_are_tried_first_and_small_unknown_ones_never(tmp_path):
    sizes = {
        "Other.otf": 2_000_000,
        "Latin.ttf": 9,
        "NotoSansCJK-Bold.ttc": 9,
        "MSYH.TTC": 9,
        "notes.txt": 2_000_000,
    }
    for name, size in sizes.items():
        (tmp_path / name).write_bytes(bytes(size))
    assert [path.name for path in font_files([tmp_path])] == ["MSYH.TTC", "Other.otf", "NotoSansCJK-Bold.ttc"]


@given(st.text("aW µ-\n", max_size=120), st.floats(12, 200))
def test_wrapping_keeps_every_letter_and_every_word_that_fits(text, width):
    lines = wrapped(text, Style(), width)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(text_width(line.rstrip(), Style()) <= width + 0.1 for line in lines)
    assert {word for word in text.split() if text_width(word, Style()) <= width} <= set(
        " ".join(lines).split()
    )


@settings(max_examples=12)
@given(st.lists(st.integers(0, 200), min_size=6, max_size=6), st.integers(1, 12))
def test_no_heading_breaks_in_mid_word_and_no_row_is_lost(tmp_path_factory, lengths, count):
    titles = [
        "Sample",
        "Probability",
        "Best estimate",
        "Source plate",
        "Threshold",
        "Positives called negative",
    ]
    pages, path = Pages("Table", ""), tmp_path_factory.getbasetemp() / "table.pdf"
    pages.table([titles, *[["Z" * length for length in lengths]] * count], Look((1, 2)))
    pages.write(path)
    text = " ".join(pdf_pages(path))
    assert all(title in text for title in titles) and text.count("Z") == sum(lengths) * count
