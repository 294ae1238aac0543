from dataclasses import replace

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices
from PySide6.QtPrintSupport import QPrinter

from poolplanner import Run
from poolplanner.gui import printing
from poolplanner.gui.equipment_dialog import EquipmentDialog
from poolplanner.gui.pages.page import PIPETTE, PLAN
from poolplanner.gui.slip_dialog import SampleSlipDialog
from poolplanner.lab.bench.wells import Well, tube
from poolplanner.lab.run.samples import Samples
from tests.helpers import make

BARCODED = replace(Samples.numbered(192), barcodes=tuple(f"BC{number:03d}" for number in range(1, 193)))


def lit(picker):
    return {well for well, look in picker.view.looks.items() if look.lit}


def click_well(user, picker, well):
    user.qtbot.mouseClick(picker.view, Qt.MouseButton.LeftButton, pos=picker.view.centre_of(well).toPoint())


def test_a_sample_lights_its_pools_by_mouse_and_a_pool_its_samples_by_key(user, qtbot, tmp_path):
    plan, page = make(controls=False), user.window.pipette_page
    user.open(plan, tmp_path / "a.poolplan", PIPETTE)
    click_well(user, page.sources, Well(2, 1))
    assert lit(page.pools) == {plan.pool_positions[pool].well for pool in plan.layout.pools_of(10)}
    qtbot.keyClick(page.pools.view, Qt.Key.Key_Down)
    assert lit(page.sources) == {plan.samples.positions[sample].well for sample in plan.layout.samples_in(1)}
    assert page.pools.view.accessibleDescription() == "B1: pool P2"


def test_racks_and_rotors_are_clicked_and_walked_like_plates(user, qtbot, tmp_path):
    plan, page = (
        make(replace(Samples.numbered(40), plate=10), 20, plate=36, controls=False),
        user.window.pipette_page,
    )
    user.open(plan, tmp_path / "a.poolplan", PIPETTE)
    assert len(page.sources.view.looks) == 10 and page.sources.names.count() == 4
    click_well(user, page.sources, Well(1, 3))
    qtbot.keyClick(page.sources.view, Qt.Key.Key_Down)  # The rack has no place there.
    assert page.explanation.text().startswith("S10 in")
    assert lit(page.pools) == {tube(pool + 1) for pool in plan.layout.pools_of(9)}
    click_well(user, page.pools, tube(2))
    qtbot.keyClick(page.pools.view, Qt.Key.Key_Down)
    assert page.pools.view.accessibleDescription() == "14: pool P14"


def test_a_sample_is_found_by_id_or_by_one_scan_after_another(user, qtbot, tmp_path):
    page = user.window.pipette_page
    user.open(make(BARCODED, 48), tmp_path / "a.poolplan", PLAN)
    user.press("F")
    for scanned, found in (
        ("BC100", "S100 in Source 2 D1"),
        ("s9", "S9 in Source 1 A2"),
        ("BC0", "No sample has"),
    ):
        qtbot.keyClicks(page.search, scanned)
        qtbot.keyClick(page.search, Qt.Key.Key_Return)
        assert page.explanation.text().startswith(found)
        assert bool(lit(page.sources)) == found.startswith("S")


def test_a_slip_from_the_paper_protocol_is_recorded_and_withdrawn(user, tmp_path):
    plan, page = make(controls=False), user.window.pipette_page
    user.open(plan, tmp_path / "a.poolplan", PIPETTE)
    user.type(page.search, "S7")
    user.click(page.slip_button)
    dialog = user.dialog(SampleSlipDialog)
    dialog.kinds["wrong_well"].click()
    user.type(dialog.well, "Z9")
    user.click(dialog.ok_button)
    assert "no well Pools 1 Z9" in dialog.problem.text()
    user.type(dialog.well, "H9")
    user.click(dialog.ok_button)
    (slip,) = user.session.round.slips
    assert (slip.sample, slip.pools, slip.landed.well) == (6, (plan.layout.pools_of(6)[0],), Well(7, 8))
    assert "Wrong well: S7" in page.slips.text() and user.session.round.steps_done == 0
    user.click(page.slip_button)
    user.click(user.dialog(SampleSlipDialog).withdraw_button)
    assert not user.session.round.slips


def test_the_labware_goes_into_the_script_and_is_kept_for_the_run_and_the_next(launch, tmp_path):
    user = launch()
    user.open(make(24, 12), tmp_path / "a.poolplan", PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Opentrons OT-2")
    dialog = user.dialog(EquipmentDialog)
    user.choose(dialog.lists["source_labware"], "Corning flat-bottom")
    user.choose(dialog.lists["robot_pipette"], "P20")
    user.click(dialog.ok_button, file=tmp_path / "a.py")
    user.messages()
    assert "corning_96_wellplate_360ul_flat" in (tmp_path / "a.py").read_text("utf-8")
    assert not user.window.written.open_button.isVisible() and not user.session.stale
    user.press("S")
    assert Run.open(tmp_path / "a.poolplan").plan.settings.equipment.robot_pipette == "p20_single_gen2"
    user = launch()
    user.open(make(30, 12), tmp_path / "b.poolplan", PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Opentrons OT-2")
    assert "Corning" in user.dialog(EquipmentDialog).lists["source_labware"].currentText()
    user.dialog(EquipmentDialog).reject()


def test_labware_that_cannot_hold_the_pools_is_refused_in_the_dialog(user, tmp_path):
    user.open(make(), tmp_path / "a.poolplan", PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Opentrons Flex")
    dialog = user.dialog(EquipmentDialog)
    user.choose(dialog.lists["pool_labware"], "NEST PCR, 100")
    user.click(dialog.ok_button)
    assert "160 µL" in dialog.problem.text() and dialog.isVisible() and not user.session.unsaved
    dialog.reject()


@pytest.mark.parametrize(("droplet", "refused"), [("2.5 nL", False), ("25 nL", True)])
def test_the_droplet_decides_whether_an_echo_can_make_the_volume(user, tmp_path, droplet, refused):
    plan = make(24, 12, plate=384, aliquot_ul=0.11, pipette_min_ul=0.0025, pipette_max_ul=10)
    user.open(plan, tmp_path / "a.poolplan", PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Echo")
    user.choose(user.dialog(EquipmentDialog).lists["droplet_nl"], droplet)
    user.click(user.dialog(EquipmentDialog).ok_button, file=tmp_path / "a.csv")
    assert ("25 nL" in user.messages()) == refused


def test_an_export_can_be_opened_and_printed(user, tmp_path, monkeypatch):
    opened, printer, written = [], QPrinter(QPrinter.PrinterMode.HighResolution), user.window.written
    printer.setOutputFileName(str(tmp_path / "paper.pdf"))
    printer.setFromTo(1, 2)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toLocalFile()) or True)
    monkeypatch.setattr(printing, "choose_printer", lambda *_: printer)
    user.open(make(24, 12), tmp_path / "a.poolplan", PIPETTE)
    user.click(user.window.pipette_page.pdf_button, file=tmp_path / "a.pdf")
    user.messages()
    user.click(written.open_button)
    user.click(written.print_button)
    assert opened == [str(tmp_path / "a.pdf")]
    assert [b" Do" in page.get_contents().get_data() for page in PdfReader(tmp_path / "paper.pdf").pages] == [
        True
    ] * 2
    (tmp_path / "a.pdf").unlink()
    user.click(written.open_button)
    assert "no longer there" in written.text() and len(opened) == 1
