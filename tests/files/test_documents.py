import csv
from dataclasses import replace

import openpyxl
import pytest
from pypdf import PdfReader

from poolplanner.files.pdf.protocol import write_protocol
from poolplanner.files.planfile import load
from poolplanner.lab.run.slips import Slip
from poolplanner.lab.run.transfers import Steps, transfers
from poolplanner.version import __version__
from poolplanner.workflow.decoding import decode_plan
from poolplanner.workflow.example import EXAMPLE_PLAN
from poolplanner.workflow.exporting import export_calls, export_plan
from tests.helpers import (
    AWKWARD_IDS,
    awkward_plan,
    clean_values,
    imported,
    make,
    measured,
    pdf_pages,
    slipped,
    well_table,
)


def rows_of(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("plate", [96, 384, 1536])
def test_the_workbook_holds_exactly_the_plan(tmp_path, plate):
    plan = make(400, 110, plate=plate)
    export_plan(plan, tmp_path / "map.xlsx", "xlsx")
    book = openpyxl.load_workbook(tmp_path / "map.xlsx")
    by_sample = rows_of(book["By sample"])
    expected = [(plan.sample_ids[sample], plan.pool_ids[pool]) for sample, pool in transfers(plan)]
    assert [(row["Sample"], row["Pool"]) for row in by_sample] == expected
    assert {row["Volume (µL)"] for row in by_sample} == {plan.settings.volumes.aliquot_ul}
    by_pool = [
        (name, row["Pool"])
        for row in rows_of(book["By pool"])
        if row["Aliquots"]
        for name in row["Contents"].split(", ")
    ]
    assert sorted(by_pool) == sorted(expected)
    results = rows_of(book["Results"])
    assert list(results[0]) == ["Plate", "Well", "Pool", "Value"]
    assert [(f"{row['Plate']} {row['Well']}", row["Pool"]) for row in results] == [
        (str(p), n) for p, n in plan.well_ids.items()
    ]
    assert (
        book["Pool plates"]["B3"].value,
        book["Pool plates"]["B4"].value,
        book["Source plates"]["B4"].value,
    ) == ("NEG-1a", "P1", "S2")
    assert all(
        sheet.sheet_properties.pageSetUpPr.fitToPage and plan.id in sheet.oddHeader.left.text
        for sheet in book
    )


def test_eight_channel_lists_are_in_strokes(tmp_path):
    plan = make(90, 32, channels=8)
    export_plan(plan, tmp_path / "map.xlsx", "xlsx")
    rows = rows_of(openpyxl.load_workbook(tmp_path / "map.xlsx")["By sample"])
    assert len(rows) == len(Steps(plan)) < plan.layout.transfer_count / 7
    assert (rows[0]["Source wells"], rows[-1]["Samples"]) == ("A1–H1", "S89 … S90")
    write_protocol(plan, plan.first, tmp_path / "a.pdf")
    assert " ".join(pdf_pages(tmp_path / "a.pdf")).split("Pipetting list")[1].split("Controls")[0].count(
        "☐"
    ) == len(rows)


def test_no_workbook_holds_a_formula_and_ids_are_text(tmp_path):
    plan = measured(awkward_plan(), ["=A1"])
    export_plan(plan, tmp_path / "map.xlsx", "xlsx")
    export_calls(plan, decode_plan(plan), tmp_path / "calls.xlsx")
    for name in ("map.xlsx", "calls.xlsx"):
        cells = [
            cell
            for sheet in openpyxl.load_workbook(tmp_path / name)
            for row in sheet.iter_rows()
            for cell in row
        ]
        assert "f" not in {cell.data_type for cell in cells}
        assert set(AWKWARD_IDS[:9]) <= {cell.value for cell in cells}


@pytest.mark.parametrize(
    ("decoder", "columns"), [("bayes", {"probability"}), ("threshold", {"score", "threshold"})]
)
def test_calls_as_csv(tmp_path, decoder, columns):
    plan = measured(awkward_plan(), ["=A1"])
    warnings = export_calls(plan, decode_plan(plan, decoder), tmp_path / "calls.csv")
    rows = list(csv.DictReader((tmp_path / "calls.csv").read_text("utf-8-sig").splitlines()))
    assert [row["sample"] for row in rows] == plan.sample_ids and columns <= set(rows[0])
    assert [row["sample"] for row in rows if row["call"] == "Positive"] == ["=A1"]
    assert "export .xlsx" in warnings[0]


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_the_protocol(tmp_path, paper, width):
    plan = load(EXAMPLE_PLAN)
    assert export_plan(plan, tmp_path / "a.pdf", "pdf", paper=paper) == []
    pages, reader = pdf_pages(tmp_path / "a.pdf"), PdfReader(tmp_path / "a.pdf")
    assert round(reader.pages[0].mediabox.width) == width and not any(page.images for page in reader.pages)
    for number, page in enumerate(pages, 1):
        assert plan.id in page and f"Page {number} of {len(pages)}" in page
    text = " ".join(pages)
    for words in (
        "Materials",
        "Procedure",
        "Operator",
        "Signature",
        "The theorem: 263",
        "assumes",
        "Dorfman",
        "Double the positive rate",
        "S384",
    ):
        assert words in text
    assert text.split("Pipetting list")[1].split("Controls")[0].count("☐") == plan.layout.transfer_count


def test_a_protocol_gets_the_chart_and_the_comparison_that_its_plan_lacks(tmp_path):
    from poolplanner.workflow.planning import make_plan

    plan = make(48, 20)
    export_plan(make_plan(plan.settings, plan.samples), tmp_path / "a.pdf", "pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert "This plan: 20" in text and "Validated Bayesian" in text


def test_ids_print_or_are_reported(tmp_path):
    plan = make(
        ["Müller-α", "Проба", "<b>x</b> & y", "样本1", "שלום", "W" * 200, *map(str, range(10))],
        8,
        max_pool_size=4,
    )
    warnings = write_protocol(plan, plan.first, tmp_path / "a.pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert all(
        name in text for name in ("Müller-α", "Проба", "<b>x</b> & y", "[U+6837][U+672C]1", "[U+05E9]")
    )
    assert "2 of the ids" in warnings[0] and warnings[0] in text and text.count("W") >= 200


def test_the_report(tmp_path):
    plan = make()
    plan = slipped(plan, Slip("skipped", 50, (int(plan.layout.pools_of(50)[0]),), note="tip fell off"))
    plan = imported(plan, well_table(plan, clean_values(plan, ["S7"])))
    export_calls(plan, decode_plan(plan), tmp_path / "a.pdf")
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    digest = plan.first.imports[0].sources[0].sha256
    for words in (
        "1 positive, 0 to retest, 95 negative",
        "S7 Positive",
        "POS-1",
        "tip fell off",
        "results.csv",
        digest,
        __version__,
        "research use",
    ):
        assert words in text
    assert "DO NOT REPORT" not in text


def test_a_failed_control_is_in_every_report(tmp_path):
    plan = measured(make(), ["S7"], **{"NEG-1a": 2})
    calls = decode_plan(replace(plan))
    for kind in ("pdf", "xlsx", "csv"):
        export_calls(plan, calls, tmp_path / f"a.{kind}")
    pages, book = pdf_pages(tmp_path / "a.pdf"), openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert "Control failed: NEG-1a" in pages[0] and all("DO NOT REPORT" in page for page in pages)
    assert "Control failed" in book["Summary"]["B2"].value and all(
        row["Warning"] for row in rows_of(book["Calls"])
    )
    assert all(
        "Control failed" in line for line in (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()[1:]
    )


def test_rows_with_wrapped_text_are_tall_enough(tmp_path):
    export_plan(make([f"LAB-2026-{number:05}" for number in range(96)]), tmp_path / "map.xlsx", "xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "map.xlsx")["By pool"]
    letters, width = len(sheet["F2"].value), sheet.column_dimensions["F"].width
    assert letters > 2 * width
    assert sheet.row_dimensions[2].height >= 14 * letters / width


def test_an_eight_channel_protocol_names_every_sample(tmp_path):
    plan = make([f"LABORATORY-2026-{number:05}" for number in range(45)], 24, channels=8, plate=384)
    write_protocol(plan, plan.first, tmp_path / "protocol.pdf")
    text = " ".join(pdf_pages(tmp_path / "protocol.pdf"))
    assert [name for name in plan.sample_ids if name not in text] == []
