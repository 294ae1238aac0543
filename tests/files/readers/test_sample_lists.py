import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.design import read_design
from poolplanner.files.readers.document import Document
from poolplanner.workflow.exporting import export_round
from tests.files.readers.reading import listed, places
from tests.helpers import awkward_plan, resaved, workbook

IDS = ("007", "8E5", "1-2", "=A1", "Müller-α", "12")


@pytest.mark.parametrize("header", ["", "Sample ID\n", "id\n", "Batch 7\n\nSample\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_ids_stay_text(header, encoding):
    assert listed((header + "\n".join(IDS) + "\n\n").encode(encoding)).samples.ids == IDS


def test_numbers_in_a_workbook_become_plain_ids(tmp_path):
    assert listed(
        workbook(tmp_path / "a.xlsx", List=[["Sample"], [12], [1234567890123], [1.5]])
    ).samples.ids == ("12", "1234567890123", "1.5")
    with pytest.raises(InputError, match=r"cell A2: the id .* loses digits"):
        listed(workbook(tmp_path / "b.xlsx", List=[["Sample"], [12345678901234567890]]))


def test_plates_wells_gaps_and_barcodes():
    samples = listed(
        "Barcode;Plate;Well;Sample\n001;Rack A;a01;x\n;Rack A;B1;\n002;;P24;y\n;Rack B;A1;z\nTotal;;;3"
    ).samples
    assert places(samples) == {"x": "Rack A A1", "y": "Rack A P24", "z": "Rack B A1"}
    assert samples.barcodes == ("001", "002", "") and samples.placed(96).plate == 384


def test_plate_shaped_sheets(tmp_path):
    grid = [[None, 1, 2, 3], ["A", "a", None, 7], ["B", "b", "empty", None]]
    samples = listed(
        workbook(tmp_path / "a.xlsx", Left=grid, Right=[grid[0], ["H", None, None, "c"]])
    ).samples
    assert places(samples) == {"a": "Left A1", "b": "Left B1", "7": "Left A3", "c": "Right H3"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Sample\na\nb\na", 'line 4, column 1: duplicate sample id "a", which is also in line 2'),
        ("Sample,Well\na,A1\nb,A01", 'duplicate source well "Source 1 A1"'),
        (
            "Sample,Well\na,A1\nb,",
            'line 3, column 2: expected a well such as B4 for sample "b", found nothing',
        ),
        ("Sample\nSmith, J\nJones, K", "more cells than the header"),
        ("Sample\n", "holds no sample ids"),
    ],
)
def test_faults_in_a_list(content, message):
    with pytest.raises(InputError, match=message):
        listed(content)


def test_what_had_to_be_guessed_is_said():
    assert "taken as the first sample" in listed("Proben\nP1\nP2").notes[0]
    guessed = listed("Sample\nMüller\nSøren".encode("cp1252"))
    assert guessed.samples.ids == ("Müller", "Søren") and "cp1252" in guessed.notes[0]
    with pytest.raises(AmbiguousError, match='"Code"'):
        listed("Code,Ward\nx,1\ny,2")
    assert listed("Code,Ward\nx,1\ny,2", column="Code").samples.ids == ("x", "y")


@pytest.mark.parametrize("name", ["design.csv", "design.xlsx"])
def test_a_design_comes_back_as_it_went_out(tmp_path, name):
    plan = awkward_plan()
    export_round(plan, 1, tmp_path / name, "design")
    design = read_design(Document.open(tmp_path / name, by_spaces=False))
    assert (design.samples.ids, list(design.pool_ids), design.layout) == (
        plan.samples.ids,
        plan.pool_ids,
        plan.layout,
    )


def test_ids_survive_the_workbook_and_libreoffice(tmp_path):
    plan = awkward_plan()
    export_round(plan, 1, tmp_path / "map.xlsx", "xlsx")
    for path in (tmp_path / "map.xlsx", resaved(tmp_path / "map.xlsx")):
        assert places(listed(Document.open(path)).samples) == places(plan.samples)
        assert places(listed(Document.open(path), sheet="Source plates").samples) == places(plan.samples)


def test_a_no_break_space_does_not_make_a_second_plate():
    samples = listed("Sample,Plate,Well\na,Rack 1,A1\nb,Rack\xa01,B1\n").samples
    assert places(samples) == {"a": "Rack 1 A1", "b": "Rack 1 B1"}


@pytest.mark.parametrize(
    "content",
    [
        "Sample IDs\n,1,2,3\nA,a,c,\nB,b,,",
        "Name,Monday\n\n,1,2,3\nA,a,c,\nB,b,,",
        ",A,B\n1,a,b\n2,c,",
        "Well,A1,B1,A2\nSample,a,b,c",
        "Well,Sample\nA1,a\nB1,b\nWell,Sample\nA2,c\nTotal: 3,",
    ],
)
def test_titles_turns_and_repeated_headers_change_nothing(content):
    assert places(listed(content).samples) == {"a": "Source 1 A1", "b": "Source 1 B1", "c": "Source 1 A2"}


def test_a_last_id_that_begins_like_a_footer_is_kept():
    assert listed("Sample\na\nTotal protein").samples.ids == ("a", "Total protein")


def test_a_list_without_headings_keeps_its_first_sample():
    content = "K-101,north\nK-102,south"
    with pytest.raises(AmbiguousError, match="such as K-101") as raised:
        listed(content)
    assert listed(content, column=next(iter(raised.value.choices))).samples.ids == ("K-101", "K-102")


def test_a_list_without_wells_says_that_samples_move_into_an_empty_place():
    assert "move up" in listed("Sample\na\nempty\nb").notes[0]


@pytest.mark.parametrize(("encoding", "name"), [("cp936", "张三"), ("cp1250", "Dvořák"), ("cp1251", "Ян")])
def test_a_list_is_read_in_the_computers_own_code_page(monkeypatch, encoding, name):
    monkeypatch.setattr("locale.getpreferredencoding", lambda _=True: encoding)
    assert listed(f"Sample\n{name}".encode(encoding)).samples.ids == (name,)


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf_8_list():
    content = "Sample\nMüller\nSøren\nÅsa\n".encode() + "René".encode("cp1252")
    assert listed(content).samples.ids == ("Müller", "Søren", "Åsa", "René")
