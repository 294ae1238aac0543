"""Files with several targets, and pools that were read more than once."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.plates import plate_format
from tests.files.readers.reading import INF, by_name, read, results

PANEL = ("N1", "Flu A", "RNase P")
CTS = [{"A1": 27.5, "A2": INF}, {"A1": INF, "A2": 31.25}, {"A1": 24, "A2": 25}]
LONG = (
    "Well,Sample,Target,Reporter,Ct\nA1,P1,N1,FAM,27.5\nA1,P1,Flu A,VIC,Undetermined\nA1,P1,RNase P,Cy5,24\n"
    "A2,P2,N1,FAM,Undetermined\nA2,P2,Flu A,VIC,31.25\nA2,P2,RNase P,Cy5,25\n"
)
WIDE = "\nA1,27.5,,24\nA2,,31.25,25\n"
EACH = {"N1": "A1\t27.5\nA2\t-", "Flu A": "A1\t-\nA2\t31.25", "RNase P": "A1\t24\nA2\t25"}
LAYOUTS = {
    "long": LONG,
    "long, other case and spacing": LONG.replace("Flu A", "FLUA").replace("RNase P", " rnase_p"),
    "long, sorted by target": "\n".join(LONG.splitlines()[row] for row in (0, 1, 4, 2, 5, 3, 6)),
    "long, the well given once": "Well,Target,Ct\nA1,N1,27.5\n,Flu A,-\n,RNase P,24\nA2,N1,-\n,Flu A,31.25\n"
    ",RNase P,25",
    "long, dyes in the names": LONG.replace("N1,", "N1 (FAM),").replace("Flu A,", "VIC-Flu A,"),
    "long, an unknown heading": LONG.replace("Target,Reporter", "Pathogen,Colour"),
    "long, with a passive dye": LONG + "A1,P1,,ROX,\nA2,P2,,ROX,\n",
    "wide": "Well,N1 Ct,Flu A Ct,RNase P Ct" + WIDE,
    "wide, names in brackets": "Well,Cq (N1),Cq [flu a],Cq_RNaseP" + WIDE,
    "wide, with dyes": "Well,N1 (FAM) Ct,Flu A/VIC Ct,Ct Cy5: RNase P" + WIDE,
    "wide, bare names": "Well,N1,Flu A,RNase P\nA1,27.5,-,24\nA2,-,31.25,25",
    "wide, names above": ",N1,Flu A,RNase P\nWell,Ct,Ct,Ct" + WIDE,
    "wide, names below": "Well,Ct,Ct,Ct\n,N1,Flu A,RNase P" + WIDE,
    "wide, merged names above": ",N1,,Flu A,,RNase P,\nWell,Result,Ct,Result,Ct,Result,Ct\n"
    "A1,+,27.5,-,,+,24\nA2,-,,+,31.25,+,25",
    "wide, results between": "Well,N1,C(t),Flu A,C(t),RNase P,C(t)\nA1,+,27.5,-,N/A,+,24\nA2,-,N/A,+,31.25,+,25",
    "wide, with means": "Well,N1 Ct,N1 Ct Mean,Flu A Ct,Flu A Quantity,RNase P Ct\nA1,27.5,27,,0,24\nA2,,,31.25,7,25",
    "wide, targets in cells": "Pos,Ct FAM,Target FAM,Ct VIC,Target VIC,Ct Cy5,Target Cy5\n"
    "A1,27.5,N1,,Flu A,24,RNase P\nA2,,N1,31.25,Flu A,25,RNase P",
    "on its side": "Well,A1,A2\nN1 Ct,27.5,-\nFlu A Ct,-,31.25\nRNase P Ct,24,25",
    "on its side, long": "Well,A1,A1,A1,A2,A2,A2\nTarget,N1,Flu A,RNase P,N1,Flu A,RNase P\nCt,27.5,-,24,-,31.25,25",
    "a sheet each": {name: f"Well\tCt\n{rows}" for name, rows in EACH.items()},
    "a table each": "\n\n".join(f"Target: {name}\nWell\tCt\n{rows}" for name, rows in EACH.items()),
    "a table each, under its name": "\n\n".join(f"{name}\nWell\tCt\n{rows}" for name, rows in EACH.items()),
    "a grid each": "N1\n,1,2,3\nA,27.5,-,\n\nFlu A\n,1,2,3\nA,-,31.25,\n\nRNase P\n,1,2,3\nA,24,25,",
}


def panel(content, targets=PANEL, **options):
    (plate,) = results(content, "ct", targets=targets, **options).plates
    return plate


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_target_is_read_in_one_go(layout):
    plate = panel(LAYOUTS[layout])
    assert {series.target: by_name(series.readings) for series in plate.series} == dict(
        zip(PANEL, CTS, strict=True)
    )
    assert not plate.others


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_missing_target_is_refused_with_the_names_found(layout):
    with pytest.raises(InputError, match=r'(?i)no target "N2".*N1.*flu ?a.*rnase'):
        panel(LAYOUTS[layout], ("N1", "N2"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_detections_of_targets_not_chosen_are_kept(layout):
    others = panel(LAYOUTS[layout], (), target="N1").others
    assert [by_name(found) for found in others.values()] == [{"A2": 31.25}, CTS[2]]


def test_a_panel_may_name_dyes():
    assert [by_name(series.readings) for series in panel(LONG, ("fam", "CY 5")).series] == [CTS[0], CTS[2]]
    with pytest.raises(InputError, match="are the same readings"):
        panel(LONG, ("FAM", "N1"))


def test_names_that_are_alike_stay_apart():
    plate = panel("Well,N Ct,N1 Ct,N10 Ct,CT Ct\nA1,20,21,22,25", ("N1", "N", "CT"))
    assert [series.readings[0].value for series in plate.series] == [21, 20, 25]


def test_a_rotors_channels_make_a_panel():
    table = "Quantitative analysis of Cycling A.{} (Page 1)\n\nNo.,Name,Ct\n1,a,{}\n2,b,{}\n\n"
    content = table.format("Green", 27.5, "") + table.format("Red", 24, 25)
    plate = panel(content, ("red", "green"), plate=plate_format(36))
    assert [by_name(series.readings) for series in plate.series] == [
        {"1": 24, "2": 25},
        {"1": 27.5, "2": INF},
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Well,Sample Name,Ct\nA1,P1,20\nA2,P2,-",
        "Well,A1,A2\nSample,P1,P2\nCt,20,-",
        ",,1,2,3\nA,Sample,P1,P2,\n,Cq,20,NaN,\nB,Sample,,,\n,Cq,,,",
    ],
)
def test_the_wells_sample_names_come_with_the_readings(content):
    assert {str(well): name for well, name in panel(content, ()).sample_names.items()} == {
        "A1": "P1",
        "A2": "P2",
    }


@pytest.mark.parametrize(
    "content",
    [
        "Pool,Signal\nP1,10\nP1,14\nP2,3\nP2,5",
        "Pool,Signal\nP1,10\nP2,3\nP1,14\nP2,5",
        "Well,Pool,Signal\nA1,P1,10\nA2,P1,14\nB1,P2,3\nB2,P2,5",
        "Pool,Replicate,Signal\nP1,1,10\nP1,2,14\nP2,1,3\nP2,2,5",
        "Pool,Rep 1,Rep 2\nP1,10,14\nP2,3,5",
        "Pool,Signal rep1,Signal rep2\nP1,10,14\nP2,3,5",
        "Plate,Well,Pool,Signal\nI,A1,P1,10\nI,A2,P2,3\nII,A1,P1,14\nII,A2,P2,5",
        "Pool,P1,P1,P2,P2\nSignal,10,14,3,5",
    ],
)
def test_pools_that_repeat_evenly_are_replicates(content):
    found = results(content, "signal")
    assert [(r.pool, r.value, r.replicates) for r in found.plates[0].readings] == [
        ("P1", 12, (10, 14)),
        ("P2", 4, (3, 5)),
    ]
    assert "2 replicates" in found.remarks[0]


@pytest.mark.parametrize(
    "content",
    [
        "Pool,Signal\nP1,10\nP1,14\nP2,3",
        "Well,Signal\nA1,10\nA1,14\nA2,3\nA2,5",
        "Well,Pool,Signal\nA1,P1,10\nA1,P1,14\nA2,P2,3\nA2,P2,5",
    ],
)
def test_one_well_given_twice_is_refused(content):
    with pytest.raises(InputError, match=r'reads "14" here but "10" in line 2'):
        read(content, readout="signal")


def test_replicates_of_each_readout():
    cts = "Pool,Ct\nP1,30\nP1,32\nP2,37\nP2,Undetermined\nP3,-\nP3,-\nP4,Invalid\nP4,25\nNEG-1,-"
    assert read(cts, readout="ct") == {"P1": 31, "P2": 37, "P3": INF, "P4": 25, "NEG-1": INF}
    split = results("Pool,Result\nP1,pos\nP1,neg\nP2,neg\nP2,neg", "binary")
    assert by_name(split.plates[0].readings) == {"P1": "Replicates disagree", "P2": 0}
    assert "P1 disagree" in split.warnings[0]


def test_pools_that_repeat_for_each_target_are_no_replicates():
    with pytest.raises(InputError, match="several targets"):
        read("Pool,Virus,Ct\nP1,Flu,30\nP1,RSV,-\nP2,Flu,-\nP2,RSV,22")
