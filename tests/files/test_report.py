import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.lab.run.calls import Notice
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.slips import Slip
from poolplanner.presentation.findings import source_calls
from poolplanner.version import __version__
from poolplanner.workflow.exporting import export_calls
from tests.files.printouts import BARCODED, IDS, PANEL, called, panel_file, printed_texts, started, united
from tests.helpers import clean_values, document, make, measured, pdf_pages, slipped, well_table


@pytest.fixture(scope="module")
def pdf(tmp_path_factory):
    return tmp_path_factory.mktemp("report") / "report.pdf"


@pytest.fixture(scope="module")
def panel_run():
    """Three rounds on five targets, with an edit, a slip and a waiver."""
    run, shown = (
        started(**PANEL),
        {"N1": {IDS[6]: 22, IDS[200]: 26}, "N2": {IDS[6]: 23}, "FluA": {IDS[90]: 20}},
    )
    run.record_slip(IDS[50], note="Tube cracked")
    run.import_results(panel_file(run.plan.first, "first.csv", **shown))
    run.exclude("P3", "Bubble in the well")
    second = run.add_round([IDS[4]], include_positives=True)
    run.import_results(panel_file(second, "second.csv", [c.id for c in second.controls], **shown), round=2)
    run.waive_controls("Controls ran on the next plate", round=2)
    run.import_results(panel_file(run.add_round([IDS[9]]), "third.csv", **shown), round=3)
    return run


def report(plan, calls, pdf, **how):
    export_calls(plan, calls, pdf, **how)
    return pdf_pages(pdf)


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_panel_in_three_rounds_takes_four_pages_and_its_result_one(panel_run, pdf, paper):
    plan = panel_run.plan
    pages = report(plan, panel_run.calls(), pdf, paper=paper)
    assert len(pages) <= 4 and all(
        plan.id in page and "Monday" in page and "24-117" in page for page in pages
    )
    for words in (
        "3 positive, 0 to retest, 381 negative",
        f"{IDS[6]} Positive Corona Source 1 G1 {BARCODED.barcodes[6]}",
        f"{IDS[200]} Positive Corona Source 3 A2",
        f"{IDS[90]} Positive Flu A Source 1 C12",
        "Corona N1, N2 2 0 382",
        "RSV RSV 0 0 384",
        "RNase P (internal control)",
        "95% interval",
        "finds 95% of positives at Ct",
        "Controls ran on the next plate",
        "1 edited reading and 1 slip",
    ):
        assert words in pages[0]
    rest = " ".join(pages[1:])
    actions = re.findall(r"\d\d:\d\d (\d) (Planned|Slip|Imported|Edited|Retest|Controls)", rest)
    assert " ".join(map("".join, actions)) == (
        "1Planned 1Slip 1Imported 1Edited 2Retest 2Imported 2Controls 3Retest 3Imported"
    )
    for words in ("Bubble in the well", "Tube cracked", "N2 (Corona)", "Readings of round 3", __version__):
        assert words in rest
    assert all(round.imports[0].sources[0].sha256 in rest for round in plan.rounds)
    assert (
        all(name in " ".join(pages) for name in IDS) and min(size for *_, size, _ in printed_texts(pdf)) >= 7
    )


@settings(max_examples=4)
@given(st.integers(0, 60), st.integers(0, 120), st.sampled_from(["a4", "letter"]))
def test_the_first_page_names_every_positive_and_retest(panel_run, pdf, positives, retests, paper):
    plan, positive, retest = panel_run.plan, range(0, 3 * positives, 3), range(1, 3 * retests, 3)
    calls = united(
        plan, Corona=called(plan, positive), RSV=called(plan, (), retest), **{"Flu A": called(plan)}
    )
    pages = report(plan, calls, pdf, paper=paper)
    assert len(pages) <= 4
    assert set(re.findall(r"LAB-\d+-\d+", pages[0])) == {IDS[sample] for sample in (*positive, *retest)}
    assert pages[0].count("✚") == positives + bool(positives or retests)


def test_long_ids_give_way_to_the_limit_and_say_so(pdf):
    plan = measured(
        started(Samples(tuple(f"{number:03}-{'9f3c2a7e' * 12}" for number in range(384)))).plan, []
    )
    pages = report(plan, called(plan, [5]), pdf)
    assert len(pages) <= 4 and "no room to name the 383 negative samples" in pages[-1]


def test_the_marks_stand_on_the_wells_of_their_tubes(pdf):
    plan = measured(started().plan, [])
    calls = called(plan, [106], [191])
    wells = source_calls(plan, calls)["Source 2"]
    assert {str(well): call for well, (_, call) in wells.items() if call != "Negative"} == {
        "C2": "Positive",
        "H12": "Retest",
    }
    page = report(plan, calls, pdf)[0]
    assert re.search(r"Source 2 1 2 3 4 5 6 7 8 9 10 11 12 A B C ✚ D E F G H R ", page)
    assert "other 3 source plates are negative" in page and "Source 1" not in page
    assert "about 1.2% (95% interval 0.4% to 2.7%)" in page


def test_a_run_that_is_not_reportable_says_so_on_every_page(pdf):
    plan = measured(make(), ["S7"])
    notices = (*(Notice(f"Doubt {number}.") for number in range(30)), Notice("The grave one.", serious=True))
    pages = report(plan, called(plan, [6], notices=notices, remarks=("All routine.",)), pdf)
    assert all("DO NOT REPORT" in page for page in pages) and "can be reported" not in pages[0]
    assert "Not reportable: The grave one." in pages[0] and "S7 Positive" in pages[0]
    warnings, _, remarks = " ".join(pages).partition("Remarks")
    assert all(f"Warning: Doubt {number}." in warnings for number in range(30)) and "All routine." in remarks
    pages = report(plan, called(plan, [6], notices=notices[:1]), pdf)
    assert "DO NOT REPORT" not in " ".join(pages) and "can be reported" in pages[0]


def test_a_failed_control_is_named(pdf):
    run = started(96, 32)
    negative = next(control.id for control in run.plan.controls if not control.level)
    run.import_results(clean_values(run.plan.first, ["S7"]) | {negative: 3})
    pages = report(run.plan, run.calls(), pdf)
    assert f"{negative} FAILED" in pages[0] and "DO NOT REPORT" in pages[0] and "read 3" in pages[1]


def test_a_replaced_file_is_in_the_history_but_not_cited(pdf):
    run = started(96, 32)
    files = [
        document(well_table(run.plan, clean_values(run.plan.first, [s])), f"{s}.csv") for s in ("S7", "S9")
    ]
    for file in files:
        run.import_results(file, force=True)
    text = " ".join(report(run.plan, called(run.plan), pdf))
    assert files[0].sha256 not in text and files[1].sha256 in text
    assert re.findall(r"Imported (S\d)\.csv: [\w ,]+ \(no longer used\)", text) == ["S7"]


def test_an_accepted_mix_up_is_on_the_first_page(pdf):
    run = started(readout="ct")
    first = run.plan.first
    values = clean_values(first, {IDS[3]: 22, IDS[150]: 25, IDS[300]: 24})
    rows = [f"{first.pool_format.turned(at.well)},{values[name]:g}" for at, name in first.well_ids.items()]
    turned = {row.partition(",")[0] for row in rows}
    rows += [f"{well},inf" for well in first.pool_format.wells() if str(well) not in turned]
    run.import_results(document("\n".join(["Well,Ct", *rows]).replace("inf", "Undetermined")))
    run.accept_mixup(reason="The notch was on the right")
    page = report(run.plan, run.calls(), pdf)[0]
    assert "180°" in page and "The notch was on the right" in page and f"{IDS[150]} Positive" in page


def test_risks_and_slips_without_a_time(pdf):
    plan = make(replace(Samples.numbered(96), risks=(0.13, *[None] * 95)))
    plan = measured(
        slipped(plan, Slip("skipped", 50, (int(plan.layout.pools_of(50)[0]),), note="Tip fell")), []
    )
    pages = report(plan, called(plan, [0]), pdf)
    assert "S1 Positive Source 1 A1 >99.9% 13%" in pages[0]
    assert "known risks of 1 sample (13%)" in pages[1] and "Tip fell" in pages[1]
