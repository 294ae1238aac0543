import csv
import math
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from poolplanner.core.layout import Layout
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.sample_list import read_sample_list
from poolplanner.lab.run.calls import Notice
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.retest import retest_round
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.exporting import export_calls, export_round
from poolplanner.workflow.run import Run
from tests.files.printouts import (
    BARCODED,
    IDS,
    PANEL,
    called,
    panel_file,
    panel_values,
    planned_moves,
    printed_texts,
    rows_of,
    started,
    united,
)
from tests.helpers import AWKWARD_IDS, awkward_plan, make, measured, pdf_pages, resaved

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def xlsx(tmp_path):
    return tmp_path / "book.xlsx"


def workbook(plan, xlsx, round=1):
    export_round(plan, round, xlsx, "xlsx")
    return openpyxl.load_workbook(xlsx)


def csv_rows(plan, calls, folder):
    export_calls(plan, calls, folder / "calls.csv")
    return list(csv.DictReader((folder / "calls.csv").read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("plate", [96, 384, 1536, 72])
def test_the_workbook_holds_exactly_the_plan(xlsx, plate):
    plan = started(150, 110, plate=plate, max_pool_size=6).plan
    book, first = workbook(plan, xlsx), plan.first
    moves = [
        (row["Sample"], first.pool_plates[int(number or 1) - 1], well)
        for row in rows_of(book["Samples"])
        for number, well in re.findall(r"☐(?:(\d):)?(\S+)", row["Pipette into"])
    ]
    assert sorted(moves) == planned_moves(first)
    pools = [row for row in rows_of(book["By pool"]) if row["Aliquots"]]
    assert sorted(
        (name, r["Plate"], r["Well"]) for r in pools for name in r["Contents"].split(", ")
    ) == sorted(moves)
    at = dict(zip(map(str, first.samples.positions), first.sample_ids, strict=True))
    for row in pools:
        plates = (part.split(": ") for part in row["From"].split("; "))
        assert (
            ", ".join(at[f"{name} {w}"] for name, wells in plates for w in wells.split()) == row["Contents"]
        )
    assert all(
        row["Volume (µL)"] == pools[0]["Volume (µL)"] for row in rows_of(book["By pool"])[len(pools) :]
    )
    results = rows_of(book["Results"])
    assert list(results[0]) == ["Plate", "Well", "Pool", "Value"]
    assert {row["Pool"]: (row["Plate"], row["Well"]) for row in results} == {
        name: (plate, str(well)) for name, (plate, well) in first.positions.items()
    }
    assert (book["Source plates"]["B3"].value, book["Source plates"]["B4"].value) == ("S1", "S2")


def test_racks_and_rotors_are_drawn_as_they_stand(xlsx):
    plan = started(Samples(IDS[:20], plate=10), 10, plate=36, max_pool_size=6).plan
    book = workbook(plan, xlsx)
    rack = list(book["Source racks"].iter_rows(min_row=3, max_row=5, min_col=2, values_only=True))
    assert [sum(map(bool, row)) for row in rack] == [4, 4, 2]
    rows = list(book["Pool rotors"].iter_rows(min_row=2, max_row=7, min_col=2, values_only=True))
    tubes = {
        n: name
        for pair in zip(rows[::2], rows[1::2], strict=True)
        for n, name in zip(*pair, strict=True)
        if name
    }
    assert tubes == {int(str(position.well)): name for position, name in plan.first.well_ids.items()}


def test_eight_channel_lists_are_in_strokes(xlsx):
    plan = make(96, 32, channels=8)
    rows = rows_of(workbook(plan, xlsx)["Strokes"])
    assert sum(row["Pipette into"].count("☐") for row in rows) == plan.layout.transfer_count / 8
    assert (rows[0]["Source wells"], rows[-1]["Samples"]) == ("A1–H1", "S89 … S96")


@pytest.mark.parametrize(("pools", "inputs", "paper"), [(51, PANEL, "a4"), (120, {"channels": 8}, "letter")])
def test_it_prints_on_fifteen_pages(xlsx, pools, inputs, paper):
    plan = started(BARCODED, pools, **inputs).plan
    export_round(plan, 1, xlsx, "xlsx", paper=paper)
    pages = pdf_pages(printed := resaved(xlsx, "pdf"))
    assert len(pages) <= 15
    for words in ("Monday R&D <b>, J. Müller, 2026-03-02", "Kit lot 24-117; Cycler 2", f"{plan.id}, round 1"):
        assert all(words in page for page in pages)
    text = " ".join(pages)
    assert all(code in text for code in BARCODED.barcodes) and "Aliquots" in text and "Barcode" in text
    assert min(size for *_, size, words in printed_texts(printed) if "FR1" in words or "LAB-" in words) >= 7


def test_the_longest_identity_fits_the_margins_that_excel_allows(xlsx):
    plan = Run.start(make(), Identity("&" * 200, "O" * 200, "2026-03-02", "&P" * 1000)).plan
    for sheet in workbook(plan, xlsx):
        assert max(len(str(sheet.oddHeader)), len(str(sheet.oddFooter))) <= 255
        assert "&" not in (sheet.oddHeader.left.text + sheet.oddFooter.left.text).replace("&&", "")


def test_a_panel_has_a_column_a_target_and_a_later_round_reads_back_as_itself(xlsx):
    plan = started(96, 32, **PANEL).plan
    run = Run.of(plan.with_round(retest_round(plan, Layout.from_pools(96, [[6], [6, 7], [8]]))))
    for round in run.plan.rounds:
        book, values = (
            workbook(run.plan, xlsx, round.number),
            panel_values(round, N2={"S7": 22}, RSV={"S9": 30}),
        )
        header, *rows = book["Results"].iter_rows()
        assert [cell.value for cell in header] == [
            "Plate",
            "Well",
            "Pool",
            "N1",
            "N2",
            "Flu A",
            "RSV",
            "RNase P",
        ]
        assert str(book["Summary"]["B3"].value).startswith(str(round.number))
        for row in rows:
            for title, cell in zip(header[3:], row[3:], strict=True):
                value = values[title.value][row[2].value]
                cell.value = "Undetermined" if math.isinf(value) else value
        book.save(xlsx)
        assert run.import_results(xlsx).round == round.number
        for target, readings in run.plan.round(round.number).readings_by_target.items():
            assert readings.values == pytest.approx(values[target])


def test_a_released_workbook_still_imports(xlsx):
    run, book = Run.open(FIXTURES / "format-1.poolplan"), openpyxl.load_workbook(FIXTURES / "format-1.xlsx")
    for number, row in enumerate(book["Results"].iter_rows(min_row=2)):
        row[3].value = number % 2
    book.save(xlsx)
    assert run.import_results(xlsx, force=True).round == 1
    assert run.plan.first.readings.values == {row["Pool"]: row["Value"] for row in rows_of(book["Results"])}


def test_the_samples_sheet_is_a_sample_list(xlsx):
    samples = replace(BARCODED.subset(range(100)), risks=(0.13, *[None] * 99))
    plan = started(samples, 32, tips="per-sample").plan
    workbook(plan, xlsx)
    assert replace(read_sample_list(Document.open(xlsx), Selection()).samples, plate=96) == plan.samples


def test_no_workbook_holds_a_formula_and_ids_are_text(xlsx):
    plan = measured(awkward_plan(), ["=A1"]).with_identity(Identity("=1+1", "@me", notes="-2"))
    export_calls(plan, called(plan, [3]), xlsx)
    for book in (openpyxl.load_workbook(xlsx), workbook(plan, xlsx)):
        cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
        assert "f" not in {cell.data_type for cell in cells}
        assert {*AWKWARD_IDS[:9], "=1+1"} <= {cell.value for cell in cells}


def test_the_calls_workbook_shows_each_analyte_and_target(xlsx):
    run = started(96, 32, **PANEL)
    plan = run.plan
    run.import_results(panel_file(plan.first, "a.csv", N2={"S7": 22}))
    run.exclude("P3", "Bubble in the well")
    calls = united(plan, Corona=called(plan, [6]), RSV=called(plan, (), [6, 9]), **{"Flu A": called(plan)})
    export_calls(run.plan, replace(calls, notices=(Notice("Grave.", serious=True),)), xlsx)
    book = openpyxl.load_workbook(xlsx)
    rows = rows_of(book["Calls"])
    assert [rows[6][name] for name in ("Corona", "Flu A", "RSV")] == ["Positive", "Negative", "Retest"]
    assert all(row["Warning"] for row in rows) and all(
        "DO NOT REPORT" in s.oddHeader.right.text for s in book
    )
    facts = dict(book["Summary"].iter_rows(values_only=True))
    assert (facts["DO NOT REPORT"], facts["Corona: positive"], facts["RSV: retest"]) == (
        "Grave.",
        "S7",
        "S7, S10",
    )
    assert book["Source plates"]["C4"].value == "R S10"
    readings = {row["Pool"]: row for row in rows_of(book["Readings"])}
    assert readings["P3"]["Note"] == "excluded by hand" and readings["P1"]["RNase P"] == 25
    assert "Bubble in the well" in rows_of(book["What was done"])[-1]["Detail"]


def test_the_calls_csv_guards_ids_and_keeps_the_released_columns(tmp_path):
    ids = ("=A1", "+1", "-2", "@x", "007", *(f"X{number}" for number in range(19)))
    plan = make(Samples(ids, barcodes=("=B", *(f"样{number}" for number in range(23)))), 12, max_pool_size=6)
    rows = csv_rows(plan, called(plan, [0], [4]), tmp_path)
    assert [row["sample"] for row in rows[:6]] == ["'=A1", "'+1", "'-2", "'@x", "007", "X0"]
    released = (
        "sample",
        "call",
        "probability",
        "best_estimate",
        "source_plate",
        "source_well",
        "barcode",
        "warning",
    )
    assert tuple(rows[0])[:8] == released
    assert [rows[0][key] for key in released] == [
        "'=A1",
        "Positive",
        "1.0",
        "positive",
        "Source 1",
        "A1",
        "'=B",
        "",
    ]
    assert (tmp_path / "calls.csv").read_bytes().startswith(b"\xef\xbb\xbf")


def test_no_row_of_the_csv_says_more_about_the_run_than_another(tmp_path):
    plan = started(24, 12, max_pool_size=6).plan
    for notices, said in (
        ((Notice("Mild."),), ("Mild.", "yes")),
        ((Notice("Mild."), Notice("Grave.", serious=True)), ("Grave. Mild.", "no")),
    ):
        rows = csv_rows(plan, called(plan, notices=notices), tmp_path)
        assert {(row["warning"], row["reportable"], row["run"]) for row in rows} == {
            (*said, "Monday R&D <b>")
        }


def test_the_csv_has_each_analyte_and_a_negative_score_stays_a_number(tmp_path):
    plan = make(24, 12, max_pool_size=6)
    calls = united(plan, Flu=called(plan, [2]), RSV=called(plan))
    row = csv_rows(plan, replace(calls, score=-1.5 - calls.probability), tmp_path)[2]
    assert (row["call:Flu"], row["call:RSV"], row["probability:Flu"], row["score"]) == (
        "Positive",
        "Negative",
        "1.0",
        "-1.5",
    )
