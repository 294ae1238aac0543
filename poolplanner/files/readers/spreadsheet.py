"""xlsx, xls and ods workbooks, known by their content and not by their name."""

import datetime
import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator

from poolplanner.core.errors import InputError
from poolplanner.core.limits import MAX_CELLS, require_within
from poolplanner.files.readers.archives import ZIP_FAULTS, ZIP_MARKS, open_archive
from poolplanner.files.readers.sheet import Cell, Sheet, Unusable, folded

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NO_STORED_VALUE = Unusable(
    "a formula with no stored value. Open the file in Excel or LibreOffice and save it, so that it is calculated"
)
_REFERENCE = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"')
# Without a cell this far out, a sheet spans at most 702 × 9,999 cells.
_FAR_OUT = re.compile(rb'r="[A-Z](?:[A-Z]{2}|[A-Z]\d{5}|\d{6})')
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_SIGNS_OF_LOSS = (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b":f/", b't="e"')
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]+)<")

_OF_CURVES = re.compile(r"amplification|multicomponent|melt|curve")
_LARGE_SHEET_BYTES = 500_000

_Marks = dict[tuple[int, int], str]


def is_workbook(data: bytes) -> bool:
    return data.startswith((*ZIP_MARKS, _OLD_EXCEL))


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        marks, curves = _inspect(file, data) if data.startswith(ZIP_MARKS) else ({}, set())
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [about.name for about in workbook.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        sheets, cells = [], 0
        for name in names:
            if name in curves:
                sheets.append(Sheet(file, name, [], unread_curves=True))
                continue
            sheet = workbook.get_sheet_by_name(name)
            cells += (sheet.end[0] + 1) * (sheet.end[1] + 1) if sheet.end else 0
            require_within(cells, MAX_CELLS, f"cells in {file}")
            rows = [
                [value if type(value) is float else _cell(value) for value in row]
                for row in sheet.to_python(skip_empty_area=False)
            ]
            sheets.append(Sheet(file, name, _marked(rows, marks.get(name, {}))))
    except (CalamineError, *ZIP_FAULTS) as error:
        raise InputError(
            f"{file} cannot be opened as a workbook: it is damaged, cut short or locked with a password "
            f"({error}). Export or save it again."
        ) from error
    if not sheets:
        raise InputError(f"{file} has no worksheet.")
    return sheets


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    kind = "date" if isinstance(value, datetime.date) else "time"
    return Unusable(
        f"the {kind} {value}, which a spreadsheet may have made of what was typed. Retype it as text"
    )


def _marked(rows: list[list[Cell]], marks: _Marks) -> list[list[Cell]]:
    for (row, column), mark in marks.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = mark
    return rows


def _inspect(file: str, data: bytes) -> tuple[dict[str, _Marks], set[str]]:
    """Refuse what is too large before it is unpacked. Gives the cells that calamine would show as empty, and the
    sheets of curves."""
    with open_archive(file, data) as archive:
        members, marks = dict(_worksheets(archive)), {}
        curves = _curve_sheets({name: archive.getinfo(member).file_size for name, member in members.items()})
        for name in (name for name in members if name not in curves):
            xml = archive.read(members[name])
            # Formatting alone can reach far, so only cells with content count against the limit.
            if _FAR_OUT.search(xml):
                places = [place for place, _, _ in _filled_cells(xml)] or [(0, 0)]
                extent = (max(row for row, _ in places) + 1) * (max(column for _, column in places) + 1)
                require_within(extent, MAX_CELLS, f'cells in {file}, sheet "{name}"')
            marks[name] = dict(_lost_cells(xml)) if any(sign in xml for sign in _SIGNS_OF_LOSS) else {}
        return marks, curves


def _curve_sheets(sizes: dict[str, int]) -> set[str]:
    """A cycler's curves are a hundred times as large as its results, and take that much longer to read."""
    results = {name for name in sizes if "result" in folded(name)}
    large = [
        name for name, size in sizes.items() if results and name not in results and size > _LARGE_SHEET_BYTES
    ]
    curves = {name for name in large if _OF_CURVES.search(folded(name))}
    # A plate reader's raw data are its readings.
    return curves | {name for name in large if curves and folded(name) == "rawdata"}


def _worksheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name and path. Bio-Rad's workbooks use backslashes and other capitals in their paths."""
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def elements(path: str, tag: str) -> list[dict[str, str]]:
        xml = archive.read(members[path]).decode("utf-8", "replace") if path in members else ""
        return [
            dict(re.findall(r'(\w+)="([^"]*)"', found))
            for found in re.findall(rf"<(?:\w+:)?{tag} [^>]*>", xml)
        ]

    targets = {
        link.get("Id"): link.get("Target", "")
        for link in elements("xl/_rels/workbook.xml.rels", "Relationship")
    }
    for sheet in elements("xl/workbook.xml", "sheet"):
        path = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), ""))).lower().lstrip("/")
        if path in members:
            yield html.unescape(sheet.get("name", "")), members[path]


def _filled_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], bytes, bytes]]:
    for cell in _CELL.finditer(xml):
        if reference := _REFERENCE.match(cell[0]):
            yield (int(reference[2]) - 1, _column_number(reference[1])), cell[1], cell[2]


def _lost_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], str]]:
    for place, attributes, content in _filled_cells(xml):
        value = _VALUE.search(content)
        if value and b't="e"' in attributes:
            yield place, value[1].decode("utf-8", "replace")
        elif not value and _FORMULA.search(content) and b't="str"' not in attributes:
            yield place, _NO_STORED_VALUE


def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter - 64) for place, letter in enumerate(reversed(letters))) - 1
