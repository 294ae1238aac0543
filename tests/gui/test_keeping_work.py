import openpyxl
import pytest

import poolplanner
from poolplanner import Run
from poolplanner.gui.draft import Draft
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS
from poolplanner.workflow.recovery import orphans
from tests.helpers import clean_values, make, measured, well_table


def with_unsaved_readings(user, folder):
    user.open(make(), folder / "a.poolplan", RESULTS)
    (folder / "r.csv").write_text(well_table(make(), clean_values(make(), ["S7"])))
    user.drop(folder / "r.csv")
    return folder / "a.poolplan"


def test_a_failed_save_keeps_the_window_open(user, tmp_path):
    (tmp_path / "day").mkdir()
    path = with_unsaved_readings(user, tmp_path / "day")
    user.answers = [None, "Save", "Save"]
    assert not user.window.close()
    (tmp_path / "day").rename(tmp_path / "moved")
    assert not user.window.close() and "folder does not exist" in user.message()
    (tmp_path / "moved").rename(tmp_path / "day")
    assert user.window.close() and poolplanner.load(path).first.has_readings


@pytest.mark.parametrize("way", ["new", "open", "example", "begin", "use"])
def test_no_way_to_another_run_drops_unsaved_readings_unasked(user, tmp_path, way):
    path, documents = with_unsaved_readings(user, tmp_path), user.window.documents
    run, other = user.session.run, make(48, 24)
    leave = {
        "new": documents.new,
        "open": lambda: documents.open(path),
        "example": documents.open_example,
        "begin": lambda: documents.begin(Run.of(other)),
        "use": lambda: documents.use(other, user.session.draft),
    }[way]
    for answer in (None, "Save"):
        assert user.session.run is run and not poolplanner.load(path).first.has_readings
        user.answers = ["Replace it", answer] if way == "use" else [answer]
        leave()
        user.settle()
    assert user.session.run is not run and poolplanner.load(path).first.has_readings


def test_undo_does_not_put_aside_a_run_that_holds_readings(user, tmp_path):
    user.open(make(48, 24), tmp_path / "a.poolplan", RESULTS)
    user.window.documents.use(make(), Draft.of(make()))
    user.go_to(RESULTS)
    plan = user.session.plan
    (tmp_path / "r.csv").write_text(well_table(plan, clean_values(plan, ["S7"])))
    user.drop(tmp_path / "r.csv")
    for _ in range(3):
        user.press("Z")
    assert [entry.undone for _, entry in user.session.plan.entries] == [True]


def test_a_damaged_file_leaves_the_open_run_alone(user, tmp_path):
    user.open(make(), tmp_path / "a.poolplan")
    (tmp_path / "b.poolplan").write_bytes((tmp_path / "a.poolplan").read_bytes()[:500])
    user.drop(tmp_path / "b.poolplan")
    assert "cut short" in user.message() and user.session.plan == make()


def test_two_windows_keep_each_others_changes_and_see_them(launch, tmp_path):
    first = launch()
    path = with_unsaved_readings(first, tmp_path)
    second = launch()
    second.drop(path)
    second.session.act(lambda run: run.record_slip("S30"))
    second.press("S")
    first.until(lambda: "changed by another program" in first.window.status.text.text())
    assert first.session.round.slips and first.session.round.has_readings and first.session.unsaved
    first.press("S")
    second.until(lambda: second.session.round.has_readings)
    assert first.session.plan == second.session.plan == poolplanner.load(path)


def test_the_calls_follow_readings_that_a_command_saves(user, tmp_path):
    plan = make()
    user.open(measured(plan, ["S7"]), tmp_path / "a.poolplan", CALLS)
    with Run.editing(tmp_path / "a.poolplan") as other:
        other.import_results(clean_values(plan, ["S8"]))
    user.until(lambda: user.calls()[:1] == [("S8", "Positive")])


def test_a_file_that_now_holds_another_plan_is_not_written_over(user, tmp_path):
    path = with_unsaved_readings(user, tmp_path)
    Run.of(make(48, 24)).save(path)
    user.until(user.window.conflict.isVisible)
    user.menu("Save", answer="Save as…", file=tmp_path / "b.poolplan")
    assert (
        poolplanner.load(path) == make(48, 24)
        and poolplanner.load(tmp_path / "b.poolplan").first.has_readings
    )
    assert not user.window.conflict.isVisible()


def test_a_file_that_goes_missing_is_noticed_and_so_is_its_return(user, tmp_path):
    path = tmp_path / "a.poolplan"
    user.open(make(), path)
    path.rename(tmp_path / "away")
    user.until(user.window.conflict.isVisible)
    user.answers = [None]
    assert not user.window.close()
    (tmp_path / "away").rename(path)
    user.until(lambda: not user.window.conflict.isVisible())
    assert not user.session.unsaved


def test_saving_over_a_run_in_use_asks_and_keeps_every_backup(user, tmp_path):
    with_unsaved_readings(user, tmp_path)
    path, older = tmp_path / "b.poolplan", measured(make(48, 24), ["S3"])
    Run.of(make(24, 12)).save(path)
    Run.of(older).save(path)
    user.menu("Save as", file=path, answer=None)
    assert poolplanner.load(path) == older
    user.menu("Save as", file=path, answer="Replace")
    kept = [len(poolplanner.load(f"{path}{ending}").samples) for ending in ("", ".bak", ".bak.1")]
    assert kept == [96, 48, 24]


def test_a_workbook_that_the_user_added_to_is_replaced_only_on_their_word(user, tmp_path):
    path, export = tmp_path / "map.xlsx", user.window.pipette_page.excel_button
    user.open(make(24, 12), tmp_path / "a.poolplan", PIPETTE)
    user.click(export, file=path)
    user.click(export, file=path)
    book = openpyxl.load_workbook(path)
    book.create_sheet("Mine")["A1"] = "kit lot 7"
    book.save(path)
    mine = path.read_bytes()
    user.click(export, file=path, answer=None)
    assert path.read_bytes() == mine and user.questions == ["Replace the file?"]
    user.click(export, file=path, answer="Replace")
    assert "map.xlsx.bak" in user.message() and (tmp_path / "map.xlsx.bak").read_bytes() == mine


def test_an_export_saves_the_wells_that_it_gives_out(user, tmp_path):
    user.open(measured(make(), ["S7"]), tmp_path / "a.poolplan", CALLS)
    user.pick(user.window.calls_page.retest_button, "The positives too")
    user.pick(user.window.pipette_page.worklist_button, "Tecan", file=tmp_path / "a.gwl")
    user.until(lambda: not user.session.unsaved)
    assert [round.exported for round in poolplanner.load(tmp_path / "a.poolplan").rounds] == [False, True]


def test_an_export_of_a_run_with_no_file_offers_to_save_it(user, tmp_path):
    user.window.documents.begin(Run.of(make(24, 12)))
    user.go_to(PIPETTE)
    user.pick(user.window.pipette_page.worklist_button, "Tecan", file=tmp_path / "a.gwl")
    user.click(user.window.written.save_button, file=tmp_path / "a.poolplan")
    assert (
        poolplanner.load(tmp_path / "a.poolplan").in_use and not user.window.written.save_button.isVisible()
    )


def test_a_running_windows_copy_is_not_offered_to_another(user, tmp_path, home):
    with_unsaved_readings(user, tmp_path)
    user.until(lambda: list((home / "recovery").glob("*.poolplan")))
    assert orphans() == []
