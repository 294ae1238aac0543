from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from poolplanner.gui.forms import ReasonDialog
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS
from poolplanner.lab.bench.wells import Well
from tests.helpers import awkward_plan, clean_values, make, measured


def test_the_calls_are_searched_sorted_explained_and_copied_as_text(user, qtbot, tmp_path):
    plan, browser = measured(awkward_plan(), ["=A1"]), user.window.calls_page.browser
    user.open(plan, tmp_path / "a.poolplan", CALLS)
    pools = [plan.pool_ids[pool] for pool in plan.layout.pools_of(3)]
    assert [row[0] for row in browser.wells.value()[1:]] == pools
    assert browser.reason.text().startswith("=A1 is positive")
    browser.table.setFocus()
    qtbot.keyClick(browser.table, "C", Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith('="=A1"\tPositive\tSource 1 D1\t')
    browser.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    user.type(browser.search, "x1")
    assert [name for name, _ in user.calls()] == [*(f"X{number}" for number in range(19, 9, -1)), "X1"]


def test_positives_stand_on_their_source_plates_and_a_click_there_finds_the_row(user, qtbot, tmp_path):
    page = user.window.calls_page
    browser, view = page.browser, page.browser.plates.view
    user.open(measured(make(192, 64), ["S100", "S105"]), tmp_path / "a.poolplan", CALLS)
    titles = [browser.plates.names.itemText(place) for place in range(2)]
    assert (
        titles == ["Source 1: all negative", "Source 2: 2 positive"]
        and browser.plates.names.currentIndex() == 1
    )
    assert {well for well, look in view.looks.items() if look.sign == "✚"} == {Well(3, 0), Well(0, 1)}
    assert "positive rate" in page.verdict.text() and "95% interval" in page.verdict.text()
    user.type(browser.search, "S105")
    qtbot.mouseClick(view, Qt.MouseButton.LeftButton, pos=view.centre_of(Well(0, 0)).toPoint())
    user.settle()
    assert browser.selected() == ["S97"] and browser.reason.text().startswith("S97 is negative")


def test_any_sample_is_added_to_a_retest_and_no_well_moves(user, tmp_path):
    page = user.window.calls_page
    user.open(measured(make(), ["S7"]), tmp_path / "a.poolplan", CALLS)
    user.pick(page.retest_button, "The uncertain")
    assert "No sample needs a retest" in user.message()
    user.type(page.browser.search, "S50")
    page.browser.retest_action.trigger()
    user.settle()
    first = user.session.plan.last
    assert first.sample_ids == ["S50"] and "Round 2 waits for its readings: S50" in page.planned.text()
    user.pick(page.retest_button, "The positives too")
    grown = user.session.plan.last
    assert (grown.number, grown.sample_ids) == (2, ["S50", "S7"])
    assert grown.pool_positions[0] == first.pool_positions[0] and user.window.steps.currentRow() == PIPETTE


def test_a_turned_plate_is_named_and_decoded_that_way_on_the_record(user, tmp_path):
    plan, page = make(), user.window.calls_page
    values, turned = clean_values(plan, ["S7", "S60"]), plan.first.pool_format.turned
    read = {turned(place.well): values[name] for place, name in plan.first.well_ids.items()}
    rows = (f"{well},{read.get(well, 0):g}" for well in plan.first.pool_format.wells())
    (tmp_path / "reader.csv").write_text("\n".join(["Well,Value", *rows]))
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    user.drop(tmp_path / "reader.csv")
    user.go_to(CALLS)
    assert "turned" in page.notices.alarms.text() and not user.session.calls.reportable
    user.click(page.notices.mixup_button)
    user.type(user.dialog(ReasonDialog).reason, "A1 was at the front")
    user.click(user.dialog(ReasonDialog).ok_button)
    assert user.calls()[:3] == [("S7", "Positive"), ("S60", "Positive"), ("S1", "Negative")]
    assert user.session.calls.reportable and "A1 was at the front" in user.session.plan.history[-1].detail
    user.press("Z")
    assert not user.session.calls.reportable and page.notices.mixup_button.isVisible()
