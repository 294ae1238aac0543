"""CSV, TSV and other text, whatever its encoding, line ends and delimiter."""

import codecs
import csv
import io
import locale
import re
from contextlib import suppress

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_CELLS, require_within
from poolplanner.files.readers.sheet import Sheet

# In order of preference.
_DELIMITERS = "\t;,|"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINES_SAMPLED = 3000
_SEP_LINE = re.compile(r'"?sep=(.)"?[\t;, ]*', re.IGNORECASE)
_ONE_CELL = re.compile(r"[^\t;,|]*|[-+\d.,eE ]+|[A-Za-z]{1,2}, ?\d{1,2}")
_SPACED_ROW = re.compile(
    r"^ *(?:[A-Za-z]{1,2} +[-+]?\d[\d.,]*|[A-Za-z]{1,2}\d{1,3}:?) +[^\s,;|][^\t;\n]*$", re.MULTILINE
)
_PLATE_ROW = re.compile(r"^ *(?:[A-Z]:? +)?(?:[-+]?\d++(?:[.,]\d++)?+ +){11}[^\t;\n]+$", re.MULTILINE)
_STRAY_BYTE = re.compile("[\\udc80-\\udcff]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)\b", re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_delimited(file: str, data: bytes, *, by_spaces: bool) -> Sheet:
    """`by_spaces` allows columns that only spaces divide, which a list of names must not be taken for."""
    text, guessed = _decoded(file, data)
    text = (
        text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .replace("\ufeff", "")
        .rstrip("\x1a\0")
    )
    if "```" in text:
        text = re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)
    if "\0" in text:
        raise InputError(f"{file} is neither text nor a workbook. Export the data as Excel, CSV or text.")
    if _MARKUP.match(text):
        raise InputError(
            f"{file} is a web page or XML, and no table. Open it in a spreadsheet and save it as .xlsx, "
            "or export the "
            f"data as Excel, CSV, text or RDML."
        )
    first_line = text.partition("\n")[0]
    if declared := _SEP_LINE.fullmatch(first_line):
        text, delimiter = text[len(first_line) :], declared[1]
    else:
        delimiter = _delimiter(text, by_spaces)
    require_within(text.count(delimiter) + text.count("\n"), MAX_CELLS, f"cells in {file}")
    rows = _split(text, delimiter)
    if '="' in text:
        rows = [
            [match[1] if (match := _TEXT_FORMULA.fullmatch(cell)) else cell for cell in row] for row in rows
        ]
    return Sheet(file, "", rows, delimiter, guessed)


def _decoded(file: str, data: bytes) -> tuple[str, str]:
    """The text, and its encoding if that had to be guessed."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "")
    head = data[:2000]
    if not marked and 3 * head.count(0) > len(head):
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8"), ""
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(
                f"{file} is damaged or cut short at byte {error.start:,}. Export it again."
            ) from error
    text = data.decode("utf-8", "surrogateescape")
    strays = _STRAY_BYTE.findall(text)
    if len(text.encode("utf-8", "ignore").decode()) - len(text.encode("ascii", "ignore")) > 2 * len(strays):
        # UTF-8 that another program added to.
        return _STRAY_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
        ), "UTF-8 and cp1252"
    # Windows saves in the code page of the computer, which is most often this one.
    if (own := locale.getpreferredencoding(False).lower()).startswith("cp") and own not in (
        "cp1252",
        "cp65001",
    ):
        with suppress(UnicodeDecodeError):
            return data.decode(own), own
    # Western text has its accented letters one or two at a time; other scripts have whole words of them.
    guess = "cp1252"
    if re.search(rb"[\x80-\xff]{4}", data):
        from charset_normalizer import from_bytes

        best = from_bytes(data).best()
        guess = best.encoding if best else guess
    return data.decode(guess, "replace"), guess


def _delimiter(text: str, by_spaces: bool) -> str:
    """The one that yields the most cells that do not look as if they should be split further."""
    sample = "\n".join(text.split("\n", _LINES_SAMPLED)[:_LINES_SAMPLED])
    lines = len(re.findall(r"^.*\S", sample, re.MULTILINE))
    if by_spaces and (2 * len(_SPACED_ROW.findall(sample)) > lines or len(_PLATE_ROW.findall(sample)) >= 8):
        return " "

    def score(delimiter: str) -> int:
        rows = _split(sample, delimiter) if delimiter in sample else []
        return sum(bool(_ONE_CELL.fullmatch(cell)) for row in rows if len(row) > 1 for cell in row)

    return max(_DELIMITERS, key=score)


def _split(text: str, delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [line.split() for line in text.split("\n")]
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        return [[*map(str.strip, row)] for row in reader]
    except csv.Error:
        # A stray quote must not swallow the lines after it.
        return [_split_line(line, delimiter) for line in text.split("\n")]


def _split_line(line: str, delimiter: str) -> list[str]:
    balanced = line.count('"') % 2 == 0 and len(line) < csv.field_size_limit()
    cells = (
        next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        if balanced
        else line.split(delimiter)
    )
    return [cell.strip() for cell in cells]
