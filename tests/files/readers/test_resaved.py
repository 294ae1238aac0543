"""Every reader gives the same result for a file however it was saved again or retyped."""

import csv
import io
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.core.errors import InputError
from poolplanner.files.readers.ct_history import read_ct_history
from tests.files.readers import test_cyclers, test_designs, test_panels, test_plate_readers, test_rack_scans
from tests.files.readers.reading import CLEAN, INF, by_name, designed, listed, opened, read, xlsx

often = settings(max_examples=60)


def tables(*layouts):
    """The rows of any of the layouts that are plain text with one delimiter."""
    texts = [text for group in layouts for text in group.values() if isinstance(text, str)]
    delimiters = (
        next(
            (d for d in "\t;," if 3 * sum(d in line for line in text.split("\n")) > text.count("\n") + 1),
            None,
        )
        for text in texts
    )
    return st.sampled_from(
        [
            [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text), delimiter=delimiter)]
            for text, delimiter in zip(texts, delimiters, strict=True)
            if delimiter
        ]
    )


@st.composite
def resaved(draw, tables):
    rows = draw(tables)
    if draw(st.booleans()):
        rows = [["Exported on 3 February"], [], *rows]
    if draw(st.booleans()):
        width = max(map(len, rows)) + draw(st.integers(0, 2))
        rows = [row + [""] * (width - len(row)) for row in [*rows, [], []]]
    delimiter = draw(st.sampled_from([",", ";", "\t", None]))
    if delimiter is None:
        number = re.compile(r"-?(?:0|[1-9]\d*)(?:\.\d+)?")
        return xlsx(
            {"Sheet1": [[float(c) if number.fullmatch(c) else c or None for c in row] for row in rows]}
        )
    if delimiter != "," and draw(st.booleans()):
        rows = [[re.sub(r"^(-?\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows]
    space = draw(st.sampled_from(["", " ", "\xa0"]))
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=delimiter,
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"])),
    ).writerows([[cell and cell + space for cell in row] for row in rows])
    return text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])))


@often
@given(resaved(tables(test_cyclers.PLATES)))
def test_a_cyclers_file(content):
    assert read(content) == CLEAN


@often
@given(resaved(tables(test_cyclers.ROTORS)))
def test_a_rotors_file(content):
    assert read(content) == test_cyclers.TUBES


@often
@given(resaved(tables(test_plate_readers.LAYOUTS)))
def test_a_plate_readers_file(content):
    assert read(content) == test_plate_readers.PLATE


@often
@given(resaved(tables(test_panels.LAYOUTS)))
def test_a_panel(content):
    assert [by_name(series.readings) for series in test_panels.panel(content).series] == test_panels.CTS


@often
@given(resaved(tables(test_rack_scans.SCANS)))
def test_a_rack_scan(content):
    samples = listed(content).samples
    assert (
        dict(zip(samples.ids, (str(p.well) for p in samples.positions), strict=True)) == test_rack_scans.TUBES
    )


@often
@given(resaved(tables(test_designs.SHAPES)))
def test_a_design(content):
    assert designed(content) == test_designs.POOLS


@given(
    resaved(
        st.just([["Sample", "Risk", "Ct"], ["a", "0.125", "18.5"], ["b", "", "31"], ["c", "2%", "36.125"]])
    )
)
def test_risks_and_past_cts(content):
    assert listed(content).samples.risks == (0.125, None, 0.02)
    assert read_ct_history(opened(content)).cts == (18.5, 31, 36.125)


@often
@given(
    st.dictionaries(
        st.tuples(st.sampled_from("ABCDEFGH"), st.integers(1, 12)),
        st.none() | st.integers(1000, 4000).map(lambda hundredths: hundredths / 100),
        min_size=1,
    ),
    st.sampled_from(["{}{}", "{}{:02}", "<{}{}>", "{}-{}", "{} {}"]),
    st.sampled_from(["Undetermined", "No Cq", "N/A", "-", "", "n.d."]),
    st.sampled_from([str.upper, str.lower, str]),
    st.permutations(range(4)),
    st.booleans(),
)
def test_any_cts_however_they_are_typed(cts, spelling, none, case, order, turned):
    rows = [["Well", "Sample", "Ct", "Tm"]]
    rows += [
        [spelling.format(*well), str(n), str(ct or none), "81.5"] for n, (well, ct) in enumerate(cts.items())
    ]
    rows = [[case(row[column]) for column in order] for row in rows]
    lines = zip(*rows, strict=True) if turned and len(cts) > 1 else rows
    assert read("\n".join(map(",".join, lines))) == {f"{r}{c}": ct or INF for (r, c), ct in cts.items()}


WORDS = [
    "",
    "Pool",
    "Sample",
    "Well",
    "Ct",
    "Risk",
    "Tube",
    "A",
    "B",
    "A1",
    "B1",
    "P1",
    "S1",
    "0",
    "1",
    "2",
    "3",
    "x",
    "NA",
    "#",
]


@settings(max_examples=300)
@given(st.lists(st.lists(st.sampled_from(WORDS), max_size=5), max_size=5))
def test_no_table_gives_any_reader_anything_but_a_result_or_a_message(rows):
    content = "\n".join(map(",".join, rows))
    for reader in (read, listed, designed, lambda content: read_ct_history(opened(content))):
        try:
            reader(content)
        except InputError as error:
            assert ".csv" in str(error)
