"""What PoolPlanner writes comes back as it went out."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import poolplanner
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.own import holds_readings
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.run import Run
from tests.files.readers.reading import INF, by_name, designed, listed, places, results
from tests.helpers import AWKWARD_IDS, awkward_plan, make, measured

FIXTURES = Path(__file__).parents[2] / "fixtures"


def typed_into(path, *rows):
    book = openpyxl.load_workbook(path)
    for number, values in enumerate(rows, 2):
        for column, value in enumerate(values, 4):
            book["Results"].cell(number, column, value)
    book.save(path)
    return Document.open(path)


def test_a_released_workbook_is_a_sample_list():
    plan = poolplanner.load(FIXTURES / "format-1.poolplan")
    assert places(listed(Document.open(FIXTURES / "format-1.xlsx")).samples) == places(plan.samples)


@pytest.mark.parametrize("targets", [("N1", "RP"), ("CT", "Group A Strep"), ("Sample", "Omit"), ("E1", "Tm")])
def test_a_panels_workbook_gives_each_target_whatever_it_is_called(tmp_path, targets):
    plan, path = make(readout="ct", analytes=targets), tmp_path / "map.xlsx"
    Run.of(plan).export(path)
    assert not holds_readings(Document.open(path))
    document = typed_into(path, (27.5, "Undetermined"), (None, 31.25))
    found = results(document, "ct", targets=targets)
    assert holds_readings(document) and (found.plan_id, found.warnings) == (plan.id, ())
    assert [by_name(s.readings) for s in found.plates[0].series] == [{"A1": 27.5}, {"A1": INF, "B1": 31.25}]


def test_a_workbooks_samples_come_back_with_barcodes_and_risks(tmp_path):
    ids = ("empty", "NA", "No read", *(f"X{number}" for number in range(45)))
    samples = Samples(ids, barcodes=tuple(f"00{n}" for n in range(48)), risks=(0.13, *[None] * 47))
    plan = make(samples, 24, max_pool_size=8)
    Run.of(plan).export(tmp_path / "map.xlsx")
    found = listed(Document.open(tmp_path / "map.xlsx")).samples
    assert replace(found, plate=plan.samples.plate) == plan.samples


def test_the_calls_csv_is_a_sample_list_with_its_ids_unguarded(tmp_path):
    Run.of(measured(awkward_plan(), ["007"])).export_calls(tmp_path / "calls.csv")
    assert "'=A1" in (tmp_path / "calls.csv").read_text("utf-8")
    assert set(AWKWARD_IDS) <= set(listed((tmp_path / "calls.csv").read_bytes()).samples.ids)


def test_a_transfer_list_is_a_design(tmp_path):
    plan = awkward_plan()
    Run.of(plan).export(tmp_path / "transfers.csv", "transfers")
    pools = [
        sorted(name for name, held in zip(plan.sample_ids, row, strict=True) if held)
        for row in plan.matrix.toarray()
    ]
    assert sorted(designed((tmp_path / "transfers.csv").read_bytes())) == sorted(pools)


@pytest.mark.parametrize("kind", ["quantstudio", "cfx"])
def test_a_set_up_sheet_is_not_taken_for_results(tmp_path, kind):
    Run.of(make()).export(tmp_path / "setup.txt", kind)
    with pytest.raises(poolplanner.InputError):
        results(Document.open(tmp_path / "setup.txt"), "count")
