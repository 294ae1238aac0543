"""A sample list's Risk column: each sample's own chance of being positive."""

from poolplanner.files.readers.headings import columns_named, words_of
from poolplanner.files.readers.sheet import Cell, Sheet, text_of, vocabulary
from poolplanner.files.readers.values import number, word_kind
from poolplanner.words import counted, percent

_HEADINGS = vocabulary("risk, risks, risk percent, sample risk, prior risk, risiko, risque, riesgo")

Place = tuple[Sheet, int, int]


def risk_column(headings: tuple[str, ...]) -> int | None:
    return next(iter(columns_named(headings, _HEADINGS)), None)


def unused_risks(sheet: Sheet, headings: tuple[str, ...]) -> list[str]:
    """The note on a column such as "Risk score", which does not promise chances."""
    alike = [heading for heading in headings if "risk" in words_of(heading)]
    if not alike or risk_column(headings) is not None:
        return []
    return [
        f'{sheet}: the column "{alike[0]}" was passed over. If it holds each sample\'s chance of being positive, '
        f'such as 0.13 or 13%, head it "Risk".'
    ]


def read_risks(heading: str, places: list[Place]) -> tuple[tuple[float | None, ...], list[str]]:
    """A risk or None for each sample, and what to tell the user. There are no risks if any cell is not one."""
    filled = {sample: place for sample, place in enumerate(places) if not _is_empty(_cell(place))}
    if not filled:
        return (), []
    in_percent = "%" in heading or "percent" in heading.casefold()
    cells = [_cell(place) for place in filled.values()]
    sheet = next(iter(filled.values()))[0]
    # A workbook stores a cell that shows 13% as 0.13.
    if in_percent and all(not isinstance(cell, str) and cell < 1 for cell in cells):
        return (), [
            f'{sheet}: the column "{heading}" was passed over, since {text_of(cells[0])} could be a share or a '
            f'percentage. To use it, head it "Risk" and write 0.13 or 13%.'
        ]
    risks = {sample: _risk(_cell(place), in_percent) for sample, place in filled.items()}
    for sample, (sheet, row, column) in filled.items():
        if not 0 < risks[sample] < 1:
            return (), [
                f'{sheet}, {sheet.spot(row, column)}: "{sheet.text(row, column)}" is no chance between 0 and 1, '
                f'such as 0.13 or 13%, so the column "{heading}" was passed over and all samples have the same risk.'
            ]
    span = " to ".join(dict.fromkeys(map(percent, (min(risks.values()), max(risks.values())))))
    rest = " The others take the expected positive rate." if len(risks) < len(places) else ""
    note = f'{sheet}: the risks in the column "{heading}" were used for {counted(len(risks), "sample")} ({span}).'
    return tuple(map(risks.get, range(len(places)))), [note + rest]


def _cell(place: Place) -> Cell:
    sheet, row, column = place
    return sheet.cell(row, column)


def _is_empty(cell: Cell) -> bool:
    return word_kind(text_of(cell)) in ("dash", "unavailable")


def _risk(cell: Cell, in_percent: bool) -> float:
    """0 for what is no number."""
    if isinstance(cell, str) and cell.endswith(("%", "％")):
        cell, in_percent = cell[:-1].strip(), True
    value = number(cell, "either") or 0
    return float(f"{value / 100:.12g}") if in_percent else value
