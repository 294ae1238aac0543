import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QInputDialog

import poolplanner
from poolplanner.gui.pages.page import CALLS, PIPETTE, PLAN, RESULTS, VALIDATE
from poolplanner.lab.bench.wells import Well
from tests.helpers import awkward_plan, clean_values, fill_in, make, measured, pdf_pages, resaved, well_table


def shown_calls(window):
    model = window.calls_page.model
    return [(model.cell(row, 0), model.cell(row, 1).split()[-1]) for row in range(model.rowCount())]


def test_five_clicks_from_launch_to_the_examples_calls(user):
    window = user.window
    for button in (
        window.start.example_button,
        window.plan_page.use_button,
        window.validate_page.next_button,
        window.pipette_page.next_button,
        window.results_page.decode_button,
    ):
        user.click(button)
    assert window.calls_page.summary.text() == "3 positive, 0 to retest, 381 negative"
    assert not user.session.unsaved


@pytest.mark.parametrize("strategy", ["bayes", "theorem"])
def test_the_whole_job_through_libreoffice(user, tmp_path, strategy):
    window, page = user.window, user.window.plan_page
    user.click(window.start.new_button)
    user.fill(samples=96, prevalence="2,0", max_pool_size=16)
    user.until(page.use_button.isEnabled)
    assert list(page.cards.cards) == ["individual", "dorfman", "theorem", "threshold", "bayes"]
    user.click(page.cards.cards[strategy])
    assert page.sentence.text().startswith(
        "Test 96 samples in 127 pools" if strategy == "theorem" else "Test 96 samples in 2"
    )
    user.click(page.use_button)
    user.click(window.validate_page.run_button)
    user.pick(window.validate_page.image_button, "Success", file=tmp_path / "chart.png")
    assert (
        QImage(str(tmp_path / "chart.png")).width() > 600 and len(window.validate_page.scenarios.value()) == 6
    )
    user.click(window.validate_page.next_button)
    user.click(window.pipette_page.excel_button, file=tmp_path / "map.xlsx")
    user.click(window.pipette_page.pdf_button, file=tmp_path / "protocol.pdf")
    fill_in(tmp_path / "map.xlsx", clean_values(user.session.plan, ["S7", "S60"]))
    user.click(window.pipette_page.next_button)
    user.click(window.results_page.open_button, file=resaved(tmp_path / "map.xlsx"))
    user.click(window.results_page.decode_button)
    assert shown_calls(window)[:3] == [("S7", "Positive"), ("S60", "Positive"), ("S1", "Negative")]
    user.pick(window.calls_page.export_button, "PDF", file=tmp_path / "report.pdf")
    assert (
        "2 positive" in pdf_pages(tmp_path / "report.pdf")[0]
        and "Dorfman" in pdf_pages(tmp_path / "protocol.pdf")[1]
    )
    user.files.append(tmp_path / "run.poolplan")
    user.press("S")
    assert poolplanner.load(tmp_path / "run.poolplan") == user.session.plan and not window.isWindowModified()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("prevalence", "0", "above 0% and below 100%, but is 0%."),
        ("prevalence", "lots", '"lots" is not a number'),
        ("sensitivity", "0", "S11 (0%) must be above the false-positive rate S01 (0%)"),
        ("samples", "2.5", "whole number"),
        ("samples", "1,000,000", "limit of 250,000"),
        ("available_ul", "25", "1 × 10 µL + 20 µL dead volume"),
    ],
)
def test_bad_input_is_pointed_at_and_can_be_put_right(user, name, text, message):
    page = user.window.plan_page
    user.click(user.window.start.new_button)
    before = page.form.fields[name].editor.text()
    user.fill(**{name: text})
    note = page.form.fields[name].note
    assert (
        message in note.text()
        and note.isVisible()
        and not page.use_button.isEnabled()
        and not page.search_button.isEnabled()
    )
    user.fill(**{name: before})
    assert note.text() == page.form.fields[name].spec.hint and not page.problem.isVisible()


def test_an_infeasible_number_of_pools_is_explained(user):
    user.click(user.window.start.new_button)
    user.fill(pools=3)
    user.click(user.window.plan_page.search_button)
    assert "nearest feasible plan has 12 pools" in user.window.plan_page.problem.text()


def test_changed_inputs_mark_what_follows_and_undo_restores_it(user, tmp_path):
    user.open(make(), tmp_path / "a.poolplan")
    user.fill(prevalence=3)
    user.window.go_to(PIPETTE)
    assert (
        user.window.pipette_page.stale_banner.isVisible()
        and "out of date" in user.window.steps.item(RESULTS).text()
    )
    user.press("Z")
    assert not user.session.stale and not user.window.pipette_page.stale_banner.isVisible()
    assert user.session.draft.settings() == make().settings


def test_an_exported_layout_is_not_replaced_without_asking(user, tmp_path):
    page = user.window.plan_page
    user.open(make(), tmp_path / "a.poolplan", PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Tecan", file=tmp_path / "a.gwl")
    user.window.go_to(PLAN)
    user.fill(pools=40)
    user.until(page.use_button.isEnabled)
    user.click(page.use_button, answer=None)
    assert user.session.plan.id == make().id
    user.answers = ["Replace it"]
    user.click(page.use_button, answer="Discard")
    assert len(user.session.plan.pool_ids) == 40 and user.session.path is None


def test_sample_lists_are_pasted_and_designs_dropped(user, tmp_path):
    QApplication.clipboard().setText("Sample\tWell\n007\tA1\n<b>x</b>\tC5\n")
    user.press("V")
    assert user.session.draft.listed.ids == ("007", "<b>x</b>")
    assert user.window.plan_page.form.source.note.textFormat() == Qt.TextFormat.PlainText
    (tmp_path / "design.csv").write_text("pool,a,b,c\nX,1,1,0\nY,0,1,1")
    user.drop(tmp_path / "design.csv")
    user.until(user.window.plan_page.use_button.isEnabled)
    user.click(user.window.plan_page.use_button)
    assert user.session.plan.matrix.toarray().tolist() == [[1, 1, 0], [0, 1, 1]]


def test_an_assay_preset_is_saved_for_later_starts(launch, monkeypatch):
    first = launch()
    first.click(first.window.start.new_button)
    first.choose(first.window.plan_page.form.presets.names, "qPCR")
    first.fill(ct_high=30)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("Ours", True))
    first.click(first.window.plan_page.form.presets.save_button)
    second = launch()
    second.click(second.window.start.new_button)
    second.choose(second.window.plan_page.form.presets.names, "Ours")
    assay = second.session.draft.settings().assay
    assert (assay.readout, assay.ct_high, assay.sensitivity) == ("ct", 30, 1)


def test_a_sample_lights_its_pools_by_mouse_and_a_pool_its_samples_by_key(user, qtbot, tmp_path):
    plan, page = make(), user.window.pipette_page
    user.open(plan, tmp_path / "a.poolplan", PIPETTE)

    def lit(picker):
        return {well for well, look in picker.view.looks.items() if look.lit}

    qtbot.mouseClick(
        page.sources.view, Qt.MouseButton.LeftButton, pos=page.sources.view.centre_of(Well(2, 1)).toPoint()
    )
    assert lit(page.pools) == {plan.pool_positions[pool].well for pool in plan.layout.pools_of(10)}
    qtbot.keyClick(page.pools.view, Qt.Key.Key_Down)
    assert lit(page.sources) == {plan.samples.positions[sample].well for sample in plan.layout.samples_in(0)}
    assert page.pools.view.accessibleDescription() == "B1: pool P1"


def test_pickers_appear_only_for_an_ambiguous_file(user, tmp_path):
    plan, page = make(readout="ct"), user.window.results_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    rows = [
        f"{row},{target}"
        for target, positives in (("N1", {"S7": 22}), ("RP", {"S9": 25}))
        for row in well_table(plan, clean_values(plan, positives)).splitlines()[1:]
    ]
    (tmp_path / "duplex.csv").write_text("\n".join(["Well,Cq,Target", *rows]))
    user.drop(tmp_path / "duplex.csv")
    assert list(page.pickers) == ["target"] and not page.decode_button.isEnabled()
    for target, positive in (("RP", "S9"), ("N1", "S7")):
        user.window.go_to(RESULTS)
        user.choose(page.pickers["target"], target)
        user.click(page.decode_button)
        assert shown_calls(user.window)[:2] == [(positive, "Positive"), ("S1", "Negative")]


def test_pasted_results_a_bad_cell_and_a_failed_control(user, tmp_path):
    plan, page = make(), user.window.results_page
    user.open(plan, tmp_path / "a.poolplan", RESULTS)
    QApplication.clipboard().setText("Well\tValue\nB1\t3..1")
    user.click(page.paste_button)
    assert (
        'expected a number for well B1, found "3..1"' in page.problem.text()
        and user.session.round.readings is None
    )
    QApplication.clipboard().setText(
        well_table(plan, clean_values(plan, ["S7"]) | {"POS-1": 0}).replace(",", "\t")
    )
    user.click(page.paste_button)
    assert not page.pickers and page.preview.plates.view.looks[Well(7, 11)].marked
    user.click(page.decode_button)
    assert (
        "Control failed: POS-1" in user.window.calls_page.alarms.text()
        and "do not report" in user.window.steps.item(CALLS).text()
    )


def test_the_calls_are_searched_sorted_explained_and_copied_as_text(user, qtbot, tmp_path):
    plan, page = measured(awkward_plan(), ["=A1"]), user.window.calls_page
    user.open(plan, tmp_path / "a.poolplan", CALLS)
    assert [row[0] for row in page.wells.value()[1:]] == [
        plan.pool_ids[pool] for pool in plan.layout.pools_of(3)
    ]
    page.table.setFocus()
    qtbot.keyClick(page.table, "C", Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].startswith('="=A1"\tPositive\t')
    page.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    qtbot.keyClicks(page.search, "x1")
    user.settle()
    assert [name for name, _ in shown_calls(user.window)] == [
        *(f"X{number}" for number in range(19, 9, -1)),
        "X1",
    ]


def test_the_retest_round(user, tmp_path):
    window = user.window
    user.open(measured(make(48, 12, max_pool_size=4), ["S7"]), tmp_path / "a.poolplan", CALLS)
    assert window.calls_page.summary.text() == "0 positive, 4 to retest, 44 negative"
    user.pick(window.calls_page.retest_button, "The uncertain")
    user.click(window.pipette_page.excel_button, file=tmp_path / "retest.xlsx")
    fill_in(tmp_path / "retest.xlsx", clean_values(user.session.round, ["S7"]))
    user.drop(tmp_path / "retest.xlsx")
    user.click(window.results_page.decode_button)
    assert window.calls_page.summary.text() == "1 positive, 0 to retest, 47 negative"


def test_empty_steps_say_what_to_do(user):
    user.click(user.window.start.new_button)
    for step in (VALIDATE, PIPETTE, RESULTS, CALLS):
        user.window.go_to(step)
        note = user.window.pages[step].empty_note
        assert note.isVisible() and "Use this plan" in note.text()
