"""The same three wells, with one thing at a time put another way."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from tests.files.readers.reading import CLEAN, INF, by_name, read, read_only, results


def words(text):
    return text.split("|")


@pytest.mark.parametrize(
    "heading",
    words(
        "Ct|CT|Cq|Cp|Crt|C(t)|C(q)|Cт|Ст|C_T|C t|Cₜ|C.t.|Ct value|CtValue|Ct-Wert|Cq (∆R)|Cq (ΔRn)|Cq (dR)|"
        "Cq (?R)|Ct (dRn)|"
        "Cq (âˆ†R)|Threshold Cycle|ThresholdCycle|Thresh. Cycle|Cycle at threshold|Cross. Point|"
        "Crossing cycle|Cycle threshold|Cycle Threshold (Ct)|CrossingPoint|"
        "Crossing Point (Cp)|"
        "Quantification Cycle|Ct (cycles)|Ct [cycle]|FAM Ct|Ct_FAM|Cq.FAM|Raw Ct|Well Ct|Sample Ct|Valor Ct|"
        "Valeur Ct|"
        "Ct值|Cq_value|Cycle of quantification|Ct No.|Threshold Cycle Number"
    ),
)
def test_the_ct_wins_over_every_other_number(heading):
    content = (
        f"No\tWell\tSample\tQuantity\tTm\tThreshold\tValue\t{heading}\tCt Mean\tΔCt\tCt SD\tEnd RFU\n"
        "1\tA1\t17\t31\t81\t0.2\t5\t27.5\t27\t3\t0.1\t900\n2\tA2\t18\t0\t60\t0.2\t6\t\t\t\t\t4\n"
        "3\tB1\t19\t22\t81\t0.2\t7\t31.25\t31\t7\t0.1\t700"
    )
    assert read_only(content) == read_only(content, readout="ct") == CLEAN


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Xq", ("27.5", "")), ("Xq", ("27", "Undetermined")), ("Detection cycle", ("27.5", ""))],
)
def test_numbers_like_cts_under_an_unknown_heading_are_asked_about(heading, cells):
    with pytest.raises(AmbiguousError, match=f'"{heading}"'):
        read(f"Well,Concentration,{heading}\nA1,310,{cells[0]}\nA2,0,{cells[1]}")


def test_a_verdict_on_the_ct_is_not_another_ct():
    assert read("Well,Ct Value,Ct Call\nA1,20,Pass\nA2,999,Fail") == {"A1": 20, "A2": INF}


@pytest.mark.parametrize(
    "cell",
    words(
        "Undetermined|Undet.|No Ct|NoCq|No C(t)|No Cт|N/A|n.a.|#N/A|NaN|n. def.|n.d.|N/D|nd|-|--|–|—|/|neg|"
        "Negative|Neg.|"
        "Not detected|not-detected|Target not detected|No amplification|No Amp|No signal|No value|No peak|"
        "None|0|0.00|-1|999|"
        ">40|> 45.00|≥40|40+|Inf|∞|< LOD|<LoD|Below threshold|Not reached|Not crossed|No crossing|"
        "Not calculated|Not found|"
        "unbestimmt|nicht detektiert|kein Cq|negativ|Indéterminé|Non déterminé|No detectable|Non rilevato|"
        "未检出|阴性|не определено|NEG (NTC)|(-)"
    ),
)
def test_a_non_detect_in_other_words(cell):
    assert read_only(f"Well\tCt\nA1\t27.5\nA2\t{cell}\nB1\t31.25") == CLEAN


@pytest.mark.parametrize("cell", words("Invalid|Inconclusive|Error|Failed|Omitted|<5|#VALUE!|[35.2]|(35.2)"))
def test_a_failed_well_is_not_a_non_detect(cell):
    assert read(f"Well\tCt\nA1\t27.5\nA2\t{cell}") == {"A1": 27.5, "A2": cell}


@pytest.mark.parametrize(
    "spelling",
    words(
        "<{r}{c}>|[{r}{c:02}]|({r},{c})|{r},{c}|{r}-{c}|{r}_{c:02}|{r}.{c}|{r} {c}|{r}/{c}|{r}–{c}|"
        "{r}{c:03}|{c}{r}|{c:02}-{r}|Well {r}{c}|"
        "Plate1_{r}{c}|Plate 1:{r}{c:02}|P1-{r}{c}|1:{r}{c}|1-{r}{c}|1.{r}{c}|{r}{c} (Plate 1)|{n} ({r}{c})|"
        "{n}: {r}{c}|{r}{c} ({n})|"
        "{r}{c}_{n}|{n:03}_{r}{c:02}|{r}{c}: Pool {n}|RUN7/{r}{c}|{r}{c}: S{n}|PL1_{r}{c}|Row {r} Col {c}|"
        "{r}{c}*|{n}(1,{r}{c})|Plate1{r}{c:02}"
    ),
)
def test_a_well_written_another_way(spelling):
    a1, a2, b1 = (spelling.format(r=r, c=c, n=n) for r, c, n in (("A", 1, 1), ("A", 2, 2), ("B", 1, 13)))
    assert read_only(f"Well\tCt\n{a1}\t27.5\n{a2}\t-\n{b1}\t31.25") == CLEAN


def test_the_plate_before_a_well_tells_plates_apart():
    assert len(results("Well,Ct\nPlate1_A1,20\nPlate2_B1,21").plates) == 2
    plates = results("Well,Ct\nPlate1_A1,20\nPlate1_A2,21\nPlate2_A1,30\nPlate2_A2,31").plates
    assert {p.name: by_name(p.readings) for p in plates} == {
        "Plate1": {"A1": 20, "A2": 21},
        "Plate2": {"A1": 30, "A2": 31},
    }


@pytest.mark.parametrize(
    "heading", words("Pool|pool number|Pool #|Pool No.|pool_id|PoolName|Pool-Nr.|Pool index|Pool code")
)
@pytest.mark.parametrize("names", [("P1", "P2"), ("1", "2"), ("Pool 1", "Pool 2")])
def test_a_column_of_pools(heading, names):
    assert read_only(f"{heading},Count\n{names[0]},2\n{names[1]},0") == {names[0]: 2, names[1]: 0}


@pytest.mark.parametrize(
    ("heading", "kept", "left_out"),
    [
        ("Omit", "false", "true"),
        ("Omitted?", "", "x"),
        ("Exclude", "0", "1"),
        ("Analyze", "Y", "N"),
        ("Excluded", "Unchecked", "Checked"),
        ("Excluded", "FALSCH", "WAHR"),
        ("Exclude from analysis", "No", "Yes"),
        ("Well Excluded", "N", "Y"),
        ("User Omitted", "-", "yes"),
        ("IsOmitted", "False", "True"),
        ("Ausgeschlossen", "nein", "ja"),
        ("Outlier", "", "x"),
        ("Discard", "", "yes"),
        ("Filtered", "", "Outlier"),
        ("Include", "True", "False"),
        ("Include", "x", ""),
        ("Include in analysis", "☑", "☐"),
        ("Used", "1.0", "0.0"),
        ("Valid", "yes", "no"),
        ("Status", "OK", "Excluded"),
        ("Well Status", "", "Omitted by user"),
        ("Comment", "", "excluded: bubble"),
        ("Task", "UNKNOWN", "OMITTED"),
    ],
)
def test_a_well_that_the_operator_excluded_is_flagged(heading, kept, left_out):
    content = f"Well,{heading},Ct\nA1,{kept},27.5\nA2,{left_out},11.4\nA3,{left_out},\nA4,{kept},"
    assert read(content) == {"A1": 27.5, "A2": "Omitted", "A3": "Omitted", "A4": INF}


@pytest.mark.parametrize(
    "labels", ["Include,Comment\n,not excluded", "Omit reason,Flags\n,", "Use,Note\nsample,"]
)
def test_words_that_exclude_nothing(labels):
    headings, cells = labels.split("\n")
    assert read(f"Well,{headings},Ct\nA1,{cells},27.5") == {"A1": 27.5}


@pytest.mark.parametrize(
    "content",
    [
        "Well,A1,A2,B1\nCt,27.5,Undetermined,31.25",
        "Run 7\n\nPosition;A01;A02;B01\nName;17;18;19\nQuantity;310;0;24\nCp;27,5;;31,25",
        "Sample,P1,P2,P3\nWell,A1,A2,B1\nOmit,false,false,false\nCt,27.5,-,31.25\nTm,81,60,81",
        "Well,1,2,13\nWell Position,A1,A2,B1\nTask,UNKNOWN,NTC,UNKNOWN\nCT,27.5,Undetermined,31.25",
        "Well,A1,A2,B1\nContent,Unkn,Unkn,Unkn\nComment,,,\nCq,27.5,NaN,31.25",
        "Well,A1,A2,B1\nComment,late,,\nCq,27.5,NaN,31.25",
        ",A1,A2,B1\nCq,27.5,NaN,31.25",
        "Well,<A1>,<A2>,<B1>\nCq,27.5,NaN,31.25",
        "Well,Plate1:A1,Plate1:A2,Plate1:B1\nCq,27.5,NaN,31.25",
        "Cq,A,B\n1,27.5,31.25\n2,NaN,",
    ],
)
def test_a_table_on_its_side(content):
    assert read_only(content) == CLEAN


def test_pools_on_their_side():
    assert read("Pool,P1,P2,P3\nCount,0,2,1") == {"P1": 0, "P2": 2, "P3": 1}
    assert read("Pool number,1,2,3\nCount,0,2,1") == {"1": 0, "2": 2, "3": 1}


def test_a_grid_whose_letters_and_numbers_fit_no_plate_is_refused():
    content = "," + ",".join("ABCDEFGHIJKL") + "".join(f"\n{row}" + ",5" * 12 for row in range(1, 9))
    with pytest.raises(InputError, match="12 letters and 8 numbers"):
        read(content)


def test_one_target_a_well_is_read_as_one_and_said():
    controls = results("Well,Target,Ct\nA1,N1,20\nA2,N1,\nA3,N1,30\nH12,Plasmid,21")
    assert by_name(controls.plates[0].readings) == {"A1": 20, "A2": INF, "A3": 30, "H12": 21}
    assert not controls.warnings and "N1 in 3 wells, Plasmid in 1 well" in controls.remarks[0]
    halves = "Well,Detector,Ct\nA1,N1,20\nA2,N1,\nB1,RP,25\nB2,RP,26"
    assert "not the same" in results(halves).warnings[0]
    assert read(halves, target="N1") == {"A1": 20, "A2": INF}


@pytest.mark.parametrize(
    "heading", words("Number of positives|Score|Peak area|Sample result|S/CO index|Messwert")
)
def test_a_doubtful_heading_is_read_where_nothing_else_could_be(heading):
    assert read(f"Well,Sample,{heading}\nA1,17,2\nA2,18,0", readout="count") == {"A1": 2, "A2": 0}
    assert read(f"Well,{heading},Count\nA1,7,2\nA2,8,0", readout="count") == {"A1": 2, "A2": 0}


@pytest.mark.parametrize("heading", words("Value|N1 value|Raw|N1|HSV type 1 Ct|Mean Cq"))
def test_a_ct_plan_takes_the_one_column_that_says_nothing_against_it(heading):
    assert read(f"Well,No,{heading}\nA1,1,27.5\nA2,2,-\nB1,3,31.25", readout="ct") == CLEAN


def test_pools_in_a_column_of_sample_names():
    assert read("Sample Name,Ct\nPool 1,20\nPool 2,-") == {"Pool 1": 20, "Pool 2": INF}
