import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrinter

import poolplanner
from poolplanner.gui import printing
from poolplanner.gui.pages.page import CALLS, PIPETTE, PLAN, RESULTS
from poolplanner.gui.repeating import RepeatDialog
from poolplanner.workflow.run import Run
from tests.helpers import clean_values, make, measured, pdf_pages, well_table

PLACES = [(rack, f"{row}{column}") for rack in range(4) for column in range(1, 13) for row in "ABCDEFGH"]


def scan_file(path, day, count):
    """Racks and tubes have new codes every day, and the gaps are anywhere."""
    places = sorted(random.Random(day).sample(range(len(PLACES)), count))
    lines = (f"R{day}{PLACES[place][0]},{PLACES[place][1]},T{day}-{place:03}" for place in places)
    path.write_text("\n".join(["Rack,Well,Sample", *lines]))
    return path


def transfers(plan):
    """Which well of which rack goes into which pool well, whatever the racks and samples are called."""
    racks, dense = plan.first.source_plates, plan.matrix.toarray()
    return {
        (racks.index(source.plate), source.well, plan.pool_positions[pool].well)
        for sample, source in enumerate(plan.samples.positions)
        for pool in dense[:, sample].nonzero()[0]
    }


def repeat_dialog(user, model, scan):
    user.open(model, scan.with_name("model.poolplan"))
    user.menu("New run like this", file=scan)
    return user.dialog(RepeatDialog)


def test_a_week_of_runs_from_one_validated_plan(launch, tmp_path, monkeypatch):
    model, runs = Run.create(samples=384, prevalence=0.01, pools=64, delta=0.1).plan, []
    assert model.validated
    launch().open(model, tmp_path / "validated.poolplan")

    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "paper.pdf"))
    printer.setFromTo(1, 1)
    monkeypatch.setattr(printing, "choose_printer", lambda *_: printer)
    for day, count in enumerate((384, 340, 371, 352, 383)):
        user = launch()
        user.click(user.window.start.like_button, file=scan_file(tmp_path / "scan.csv", day, count))
        user.click(user.dialog(RepeatDialog).print_button)  # The third click is in the print dialog.
        user.messages()
        plan, path = user.session.plan, user.session.path
        assert user.window.steps.currentRow() == PIPETTE and len(pdf_pages(tmp_path / "paper.pdf")) == 1
        (tmp_path / "paper.pdf").unlink()
        assert any(plan.id in pdf_pages(protocol)[0] for protocol in tmp_path.glob("*protocol*.pdf"))
        assert len(plan.samples) == count and plan.validated and transfers(plan) <= transfers(model)
        assert not plan.first.entries and poolplanner.load(path).id == plan.id

        positives = random.Random(day).sample(plan.sample_ids, 3)
        results = tmp_path / f"results {day}.csv"
        results.write_text(well_table(plan, clean_values(plan, positives)))
        user.go_to(RESULTS)
        user.drop(results)
        user.click(user.window.results_page.decode_button)
        assert {name for name, call in user.calls() if call == "Positive"} == set(positives)
        assert user.session.calls.reportable
        runs.append((plan, path, results))
        user.menu("Save")
    assert len({plan.id for plan, _, _ in runs}) == len({path for _, path, _ in runs}) == 5

    (plan, _, _), (_, _, yesterday) = runs[-1], runs[-2]
    user.open(plan, tmp_path / "again.poolplan", RESULTS)
    user.drop(yesterday)
    refused = user.window.results_page.problem.isVisible() and not user.session.plan.read_rounds
    user.go_to(CALLS)
    assert refused or not user.session.calls.reportable


def test_too_many_samples_are_refused_with_the_way_out(user, tmp_path):
    dialog = repeat_dialog(user, make(seed=5), scan_file(tmp_path / "scan.csv", 1, 100))
    assert "96 samples, but there are 100" in dialog.outcome.text() and not dialog.print_button.isEnabled()
    user.click(dialog.plan_button)
    draft = user.session.draft
    assert user.window.steps.currentRow() == PLAN and user.session.plan is None
    assert (draft.sample_count, draft.inputs["seed"], draft.inputs["pools"]) == (100, 5, None)


@pytest.mark.parametrize("name", ["model", "Mon/day: <b>early</b>"])
def test_a_typed_name_goes_into_the_run_and_no_file_is_replaced(user, qtbot, tmp_path, name):
    model = measured(make(), ["S7"])
    (tmp_path / "list.csv").write_text("Sample\na\nb\n")
    dialog = repeat_dialog(user, model, tmp_path / "list.csv")
    user.type(dialog.count.editor, 90)
    qtbot.keyClick(dialog.count.editor, Qt.Key.Key_Return)
    user.settle()
    assert "6 places empty" in dialog.outcome.text()
    dialog.identity.fields["name"].editor.setFocus()
    user.type(dialog.identity.fields["name"].editor, name)
    user.click(dialog.start_button)
    plan = user.session.plan
    assert plan.id == Run.create(like=model, samples=90, name=name).plan.id and not plan.read_rounds
    assert user.session.path.parent == tmp_path and poolplanner.load(user.session.path) == plan
    assert poolplanner.load(tmp_path / "model.poolplan") == model


def test_unsaved_work_is_asked_about_before_it_gives_way(user, tmp_path):
    (tmp_path / "list.csv").write_text("Sample\na\nb\n")
    user.open(make(), tmp_path / "model.poolplan")
    user.session.act(lambda run: run.set_identity(notes="Lot 7"))
    user.menu("New run like this", file=tmp_path / "list.csv")
    dialog = user.dialog(RepeatDialog)
    user.click(dialog.start_button, answer=None)
    assert user.session.plan.identity.notes == "Lot 7" and len(list(tmp_path.glob("*.poolplan"))) == 1
    user.click(dialog.start_button, answer="Save")
    assert user.session.plan.sample_ids == ["a", "b"] and user.session.plan.identity.notes == ""
    assert poolplanner.load(tmp_path / "model.poolplan").identity.notes == "Lot 7"
