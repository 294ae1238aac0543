import poolplanner
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS, VALIDATE
from tests.helpers import clean_values, fill_in, pdf_pages, resaved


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


def test_the_whole_job_through_libreoffice(user, tmp_path):
    window, page = user.window, user.window.plan_page
    user.click(window.start.new_button)
    user.fill(samples=96, prevalence="2,0", max_pool_size=16, pools=36)
    user.click(page.search_button)
    user.click(page.use_button)
    user.click(window.validate_page.next_button)
    user.click(window.pipette_page.excel_button, file=tmp_path / "map.xlsx")
    user.click(window.pipette_page.pdf_button, file=tmp_path / "protocol.pdf")
    fill_in(tmp_path / "map.xlsx", clean_values(user.session.plan, ["S7", "S60"]))
    user.click(window.pipette_page.next_button)
    user.click(window.results_page.open_button, file=resaved(tmp_path / "map.xlsx"))
    user.click(window.results_page.decode_button)
    assert user.calls()[:3] == [("S7", "Positive"), ("S60", "Positive"), ("S1", "Negative")]
    user.pick(window.calls_page.export_button, "PDF", file=tmp_path / "report.pdf")
    assert "2 positive" in pdf_pages(tmp_path / "report.pdf")[0]
    assert user.session.plan.id in pdf_pages(tmp_path / "protocol.pdf")[0]
    user.files.append(tmp_path / "run.poolplan")
    user.press("S")
    assert poolplanner.load(tmp_path / "run.poolplan") == user.session.plan and not window.isWindowModified()


def test_empty_steps_say_what_to_do(user):
    user.click(user.window.start.new_button)
    for step in (VALIDATE, PIPETTE, RESULTS, CALLS):
        user.window.go_to(step)
        note = user.window.pages[step].empty_note
        assert note.isVisible() and "Use this plan" in note.text()
