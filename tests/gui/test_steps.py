import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QInputDialog

import poolplanner
from poolplanner.gui.pages.page import CALLS, PIPETTE, PLAN, RESULTS, VALIDATE
from tests.helpers import clean_values, fill_in, make, pdf_pages, resaved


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
    assert user.calls()[:3] == [("S7", "Positive"), ("S60", "Positive"), ("S1", "Negative")]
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


def test_empty_steps_say_what_to_do(user):
    user.click(user.window.start.new_button)
    for step in (VALIDATE, PIPETTE, RESULTS, CALLS):
        user.window.go_to(step)
        note = user.window.pages[step].empty_note
        assert note.isVisible() and "Use this plan" in note.text()
