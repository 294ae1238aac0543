"""What a lab knows beforehand: each sample's risk, and the Cts of past positives."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError, Selection
from poolplanner.files.readers.ct_history import read_ct_history
from tests.files.readers.reading import listed, opened


def with_risks(*cells, heading="Risk"):
    return listed(f"Sample;{heading}\n" + "\n".join(f"s{n};{cell}" for n, cell in enumerate(cells)))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Risk", ("0.13", "", "0.002")),
        ("risk ", ("13%", "", "0.2 %")),
        ("RISK", ("0,13", "-", "0,2%")),
        ("Risk", (".13", "NA", "2e-3")),
        ("Risk (%)", ("13", "", "0.2")),
    ],
)
def test_risks_are_shares_or_percentages(heading, cells):
    found = with_risks(*cells, heading=heading)
    assert found.samples.risks == (0.13, None, 0.002)
    assert "were used for 2 samples (0.2% to 13%)" in found.notes[0]


@pytest.mark.parametrize(
    "cells",
    [
        ("high", "low"),
        ("3", "7"),
        ("0", "1"),
        ("1", ""),
        ("0.13", "0"),
        ("0.1", "100%"),
        ("yes", "no"),
        ("0.5", "2.5"),
        ("0.1", "-0.1"),
    ],
)
def test_any_other_column_is_passed_over_with_a_note(cells):
    found = with_risks(*cells)
    assert (found.samples.ids, found.samples.risks) == (("s0", "s1"), ())
    assert "passed over" in found.notes[0]


def test_risks_stay_with_their_samples():
    assert listed("Well,Sample,Risk\nA1,a,0.1\nB1,empty,high\nC1,c,0.3\nD1,d").samples.risks == (
        0.1,
        0.3,
        None,
    )
    sheets = {"Left": "Well\tSample\tRisk\nA1\ta\t0.1", "Right": "Well\tSample\nA1\tb"}
    assert listed(sheets).samples.risks == (0.1, None)


def test_a_decimal_comma_that_splits_a_risk_is_noticed():
    found = listed("Sample,Risk\na,0,13\nb,0,02")
    assert found.samples.risks == () and "passed over" in found.notes[0]


@pytest.mark.parametrize("heading", ["Risk score", "Risk group", "Risk level"])
def test_a_column_with_a_longer_name_is_not_taken_for_risks(heading):
    found = with_risks("0.2", "0.7", heading=heading)
    assert found.samples.risks == () and "passed over" in found.notes[0]


def history(content, **selection):
    return read_ct_history(opened(content, "past.csv"), Selection(**selection))


@pytest.mark.parametrize(
    "content",
    [
        "Ct\n18.5\n31\n36.25",
        "18.5\n31\n36.25",
        "Cq\n18,5\n31\n36,25\n",
        "Ct of past positives\n\nSample;Date;CT\na;1.2.2026;18,5\nb;2.2.2026;31\nc;;36,25\nMean;;28,6",
        "Sample,Ct,Ct Mean\na,18.5,1\nb,Undetermined,1\nc,31,1\nd,,1\ne,36.25,1",
        {"Notes": "Nothing here", "2025": "Ct value\n18.5\n31\n36.25"},
    ],
)
def test_past_cts(content):
    assert history(content).cts == (18.5, 31, 36.25)


def test_past_cts_of_several_targets():
    with pytest.raises(AmbiguousError, match="several columns of Cts"):
        history("N1 Ct,RP Ct\n20,25")
    long = "Target,Ct\nN1,20\nRP,25"
    assert "were taken together" in history(long).notes[0] and history(long, target="n1").cts == (20,)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Ct\n20\n310", 'line 3, column 1: expected a Ct from 1 to 60, found "310"'),
        ("Ct\n20\n2O.5", 'found "2O.5"'),
        ("Sample,Copies\na,20", 'expected a column headed "Ct"'),
        ("Ct\nUndetermined", "holds no Ct of a positive"),
    ],
)
def test_faults_in_past_cts(content, message):
    with pytest.raises(InputError, match=message):
        history(content)
