import re
from dataclasses import replace

import pytest
from pypdf import PdfReader

from poolplanner.core.errors import InputError
from poolplanner.core.layout import Layout
from poolplanner.files.planfile import load
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.retest import retest_round
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.transfers import Steps
from poolplanner.workflow.example import EXAMPLE_PLAN
from poolplanner.workflow.exporting import export_round
from poolplanner.workflow.run import Run
from tests.files.printouts import BARCODED, IDS, planned_moves, printed_texts, started
from tests.helpers import make, pdf_pages


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "protocol.pdf"


def protocol(plan, pdf, round=1, **how):
    export_round(plan, round, pdf, "pdf", **how)
    return pdf_pages(pdf)


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_the_bench_comes_first_and_each_source_plate_has_its_page(pdf, paper, width):
    plan = started(readout="ct").plan
    pages = protocol(plan, pdf, paper=paper)
    assert len(pages) == 6 and round(PdfReader(pdf).pages[0].mediabox.width) == width
    for words in (
        "Materials",
        "Procedure",
        "10 µL of known positive + 310 µL",
        "finds 95% of positives at Ct",
    ):
        assert words in pages[0]
    for plate, page in enumerate(pages[1:5]):
        own = slice(96 * plate, 96 * plate + 96)
        assert f"Source {plate + 1}" in page
        assert re.findall(r"(LAB-\S+) (FR\d+)", page) == list(
            zip(IDS[own], BARCODED.barcodes[own], strict=True)
        )
    assert [number for number, page in enumerate(pages) if "Validation" in page] == [5]
    for number, page in enumerate(pages, 1):
        for words in (
            plan.id,
            "Monday R&D <b>, J. Müller, 2026-03-02",
            "Kit lot 24-117; Cycler 2",
            f"Page {number} of 6",
        ):
            assert words in page
    assert min(size for *_, size, _ in printed_texts(pdf)) >= 7


@pytest.mark.parametrize("inputs", [{}, {"pools": 110}, {"plate": 384}, {"plate": 72}, {"plate": 1536}])
def test_the_list_is_exactly_the_plan(pdf, inputs):
    plan = started(IDS[:150], **inputs).plan
    first, text, moves = plan.first, " ".join(protocol(plan, pdf)), []
    for well, sample, boxes in re.findall(r"(\S+) (LAB-\S+)((?: ☐\S+)+)", text):
        assert well == str(first.samples.positions[IDS.index(sample)].well)
        for plate, into in re.findall(r"☐(?:(\d):)?(\S+)", boxes):
            moves.append((sample, first.pool_plates[int(plate or 1) - 1], into))
    assert sorted(moves) == planned_moves(first)


def test_a_tip_for_each_sample_has_its_draw(pdf):
    plan = started(IDS[:96], 24, max_pool_size=16, tips="per-sample", aliquot_ul=20).plan
    lines = re.findall(r"LAB-\S+ (\d+)((?: ☐\S+)+)", " ".join(protocol(plan, pdf)))
    spare = Steps(plan.first).draw.excess_ul
    assert len(lines) == 96 and all(int(draw) == 20 * boxes.count("☐") + spare for draw, boxes in lines)


def test_eight_channels_have_a_box_a_stroke_and_every_sample_named(pdf):
    plan = started(BARCODED, 64, channels=8).plan
    pages = protocol(plan, pdf)
    text = " ".join(pages)
    assert len(pages) <= 6 and len(re.findall(r"☐A\d+", text)) == plan.layout.transfer_count / 8
    assert all(f"{name} {code}" in text for name, code in zip(IDS, BARCODED.barcodes, strict=True))


def test_stored_simulations_come_last_and_none_is_needed(pdf):
    plan = load(EXAMPLE_PLAN)
    pages = protocol(plan, pdf)
    evidence = " ".join(pages).partition("Validation")[2]
    assert len(pages) <= 7 and "☐" not in evidence and not any(page.images for page in PdfReader(pdf).pages)
    for words in (f"This plan: {len(plan.pool_ids)}", "assumes", "Dorfman", "Double the positive rate"):
        assert words in evidence
    bare = " ".join(protocol(replace(plan, study=None, comparison=None), pdf))
    assert "Simulated runs" in bare and "Other strategies" not in bare and "This plan: " not in bare


def test_a_pooled_later_round_says_which_it_is(pdf):
    plan = started().plan
    plan = plan.with_round(retest_round(plan, Layout.from_pools(384, [[3, 200], [3, 383], [200]])))
    pages = protocol(plan, pdf, 2)
    assert "Retest 3 samples, pooled into 3 wells." in pages[0] and len(pages) <= 2
    assert all(f"{plan.last.id}, round 2" in page and "Monday" in page for page in pages)
    wells = " ".join(f"☐{position.well}" for position in plan.last.pool_positions[:2])
    assert f"Source 1 D1 {IDS[3]} {BARCODED.barcodes[3]} {wells}" in " ".join(pages)


def test_racks_rotors_and_risks(pdf):
    samples = Samples(IDS[:30], plate=24, risks=(0.13, 0.2, *[None] * 28))
    text = " ".join(protocol(started(samples, 15, plate=36, max_pool_size=8).plan, pdf))
    assert "known risks of 2 samples (13% to 20%)" in text and "Pool rotor" in text
    tubes = text.partition("Pool rotor")[2].partition("Controls")[0].split()
    assert [word for word in tubes if word.isdigit()][1:] == [str(number) for number in range(1, 37)]


def test_empty_places_are_said(pdf):
    model = started(96, 24).plan
    assert "with 6 of its 96 places left empty" in protocol(Run.create(like=model, samples=90).plan, pdf)[0]


def test_the_longest_texts_stay_whole_and_on_the_paper(pdf):
    who = Identity("N" * 200, "O" * 200, "2026-03-02", "word " * 399 + "last")
    plan = Run.start(make(["W" * 200, "<b>x</b> & y", *map(str, range(14))], 8, max_pool_size=4), who).plan
    pages = protocol(plan, pdf)
    text = " ".join(pages)
    assert text.count("W") >= 200 and "<b>x</b> & y" in text and "word last" in text
    assert all("2026-03-02" in page and plan.id in page for page in pages)
    assert all(30 < x < 565 and 20 < y < 820 for _, x, y, *_ in printed_texts(pdf))


def test_an_unknown_paper_is_refused(pdf):
    with pytest.raises(InputError, match="a4, letter"):
        protocol(make(), pdf, paper="legal")
    assert not pdf.exists()
