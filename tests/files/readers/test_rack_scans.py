"""Sample lists as scanners and spreadsheets leave them."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from tests.files.readers.reading import listed, places

TUBES = {"FR4001": "A1", "FR4007": "B1", "FR4003": "D1"}


def scan(line, gap=None, head="", foot=""):
    rows = [line.format(r=well[0], code=code, n=n) for n, (code, well) in enumerate(TUBES.items(), 1)]
    if gap is not None:
        rows.insert(2, gap)
    return head + "\n".join(rows) + "\n" + foot


SCANS = {
    "well and code": scan("{r}01,{code}"),
    "code and well": scan("{code};{r}1"),
    "spaces after semicolons": scan("{r}01; {code}", "C01; No Tube"),
    "rack first": scan("SA0012,{r}01,{code}", "SA0012,C01,"),
    "rack last": scan("{r}01\t{code}\tOK\tSA0012", "C01\t\tEMPTY\tSA0012"),
    "row and column": scan("{r},1,{code}", "C,1,EMPTY"),
    "column and row": scan("1,{r},{code}"),
    "date and time": scan("20260203,10:14:07,{r}01,1,{r},{code},SA0012"),
    "serial numbers": scan("{n},{r}:1,{code}"),
    "a preamble": scan("{r}01,{code}", head="Rack ID: SA0012\nDate & time of Trace = 03 Feb 2026\n\n"),
    "a preamble in two cells": scan("{r}01,{code}", head="Rack barcode,SA0012\nScan date,2026-02-03\n"),
    "a preamble that names an id": scan("{r}01,{code}", head="ID,SA0012\nOperator,AB\n"),
    "a footer": scan("{r}01,{code}", foot="\nTubes read: 3\n"),
    "a footer in two cells": scan("{r}01,{code}", foot="Total,3\n"),
    "VisionMate": scan(
        "20260203,10:14:07,{r}01,1,{r},{code},SA0012",
        "20260203,10:14:07,C01,1,C,No Tube,SA0012",
        "Date,Time,LocationCell,LocationColumn,LocationRow,TubeCode,RackID\n",
    ),
    "Micronic": scan(
        "{r}01;{code};SA0012;Code OK", "C01;NO TUBE;SA0012;", "Tube Position;Tube ID;Rack ID;Status\n"
    ),
    "Ziath": scan("SA0012,{r},1,{code}", "SA0012,C,1,EMPTY", "RackBarcode,Row,Col,TubeBarcode\n"),
    "Hamilton": scan("{n},Rack1,{r}1,{code}", "9,Rack1,C1,-----", "Index,LabwareID,PositionID,Barcode\n"),
    "unknown headings": scan("{r}01,{code}", head="Platz,Röhrchen\n"),
    "zeros for no tube": scan("{r}01,{code}", "C01,0000000000"),
    "an empty place by its status": scan("{r}01,{code},OK", "C01,,No tube", "Position,Barcode,Status\n"),
}


@pytest.mark.parametrize("layout", SCANS)
def test_a_scan_gives_its_tubes_in_their_places(layout):
    samples = listed(SCANS[layout]).samples
    assert {
        name: str(place.well) for name, place in zip(samples.ids, samples.positions, strict=True)
    } == TUBES


def test_two_racks_in_one_scan():
    samples = listed("A01,FR1,R17\nB01,FR2,R17\nA01,FR3,R18\nB01,FR4,R18").samples
    assert places(samples) == {"FR1": "R17 A1", "FR2": "R17 B1", "FR3": "R18 A1", "FR4": "R18 B1"}


def test_a_scan_with_two_columns_that_could_be_the_ids_is_a_choice():
    with pytest.raises(AmbiguousError, match="such as FR1"):
        listed("A01,FR1,K-7\nB01,FR2,K-9")
    assert listed("A01,FR1,K-7\nB01,FR2,K-9", column="C").samples.ids == ("K-7", "K-9")


@pytest.mark.parametrize(
    "word",
    [
        "NO READ",
        "NoRead",
        "NO_READ",
        "<No Read>",
        "ERROR",
        "Not scanned",
        "?????",
        "Decode failed",
        "Unreadable barcode",
        "Bad read",
        "Read failure",
        "Scan fail",
        "No code found",
        "Kein Code",
        "Lesefehler",
        "NOREAD_2",
        "Code not read",
    ],
)
@pytest.mark.parametrize("head", ["", "Position,Barcode\n"])
def test_a_tube_that_did_not_scan_is_refused_by_its_place(word, head):
    with pytest.raises(InputError, match="C1 did not scan"):
        listed(scan("{r}01,{code}", f"C01,{word}", head))


def test_a_failed_scan_in_a_grid_or_by_status():
    with pytest.raises(InputError, match="B1 did not scan"):
        listed(",1,2,3\nA,FR1,FR3,\nB,NO READ,FR4,")
    for code in ("", "0000000000"):
        with pytest.raises(InputError, match="C1 did not scan"):
            listed(scan("{r}01,{code},OK", f"C01,{code},No read", "Position,Barcode,Status\n"))


def test_failed_scans_after_the_last_tube_are_named_in_a_note():
    found = listed(scan("{r}01,{code}", foot="E01,NO READ\nF01,NO READ"))
    assert found.samples.ids == tuple(TUBES) and "E1, Source 1 F1" in found.notes[0]


@pytest.mark.parametrize(
    "word",
    [
        "NA",
        "n/a",
        "#N/A",
        "empty",
        "EMPTY",
        "(empty)",
        "Blank",
        "-",
        "--",
        "none",
        "leer",
        "x",
        "0",
        "nan",
        "Not used",
    ],
)
def test_placeholders_in_a_plate_of_ids_are_no_samples(word):
    found = listed(f",1,2,3\nA,K-1,{word},K-3\nB,K-2,{word},")
    assert found.samples.ids == ("K-1", "K-2", "K-3") and "A2" in found.notes[0]


def test_ids_that_resemble_placeholders_are_kept():
    ids = ("NA", "Blankenship", "NA12878", "Empty Quarter", "X", "0")
    assert listed("Sample\n" + "\n".join(ids)).samples.ids == ids


def test_a_bare_plate_of_ids():
    content = "\n".join(",".join(f"K-{8 * column + row}" for column in range(12)) for row in range(8))
    found = places(listed(content).samples)
    assert (len(found), found["K-1"], found["K-95"]) == (96, "Source 1 B1", "Source 1 H12")


@pytest.mark.parametrize(
    "spoilt", ["2.02611E+15", "4,05221E+11", "1.23457e+12", "#NAME?", "#REF!", "########"]
)
def test_an_id_whose_digits_are_lost_is_refused(spoilt):
    with pytest.raises(InputError, match=r"line 3.*what a spreadsheet made of an id"):
        listed(f"Sample;Ward\nK-1;a\n{spoilt};b")


@pytest.mark.parametrize(
    "altered",
    [
        "02-Mar",
        "Mar-02",
        "2-Mär",
        "02. Mrz",
        "2-mars",
        "1-Sep-26",
        "3/2/2026",
        "3/2/26",
        "2026-03-02 00:00:00",
        "8.00E+05",
        "4.05E+9",
        "2026110000000010",
        "12:30:00 PM",
    ],
)
def test_an_id_that_may_have_been_altered_draws_a_note(altered):
    found = listed(f"Sample\nK-1\n{altered}\nK-3")
    assert found.samples.ids[1] == altered and f'"{altered}"' in found.notes[0]


def test_barcodes_that_lost_their_leading_zeros_draw_a_note():
    assert '"52210088"' in listed("Barcode\n4052210071\n52210088\n4052210095\n4052210101").notes[0]
    assert not listed("Sample\n" + "\n".join(map(str, range(1, 120)))).notes


def test_the_guard_of_a_calls_csv_is_taken_off():
    assert listed("Sample,Call\n'=A1,Negative\n'-7,Retest\n'tis,Negative").samples.ids == (
        "=A1",
        "-7",
        "'tis",
    )


def test_the_list_says_which_column_was_taken():
    found = listed("Ward,Sample ID,Barcode\n3,a,001")
    assert (found.column, found.columns) == ("Sample ID", ("Ward", "Barcode"))
    assert listed("Ward,Sample ID,Barcode\n3,a,001", column="barcode").samples.ids == ("001",)
    bare = listed("A01,FR1,R17\nB01,FR2,R17")
    assert (bare.column, bare.columns) == ("column B", ("column C",))


def test_wells_under_an_unknown_heading_are_not_used_without_a_word():
    found = listed("Sample,Slot\na,A1\nb,D1")
    assert not found.samples.positions and '"Slot" looks like wells' in found.notes[0]
