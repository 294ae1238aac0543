import json
import random

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QInputDialog

from poolplanner.gui.draft import Draft
from poolplanner.gui.hints import hints
from poolplanner.gui.pages import plan as plan_page
from poolplanner.gui.sample_list import SampleListPreview
from poolplanner.lab.run.inputs import given_inputs, settings_from
from poolplanner.lab.run.settings import Settings
from tests.helpers import make, workbook

# What the released program wrote after one qPCR plan and one saved preset.
RELEASED_ASSAY = {
    "readout": "ct", "sensitivity": 0.99, "false_positive": 0.001, "max_pool_size": 16, "signal_noise": 0.2,
    "ct_low": 18.0, "ct_high": 30.0, "ct_noise": 0.4, "signal_blank": None, "signal_unit": None, "ct_cutoff": 38.0,
    "dropout": 0.02, "contamination": 0.005,
}  # fmt: skip
RELEASED_INPUTS = RELEASED_ASSAY | {
    "decoder": "bayes", "pools": None, "plate": 384, "channels": 8, "controls": False, "seed": 7, "prevalence": 0.02,
    "epsilon": 0.2, "delta": 0.1, "aliquot_ul": 2.0, "available_ul": 150.0, "dead_ul": None, "capacity_ul": None,
    "pipette_min_ul": 0.5, "pipette_max_ul": 10.0, "price_well": 3.0, "price_tip": 0.05, "price_plate": 4.0,
    "source_plate": 96, "samples": 192,
}  # fmt: skip


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    monkeypatch.setattr(plan_page, "MOST_SAMPLES_UNASKED", 0)


@pytest.fixture
def form(user):
    user.click(user.window.start.new_button)
    return user.window.plan_page.form


def shown(form):
    return {name for name, field in form.fields.items() if not field.isHidden()}


def preview(user):
    return user.dialog(SampleListPreview)


def test_every_input_of_a_plan_has_its_place_in_the_window(form):
    with_exports = {"droplet_nl", "dyes"}
    assert given_inputs(Settings()).keys() - form.fields.keys() == with_exports | {"ct_history"}


def test_the_first_view_is_small_and_has_epsilon_and_delta(form):
    visible = [name for name, field in form.fields.items() if field.isVisible()]
    assert visible == ["samples", "prevalence", "epsilon", "delta", "readout", "max_pool_size"]
    viewport, note = form.parentWidget(), form.fields["delta"].note
    assert note.mapTo(viewport, QPoint(0, note.height())).y() < viewport.height()


@pytest.mark.parametrize(
    ("name", "share", "hint"),
    [
        ("epsilon", 0.1, "10% allows 1 wrong call for every 5 positives."),
        ("epsilon", 0.15, "15% allows 3 wrong calls for every 10 positives."),
        ("epsilon", 0.01, "1% allows 1 wrong call for every 50 positives."),
        ("epsilon", 0.5, "50% allows 1 wrong call for each positive."),
        ("delta", 0.01, "At most 1 run in 100 has"),
        ("delta", 0.03, "At least 97% of runs"),
        ("prevalence", 0.05, "About 19 positives a run."),
        ("prevalence", 0.0001, "A positive in 1 run of 27."),
    ],
)
def test_a_hint_says_what_the_value_means(name, share, hint):
    assert hints(Draft().changed(**{name: share}))[name].startswith(hint)


def test_a_hint_follows_what_is_typed(user, form):
    user.fill(epsilon="2,5 %")
    assert form.fields["epsilon"].note.text() == "2.5% allows 1 wrong call for every 20 positives."


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("prevalence", "0", "above 0% and below 100%, but is 0%."),
        ("prevalence", "lots", '"lots" is not a number'),
        ("sensitivity", "0", "S11 (0%) must be above the false-positive rate S01 (0%)"),
        ("samples", "2.5", "whole number"),
        ("samples", "1,000,000", "limit of 250,000"),
        ("available_ul", "25", "1 × 10 µL + 20 µL dead volume"),
        ("max_minutes", "-5", "must be above 0"),
        ("efficiency", "1", "from 50% to 120%, but is 1%"),
        ("control_wells", "A1 Z99", "Z99"),
    ],
)
def test_bad_input_is_pointed_at_and_can_be_put_right(user, form, name, text, message):
    page, field = user.window.plan_page, form.fields[name]
    before = field.editor.text(), field.note.text()
    user.fill(**{name: text})
    assert message in field.note.text() and field.note.isVisible() and message in page.view.problem.text()
    assert not page.use_button.isEnabled() and not page.search_button.isEnabled()
    user.fill(**{name: before[0]})
    assert field.note.text() == before[1] and not page.view.problem.isVisible()


def test_nothing_that_is_typed_or_chosen_breaks_the_form(user, form):
    """An exception in a slot fails the test."""
    texts = [
        "",
        "0",
        "-1",
        "1e-320",
        "1e400",
        "99.9999999",
        "100",
        "nan",
        "∞",
        "1,5",
        "A1",
        "=x",
        "9" * 30,
        "7",
    ]
    chance, accepted = random.Random(1), 0
    for name in chance.choices([name for name in form.fields if name != "analytes"], k=250):
        editor = form.fields[name].editor
        if choices := form.fields[name].spec.choices:
            editor.setValue(chance.choice(list(choices)))
            editor.box.activated.emit(0)
        else:
            editor.setText(chance.choice(texts))
            editor.setModified(True)
            editor.editingFinished.emit()
        accepted += not form.problem
        if form.problem and not choices:
            assert user.window.plan_page.view.problem.text() == form.problem
            editor.setModified(False)
        if form.problem:
            user.session.edit_draft(Draft())
            form.refresh()
    assert 100 < accepted < 250 and not form.problem


def test_named_labware_sets_the_sizes_and_gives_way_to_another_size(user, form):
    user.choose(form.fields["pool_labware"].editor.box, "Greiner")
    user.choose(form.fields["source_labware"].editor.box, "Eppendorf")
    settings = user.session.draft.settings()
    assert (settings.plate, settings.volumes.capacity_ul, user.session.draft.samples().plate) == (
        384,
        240,
        24,
    )
    user.choose(form.fields["plate"].editor.box, "72-tube")
    user.choose(form.fields["source_plate"].editor.box, "96-well")
    assert user.session.draft.settings() == settings_from({"plate": 72})


def test_inputs_appear_only_where_they_apply(user, form):
    counting = shown(form)
    user.choose(form.fields["readout"].editor.box, "qPCR")
    assert shown(form) - counting >= {"ct_limit", "efficiency", "ct_low"} and form.history.isVisible()
    user.choose(form.fields["readout"].editor.box, "Signal")
    assert shown(form) - counting == {"signal_spread", "signal_noise", "signal_blank", "signal_unit"}
    user.choose(form.fields["controls"].editor.box, "No controls")
    assert counting - shown(form) == {"control_wells"} and not form.history.isVisible()


def test_the_new_options_reach_the_settings_and_closed_sections_tell_of_them(user, form, qtbot, tmp_path):
    user.choose(form.presets.names, "qPCR")
    (tmp_path / "past.csv").write_text("Sample,Ct\na,21.5\nb,33\nc,28\n")
    user.click(form.history.load_button, file=tmp_path / "past.csv")
    user.fill(
        ct_limit=38, efficiency=95, max_minutes=45, internal_control="RNase P", control_wells="h10; H11,H12"
    )
    choices = {"tips": "One a sample", "strategy": "Dorfman", "plate": "96-well", "source_plate": "24-tube"}
    for name, text in choices.items():
        user.choose(form.fields[name].editor.box, text)
    for line, texts in enumerate([("SARS-CoV-2", "N1, N2"), ("", "FluA")]):
        for editor, text in zip(form.fields["analytes"].editor.lines[line], texts, strict=True):
            qtbot.keyClicks(editor, text)
            qtbot.keyClick(editor, Qt.Key.Key_Return)
    wanted = {
        "readout": "ct",
        "ct_history": (21.5, 33, 28),
        "ct_limit": 38,
        "efficiency": 0.95,
        "max_minutes": 45,
    }
    wanted |= {"analytes": ("SARS-CoV-2=N1,N2", "FluA"), "internal_control": "RNase P", "tips": "per-sample"}
    wanted |= {"strategy": "dorfman", "control_wells": ("h10", "H11", "H12")}
    assert user.session.draft.settings() == settings_from(wanted) and user.session.draft.samples().plate == 24
    assert form.history.note.text() == "3 Cts from 21.5 to 33.0, median 28.0." and "ct_low" not in shown(form)
    assert form.sections["Panel"].summary == "SARS-CoV-2, FluA, RNase P"
    assert form.sections["Time and pipetting"].summary == "Time budget 45 min, One a sample, Dorfman"
    assert "run" in form.fields["control_wells"].note.text()
    stored = json.loads(json.dumps(dict(user.session.draft.inputs)))
    assert Draft.remembered(stored) == user.session.draft


@pytest.mark.parametrize(
    "inputs",
    [
        {"readout": "ct", "ct_history": (20.0, 30.0), "analytes": ("A=x,y",), "rounds": 2, "plate": 72},
        {"tips": "per-sample", "pipette_min_ul": 1, "pipette_max_ul": 20, "price_tip": 0.1},
        {"plate": 384, "aliquot_ul": 2, "source_labware": "nest_96_wellplate_2ml_deep"},
    ],
)
def test_the_draft_of_a_plan_has_its_settings(inputs):
    plan = make(48, 16, max_pool_size=8, **inputs)
    assert Draft.of(plan).settings() == plan.settings


def test_the_preset_box_keeps_its_choice(user, form):
    box = form.presets.names
    user.choose(box, "qPCR")
    user.fill(prevalence=3)
    assert box.currentText() == "qPCR"
    user.fill(ct_high=30)
    assert (box.currentText(), box.placeholderText()) == ("", "qPCR (changed)")
    user.press("Z")
    assert box.currentText() == "qPCR"
    user.choose(form.labware.plates.names, "384 deep-well")
    assert form.labware.plates.names.currentText().startswith("384 deep-well")


def test_an_assay_preset_is_saved_for_later_starts(user, form, launch, monkeypatch):
    user.choose(form.presets.names, "qPCR")
    user.fill(ct_high=30, internal_control="RP")
    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("Ours", True))
    user.click(form.presets.save_button)
    assert form.presets.names.currentText() == "Ours"
    second = launch()
    second.click(second.window.start.new_button)
    second.choose(second.window.plan_page.form.presets.names, "Ours")
    assert second.session.draft.settings() == settings_from(
        {"readout": "ct", "ct_high": 30, "internal_control": "RP"}
    )


def test_released_preferences_open_whole(launch, home):
    (home / "preferences.json").write_text(
        json.dumps({"inputs": RELEASED_INPUTS, "presets": {"Ours": RELEASED_ASSAY}})
    )
    user = launch()
    user.click(user.window.start.new_button)
    form = user.window.plan_page.form
    assert user.session.draft.inputs.items() >= RELEASED_INPUTS.items() and not form.problem
    assert form.presets.names.currentText() == "Ours"
    user.choose(form.presets.names, "Counting")
    user.choose(form.presets.names, "Ours")
    assert user.session.draft.inputs.items() >= RELEASED_INPUTS.items()


def test_a_sample_list_is_previewed_with_its_notes_before_it_is_taken(user):
    QApplication.clipboard().setText("Sample\tWell\tRisk\n007\tA1\t13%\n<b>x</b>\tC5\t\n")
    user.press("V")
    view = preview(user).view
    rows = [[view.table.model().cell(row, column) for column in (1, 2, 3)] for row in range(2)]
    assert [(name, well[-2:], risk) for name, well, risk in rows] == [
        ("007", "A1", "13%"),
        ("<b>x</b>", "C5", "as expected"),
    ]
    assert "risk" in view.notes.text().lower() and user.session.draft.listed is None
    preview(user).reject()
    assert user.session.draft.listed is None
    user.press("V")
    user.click(preview(user).take_button)
    note = user.window.plan_page.form.source.note
    assert user.session.draft.listed.risks == (0.13, None)
    assert (
        "<b>x</b>" in note.text()
        and "risks are used" in note.text()
        and note.textFormat() == Qt.TextFormat.PlainText
    )


def test_the_preview_asks_for_the_sheet_offers_the_other_columns_and_shows_a_refusal(user, form, tmp_path):
    monday, tuesday = [["Sample", "Name"], ["a", "x"], ["a", "y"]], [["Sample", "Name"], ["b", "z"]]
    workbook(tmp_path / "week.xlsx", Monday=monday, Tuesday=tuesday)
    user.click(form.source.list_button, file=tmp_path / "week.xlsx")
    dialog = preview(user)
    assert list(dialog.view.pickers) == ["sheet"] and not dialog.take_button.isEnabled()
    user.choose(dialog.view.pickers["sheet"], "Monday")
    assert '"a"' in dialog.view.notes.text() and not dialog.take_button.isEnabled()
    user.choose(dialog.view.pickers["sheet"], "Tuesday")
    user.choose(dialog.view.pickers["column"], "Name")
    user.click(dialog.take_button)
    assert user.session.draft.listed.ids == ("z",)


def test_an_own_design_has_a_button_and_hides_what_it_settles(user, form, tmp_path):
    page = user.window.plan_page
    user.choose(form.fields["channels"].editor.box, "8")
    (tmp_path / "design.csv").write_text("pool,a,b,c\nX,1,1,0\nY,0,1,1")
    user.click(form.source.design_button, file=tmp_path / "design.csv")
    assert preview(user).view.table.model().cell(1, 2) == "X, Y"
    user.click(preview(user).take_button)
    assert shown(form).isdisjoint({"pools", "max_pool_size", "strategy", "channels"})
    user.click(page.search_button)
    user.click(page.use_button)
    assert user.session.plan.matrix.toarray().tolist() == [[1, 1, 0], [0, 1, 1]]
