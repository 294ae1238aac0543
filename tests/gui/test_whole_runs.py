"""Runs from the plan to the final report, with readings from the virtual bench."""

import numpy as np
import pytest

import poolplanner
from poolplanner.gui.equipment_dialog import EquipmentDialog
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS
from poolplanner.gui.run_dialogs import HistoryDialog
from poolplanner.gui.well_dialog import WellDialog
from tests.helpers import fill_in, make, pdf_pages
from tests.virtual_bench import Counter, Qpcr

COUNTER = Counter(sensitivity=1)
QPCR = Qpcr(dropout=0, contamination=0, limit=None)


def read(round, bench, amounts):
    """What each pool and control of a round reads. `amounts` has those of the positives, by sample id."""
    rng = np.random.default_rng(round.number)
    pools = bench.read(rng, round.matrix, np.array([amounts.get(name, 0.0) for name in round.sample_ids]))
    controls = {control.id: bench.control(rng, control.level) for control in round.controls}
    return dict(zip(round.pool_ids, pools.tolist(), strict=True)) | controls


def by_well(path, round, values):
    path.write_text(
        "\n".join(["Well,Value", *(f"{round.positions[n].well},{v:g}" for n, v in values.items())])
    )
    return path


def planned(user, strategy, **inputs):
    window, page = user.window, user.window.plan_page
    user.click(window.start.new_button)
    user.choose(page.form.fields["strategy"].editor.box, strategy)
    user.fill(**{"samples": 48, "prevalence": 3, "max_pool_size": 8, "delta": 20} | inputs)
    return page


def use_the_plan(user):
    user.click(user.window.plan_page.search_button)
    user.window.plan_page.use_button.click()
    user.session.tasks.cancel()  # The charts of the Validate step.


def notable(user):
    return [row for row in user.calls() if row[1] != "Negative"]


def test_three_rounds_and_a_file_that_does_not_say_which(user, tmp_path):
    window, truth = user.window, {"S7": 1}
    calls, results = window.calls_page, window.results_page
    user.open(make(48, 12, max_pool_size=4), tmp_path / "a.poolplan", RESULTS)
    first = user.session.round
    user.drop(by_well(tmp_path / "1.csv", first, read(first, COUNTER, truth)))
    user.click(results.decode_button)
    assert calls.summary.text() == "0 positive, 4 to retest, 44 negative"

    user.pick(calls.retest_button, "The uncertain")
    second = user.session.round
    assert window.pipette_page.rounds.currentText() == "Round 2 of 2"
    assert len(window.pipette_page.sources.view.looks) == 4
    user.drop(by_well(tmp_path / "2.csv", second, read(second, COUNTER, truth)))
    assert not user.session.round.has_readings and not results.decode_button.isEnabled()
    user.choose(results.questions.pickers["round"], "Round 1")  # A slip, which the next answer puts right.
    user.choose(results.questions.pickers["round"], "Round 2")
    assert user.session.plan.first.readings.values == read(first, COUNTER, truth)
    for pool in second.layout.pools_of(second.sample_ids.index("S7")):
        user.click(results.edit_button)
        dialog = user.dialog(WellDialog)
        user.type(dialog.well, second.pool_ids[pool])
        dialog.excluded.click()
        user.type(dialog.reason, "dried out")
        user.click(dialog.ok_button)
    user.click(results.decode_button)
    assert notable(user) == [("S7", "Retest")]

    user.pick(calls.retest_button, "The uncertain")
    user.messages()
    third = user.session.round
    user.click(window.pipette_page.excel_button, file=tmp_path / "3.xlsx")
    fill_in(tmp_path / "3.xlsx", read(third, COUNTER, truth))
    user.choose(window.pipette_page.rounds, "Round 1")
    user.drop(tmp_path / "3.xlsx")
    assert results.rounds.currentText() == "Round 3 of 3" and "round 3" in user.proposed_names[-1]
    user.click(results.decode_button)
    assert notable(user) == [("S7", "Positive")] and user.session.calls.reportable

    user.pick(calls.export_button, "PDF", file=tmp_path / "report.pdf")
    assert all(
        text in " ".join(pdf_pages(tmp_path / "report.pdf")) for text in ("dried out", "2.csv", "3.xlsx")
    )
    user.menu("History")
    assert [row[1] for row in user.dialog(HistoryDialog).table.value() if row[2] == "Retest planned"] == [
        "2",
        "3",
    ]
    user.dialog(HistoryDialog).accept()
    user.until(lambda: not user.session.unsaved)
    stored = poolplanner.load(tmp_path / "a.poolplan")
    assert [r.well_ids for r in stored.rounds] == [r.well_ids for r in (first, second, third)]


@pytest.mark.parametrize(
    ("strategy", "key", "pools"),
    [
        ("Dorfman", "dorfman", 8),
        ("Grid", "grid", 14),
        ("No pooling", "individual", 48),
        ("Overlapping", "regular", 20),
    ],
)
def test_each_strategy_from_the_plan_to_the_final_report(user, tmp_path, strategy, key, pools):
    window, truth = user.window, {"S7": 1, "S30": 1}
    planned(user, strategy, sensitivity=100, pools=pools)
    use_the_plan(user)
    assert user.session.plan.settings.strategy == key
    user.go_to(PIPETTE)
    for number in (1, 2):
        workbook = tmp_path / f"{number}.xlsx"
        user.click(window.pipette_page.excel_button, file=workbook)
        fill_in(workbook, read(user.session.round, COUNTER, truth))
        user.drop(workbook)
        user.click(window.results_page.decode_button)
        if not user.session.calls.retest.any() or number == 2:
            break
        user.pick(window.calls_page.retest_button, "The uncertain")
    assert notable(user) == [("S7", "Positive"), ("S30", "Positive")] and user.session.calls.reportable
    assert key != "dorfman" or len(user.session.plan.rounds) == 2
    user.pick(window.calls_page.export_button, "PDF", file=tmp_path / "report.pdf")
    assert "2 positive, 0 to retest" in pdf_pages(tmp_path / "report.pdf")[0]


def test_a_three_target_plate_from_the_plan_to_the_report(user, tmp_path):
    window = user.window
    page = planned(user, "Overlapping", pools=32, max_pool_size=6)
    user.choose(page.form.presets.names, "qPCR")
    user.session.edit_draft(user.session.draft.changed(analytes=("Flu=FluA", "RSV"), internal_control="RP"))
    use_the_plan(user)
    user.go_to(PIPETTE)
    user.pick(window.pipette_page.worklist_button, "QuantStudio")
    dialog, round = user.dialog(EquipmentDialog), user.session.round
    for target, dye in (("FluA", "FAM"), ("RSV", "VIC"), ("RP", "CY5")):
        user.type(dialog.dyes[target], dye)
    user.click(dialog.ok_button, file=tmp_path / "set-up.txt")
    assert (tmp_path / "set-up.txt").read_text("utf-8").count("\tVIC\t") == len(round.positions)

    strong = QPCR.amount_at(22)
    cts = {
        "FluA": read(round, QPCR, {"S7": strong, "S30": strong}),
        "RSV": read(round, QPCR, {"S30": strong}),
        "RP": {
            name: np.inf if name in (round.pool_ids[p] for p in round.layout.pools_of(40)) else 27
            for name in round.positions
        },
    }
    inhibited = [name for name, ct in cts["RP"].items() if ct == np.inf]
    for target in ("FluA", "RSV"):
        cts[target] |= dict.fromkeys(inhibited, np.inf)
    rows = (f"{round.positions[n].well},{t},{ct:.2f}" for t in cts for n, ct in cts[t].items())
    (tmp_path / "plate.csv").write_text("\n".join(["Well,Target,Ct", *rows]).replace("inf", "Undetermined"))
    user.drop(tmp_path / "plate.csv")
    preview = window.results_page.preview
    assert [preview.views.itemText(n) for n in range(3)] == ["FluA (Flu)", "RSV", "RP (internal control)"]
    assert len(preview.controls.value()) - 1 >= 2 * len(round.controls)
    user.choose(preview.views, "RSV")
    lit = {well for well, look in preview.plates.view.looks.items() if look.heat > 0}
    assert lit == {round.positions[name].well for name, ct in cts["RSV"].items() if ct < 40}
    assert all(preview.plates.view.looks[round.positions[name].well].marked for name in inhibited)

    user.go_to(CALLS)
    browser = window.calls_page.browser
    assert notable(user) == [("S7", "Positive"), ("S30", "Positive"), ("S41", "Retest")]
    assert browser.model.headings[3:5] == ["Flu", "RSV"] and browser.model.cell(0, 4) == "Negative"
    assert user.session.calls.reportable, user.session.calls.warnings
    user.choose(browser.analytes, "RSV")
    assert notable(user) == [("S30", "Positive"), ("S41", "Retest")]
    assert window.calls_page.summary.text().startswith("RSV: 1 positive")
    user.pick(window.calls_page.export_button, "PDF", file=tmp_path / "report.pdf")
    assert all(text in pdf_pages(tmp_path / "report.pdf")[0] for text in ("Flu", "RSV", "S7", "S30", "S41"))
    user.pick(window.calls_page.retest_button, "The uncertain")
    user.messages()
    assert user.session.round.sample_ids == ["S41"]
