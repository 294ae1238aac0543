import io
import json
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import assume, given
from hypothesis import strategies as st

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import read_results
from tests.files.readers.reading import CLEAN, opened, read
from tests.helpers import resaved, run_json, workbook

TABLE = "Well,Cq\nA1,27.5\nA2,Undetermined\nB1,31.25\n"


def test_the_real_exports_give_the_manifests_values(shared):
    folder = shared / "instrument-files"
    manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    assert len(manifest) >= 19
    for entry in manifest:
        picks = {"--sheet": entry["sheet"], "--column": entry["value_column"], "--target": entry["target"]}
        found = run_json(
            "read", folder / entry["file"], *(f"{flag}={value}" for flag, value in picks.items() if value)
        )
        wells = found["wells"]
        seen = (
            len(wells),
            list(wells.values()).count(None),
            found["flagged"],
            {well: wells[well] for well in entry["expect"]},
        )
        assert seen == (entry["wells"], entry["non_detects"], entry["flagged"], entry["expect"]), entry[
            "file"
        ]


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace("A1", "A01").replace("B1", " b1"),
        "Well,Well Position,CT\n1,A1,27.5\n2,A2,UNDETERMINED\n13,B1,31.25",
        "Well Row,Well Col,Cq\nA,1,27.5\nA,2,N/A\nB,1,31.25",
        TABLE.replace("\nB1", "\n\nPage 1 of 2\n\nB1"),
        TABLE.replace("A1,27.5", "Ａ１,２７．５"),
        TABLE.encode("utf-8-sig"),
        TABLE.encode("utf-16"),
        TABLE.encode("utf-16-be"),
        ("Opérateur: Müller, 5 µL\n" + TABLE).encode("cp1252"),
        TABLE.replace("\n", "\r"),
        TABLE.replace("\n", "\r\n\r\n"),
        "sep=|\n" + TABLE.replace(",", "|"),
        TABLE.replace(",", ";").replace(".", ","),
        TABLE.replace(",", "\t").replace(".", ","),
        TABLE.replace(",", "   "),
        'Well,Cq\nA1,"27,5"\nA2,NaN\nB1,"31,25"',
        'Run 7, "plate, left\nOperator:,A. N. Other\n\n'
        + TABLE
        + "Average,29.4\n\nExported by,the software\n",
        TABLE.replace("Undetermined", "0"),
        TABLE.replace("Undetermined", ""),
        TABLE.replace("Undetermined", "-"),
        TABLE.replace("Undetermined", ">40"),
        TABLE.replace("Cq", "Cт"),
        TABLE.replace("Well,Cq\n", ""),
        "Cq,1,2\nA,27.5,No Ct\nB,31.25,\n",
        "Include\tColor\tPos\tName\tCp\nTrue\t255\tA1\tx\t27.5\nTrue\t255\tA2\ty\t\nTrue\t255\tB1\tz\t31.25",
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(content):
    assert read(content) == CLEAN


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "12,000", "985"], [1234.5, 12000, 985]),
        (["1.234,5", "12.000", "985"], [1234.5, 12000, 985]),
        (["1,234,567", "12,000", "0"], [1234567, 12000, 0]),
        (["12,000", "985", "0"], [12000, 985, 0]),
        (["1 234,5", "1'200", "−0,5"], [1234.5, 1200, -0.5]),
        (["1,234", "0,05", "1e3"], [1.234, 0.05, 1000]),
        (["1.234", "2.100", "0"], [1.234, 2.1, 0]),
    ],
)
def test_thousands_and_decimals(cells, values):
    text = "Well\tValue\n" + "".join(f"A{number}\t{cell}\n" for number, cell in enumerate(cells, 1))
    assert list(read(text).values()) == values


@pytest.mark.parametrize(
    ("content", "field", "choice", "expected"),
    [
        ("Well\tValue\nA1\t1,234\nA2\t2,500", "decimal", "point", {"A1": 1234, "A2": 2500}),
        ("Well\tValue\nA1\t1,234\nA2\t2,500", "decimal", "comma", {"A1": 1.234, "A2": 2.5}),
        ("Well,Value\n2,5\n13,6", "well_order", "row", {"A2": 5, "B1": 6}),
        ("Well,Value\n2,5\n13,6", "well_order", "column", {"B1": 5, "E2": 6}),
        ("Well,Target,Cq\nA1,N1,20\nA1,RP,25", "target", "RP", {"A1": 25}),
        ("Well,450 nm,620 nm\nA1,0.5,0.1", "column", "620 nm", {"A1": 0.1}),
        ("Blue\n,1,2,3\nA,1,2,3\n\nRed\n,1,2,3\nA,4,5,6", "target", "Red", {"A1": 4, "A2": 5, "A3": 6}),
    ],
)
def test_an_ambiguous_file_lists_its_choices(content, field, choice, expected):
    with pytest.raises(AmbiguousError) as raised:
        read(content)
    assert raised.value.field == field and f'"{choice}"' in str(raised.value)
    assert read(content, **{field: choice}) == expected


def test_a_target_picks_a_dye_or_a_column_too():
    assert read("Well,Target,Reporter,Cq\nA1,N1,FAM,20\nA1,RP,VIC,25", target="vic") == {"A1": 25}
    assert read("Well,FAM Ct,VIC Ct\nA1,20,25", target="VIC") == {"A1": 25}


@pytest.mark.parametrize("flag", ["OVRFLW", "#SAT", "Path?", "No Call", "?????", ">4.000", "#DIV/0!"])
def test_a_flagged_well_is_no_negative_and_does_not_fail_the_file(flag):
    assert read(f"Well,Value\nA1,1\nA2,{flag}") == {"A1": 1, "A2": flag}


def test_omitted_and_unused_wells_are_not_non_detects():
    assert read("Well,Omit,Target,CT\nA1,false,N1,20\nA2,true,N1,\nA3,false,,") == {"A1": 20, "A2": "Omitted"}


def test_a_blank_value_is_missing_and_zero_is_zero():
    assert read("Well,Value\nA1,\nA2,0") == read(",1,2,3\nA,,0,\nB,,,") == {"A2": 0}


@pytest.mark.parametrize(
    "words", ["1 0", "+ -", "pos neg", "Positive NEGATIVE", "Detected Not_detected", "+ −"]
)
def test_yes_and_no(words):
    yes, no = (word.replace("_", " ") for word in words.split())
    assert (
        read(f"Well,Result\nA1,{yes}\nA2,{no}") == read(f",1,2,3\nA,{yes},{no},\nB,,,") == {"A1": 1, "A2": 0}
    )


def test_rows_past_z_and_missing_rows():
    grid = "," + ",".join(map(str, range(1, 49))) + "\nC,1\nAA,2\nAF," + "," * 47 + "3"
    assert read(grid) == {"C1": 1, "AA1": 2, "AF48": 3}


@given(
    st.lists(st.none() | st.integers(0, 4), min_size=96, max_size=96),
    st.integers(0, 3),
    st.sampled_from(",;\t"),
)
def test_any_grid_of_small_counts_is_read_wherever_it_stands(counts, indent, delimiter):
    assume(any(count is not None for count in counts))
    lines = [["", *range(1, 13)]] + [[row, *counts[12 * i : 12 * i + 12]] for i, row in enumerate("ABCDEFGH")]
    text = "Counts\n" + "\n".join(
        delimiter * indent + delimiter.join("" if c is None else str(c) for c in line) for line in lines
    )
    expected = {
        f"{'ABCDEFGH'[i // 12]}{i % 12 + 1}": count for i, count in enumerate(counts) if count is not None
    }
    assert read(text) == expected


def test_a_bare_block_of_cells_from_the_clipboard():
    found = read("\n".join("\t".join(str(100 * row + column) for column in range(12)) for row in range(8)))
    assert (len(found), found["A1"], found["H12"]) == (96, 0, 711)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Well,Value\nA1,1\nB4,3..1", r'line 3, column 2: expected a number for well B4, found "3\.\.1"'),
        ("Well,Value\nA1,1\nA1,2", 'A1 reads "2" here but "1" in line 2'),
        ("Well,Value\nA1,1\nZZ9,2\nA3,1", 'line 3, column 1: expected a well such as B4, found "ZZ9"'),
        ("Well,Cq\nA1,27,5\nA2,28,1", '"27,5" is split over two columns'),
        (
            "Row,Column,Value\n0,0,5\n0,1,6\n1,1,8",
            "line 2, column 1: a plate's rows and columns count from 1",
        ),
        ("Well,Sample,Ct\nA1,a,20\nA2,b,Undetermined\nA3,c", "line 4, column 3: the file ends in the middle"),
        ("<html><table><tr><td>A1</td><td>20</td></tr></table></html>", "is a web page or XML"),
        ("Dear colleague,\nhere are the results.", "found no readings"),
        (b"", "is empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(1, 200)), "neither text nor a workbook"),
    ],
)
def test_faults_name_the_cause_and_the_place(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@given(st.text('AB12,;\t\n\r"-.Wel PoCq', max_size=80) | st.binary(max_size=60))
def test_no_file_gives_anything_but_readings_or_a_message(content):
    try:
        assert all(isinstance(value, float | str) for value in read(content).values())
    except InputError as error:
        assert "results.csv" in str(error)


ROWS = [["A title"], [], ["Well", "Cq"], ["A1", 27.5], ["A2", "Undetermined"], ["B1", "31.25"]]


def test_workbooks_are_known_by_content_and_searched_on_every_sheet(tmp_path):
    assert read(workbook(tmp_path / "really-xlsx.xls", Notes=[["nothing"]], Data=ROWS)) == CLEAN
    old = xlwt.Workbook()
    sheet = old.add_sheet("Data")
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    old.save(tmp_path / "old.xls")
    assert read(Document.open(tmp_path / "old.xls")) == CLEAN


def test_ods(tmp_path):
    workbook(tmp_path / "a.xlsx", Data=ROWS)
    assert read(Document.open(resaved(tmp_path / "a.xlsx", "ods"))) == CLEAN


def test_bio_rads_workbooks_with_backslashes_and_other_capitals(tmp_path):
    workbook(tmp_path / "a.xlsx", Data=ROWS)
    odd = io.BytesIO()
    with zipfile.ZipFile(tmp_path / "a.xlsx") as source, zipfile.ZipFile(odd, "w") as target:
        for name in source.namelist():
            target.writestr(name.lower().replace("/", "\\"), source.read(name))
    assert read(odd.getvalue()) == CLEAN


def test_two_sheets_of_readings_are_a_choice(tmp_path):
    two = workbook(tmp_path / "a.xlsx", First=ROWS, Second=[["Well", "Cq"], ["A1", 20]])
    assert list(read_results(two).which().choices) == ["First", "Second"]
    assert read(two, sheet="second") == {"A1": 20}


def test_cells_whose_content_is_lost(tmp_path):
    import datetime

    with pytest.raises(InputError, match=r'sheet "Data", cell B3: .* a formula with no stored value'):
        read(workbook(tmp_path / "a.xlsx", Data=[["Well", "Value"], ["A1", 1], ["A2", "=1+1"]]))
    with pytest.raises(InputError, match=r"cell B2: .* the date 2024-05-01"):
        read(workbook(tmp_path / "b.xlsx", Data=[["Well", "Value"], ["A1", datetime.date(2024, 5, 1)]]))
    assert read(workbook(tmp_path / "c.xlsx", Data=[["Well", "Cq"], ["A1", 20], ["A2", "#REF!"]])) == {
        "A1": 20,
        "A2": "#REF!",
    }


def test_a_calculated_formula_is_read(tmp_path):
    workbook(tmp_path / "a.xlsx", Data=[["Well", "Value"], ["A1", "=1+1"], ["A2", '=IF(1,"","x")']])
    assert read(Document.open(resaved(tmp_path / "a.xlsx"))) == {"A1": 2}


def test_limits_on_size_unpacked_size_and_cells(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match=r"cells in far.xlsx.*limit of 20,000,000"):
        Document.open(tmp_path / "far.xlsx")
    monkeypatch.setattr("poolplanner.files.readers.archives.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        Document.open(tmp_path / "far.xlsx")
    monkeypatch.setattr("poolplanner.files.reading.MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        Document.open(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    "content",
    [
        "Well,Cq\nA:1,27.5\nA:2,999\nA:3,30\nB:1,31.25",
        "Test: run 4\nA01:   27.5\nA02:   Undetermined\nA03:   30\nB01:   31.25",
        "Plate:\tOne\n\tTemperature\tA1\tA2\tA3\tB1\n\t24.5\t27.5\tUndetermined\t30\t31.25\n\n~End",
        ",,1,2,3\nA,Content,Unkn,Unkn,Unkn\n,Cq,27.5,N/A,30\nB,Content,Unkn,,\n,Cq,31.25,,",
    ],
    ids=["colon inside", "colon after", "a column per well", "reads named before the values"],
)
def test_less_common_shapes(content):
    assert read(content) == CLEAN | {"A3": 30}


def test_each_line_under_a_row_of_wells_is_a_read_to_choose():
    content = "Time,A1,A2,A3,A4\n0:00,1,2,3,4\n0:10,5,6,7,8"
    with pytest.raises(AmbiguousError, match="0:10"):
        read(content)
    assert read(content, target="0:10") == {"A1": 5, "A2": 6, "A3": 7, "A4": 8}


def test_a_well_that_is_not_included_is_flagged():
    assert read("Include\tPos\tCp\nTrue\tA1\t24.1\nFalse\tA2\t30") == {"A1": 24.1, "A2": "Omitted"}


def test_targets_that_are_named_like_wells_are_not_taken_for_them():
    content = ",N1,N2,E1,S1\nA1,20,21,22,23\nA2,30,31,32,33"
    assert read(content, target="N2") == {"A1": 21, "A2": 31}


def test_an_instruments_own_run_file_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"own run file.*export the results"):
        opened(b"PK\x03\x04", "Monday.eds")


def test_a_workbooks_large_sheets_of_curves_are_not_read(monkeypatch):
    monkeypatch.setattr("poolplanner.files.readers.spreadsheet._LARGE_SHEET_BYTES", 2000)
    curves = [["Well", "Cycle", "Rn"], *(["A1", cycle, "=1+1"] for cycle in range(40))]
    book = opened({"Amplification Data": curves, "Raw Data": curves, "Results": ROWS})
    assert [sheet.unread_curves for sheet in book.sheets] == [True, True, False] and read(book) == CLEAN
    with pytest.raises(InputError, match="found raw curves"):
        read(book, sheet="Raw Data")
    assert read({"Amplification Data": ROWS}) == CLEAN
