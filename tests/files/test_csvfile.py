import csv

import openpyxl
import pytest

from poolplanner.files.csvfile import (
    guarded,
    spreadsheet_alters,
    spreadsheet_warnings,
    write_csv,
    write_spreadsheet_csv,
)
from tests.helpers import resaved

FORMULAS = ["=A1", "+1", "-2+3", "@SUM(A1)", "\t=1", "\r=1", " =1+1"]
NUMBERS = ["1.10", "1.0", ".5", "1,000", "1,5", "007", "00", "8E5", "1.5E3", "2e-3", "123456789012", " 12"]
AMOUNTS = ["5%", "$5", "5 €", "(12)", "1 1/2", "1 000", "TRUE", "false", "#N/A"]
DATES = [
    "MAR1",
    "SEPT2",
    "March-1",
    "1-Mar",
    "1MAR",
    "Oct 4",
    "2-DEC-24",
    "1-2",
    "3/4",
    "12-2024",
    "1.2.2024",
]
TIMES = ["12:30", "1:2:3", "9 AM", "2024-01-31", "2024-01-31 12:30"]
VALUES = NUMBERS + AMOUNTS + DATES + TIMES
KEPT = [
    "S1",
    "12",
    "-3",
    "12345678901",
    "1A",
    "E5",
    "MARS1",
    "MAR",
    "P-12",
    "S_1.10",
    "1-2-3-4",
    "TRUE1",
    "NA",
]


@pytest.mark.parametrize("text", FORMULAS + VALUES)
def test_ids_that_a_spreadsheet_alters_are_named(text):
    assert f'"{text}"' in spreadsheet_warnings([*KEPT, text])[0]


def test_libreoffice_runs_no_guarded_cell_and_keeps_what_draws_no_warning(tmp_path):
    assert not any(map(spreadsheet_alters, KEPT))
    texts = ["=1+1", *map(guarded, FORMULAS), *KEPT]
    write_csv(tmp_path / "a.csv", [[text, "x"] for text in texts])
    cells = [row[0] for row in openpyxl.load_workbook(resaved(tmp_path / "a.csv")).active.iter_rows()]
    assert [cell.data_type for cell in cells[: len(FORMULAS) + 1]] == ["f"] + ["s"] * len(FORMULAS)
    assert [str(cell.value) for cell in cells[len(FORMULAS) + 1 :]] == texts[len(FORMULAS) + 1 :]


def test_only_formulas_are_guarded(tmp_path):
    write_spreadsheet_csv(tmp_path / "a.csv", [[*FORMULAS, *VALUES, -1.5]])
    with (tmp_path / "a.csv").open(newline="", encoding="utf-8-sig") as stream:
        assert next(csv.reader(stream)) == [f"'{text}" for text in FORMULAS] + VALUES + ["-1.5"]


@pytest.mark.parametrize(("barcode", "marked"), [("B2", False), ("Ü2", True)])
def test_any_cell_beyond_ascii_brings_a_byte_order_mark(tmp_path, barcode, marked):
    write_spreadsheet_csv(tmp_path / "a.csv", iter([["sample", "barcode"], ["S1", "B1"], ["S2", barcode]]))
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf") == marked
