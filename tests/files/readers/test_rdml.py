import io
import zipfile

import pytest

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.plates import plate_format
from tests.files.readers.reading import CLEAN, INF, by_name, read, results

PLATE = "<pcrFormat><rows>8</rows><columns>12</columns><rowLabel>ABC</rowLabel></pcrFormat>"
CURVE = "<adp><cyc>1</cyc><fluor>0.5</fluor></adp>"


def react(place, *data, sample="P1"):
    return f'<react id="{place}"><sample id="{sample}"/>{"".join(data)}</react>'


def data(cq, target="N1", more=""):
    return f'<data><tar id="{target}"/>{"" if cq is None else f"<cq>{cq}</cq>"}{more}{CURVE}</data>'


def rdml(*runs, head='<?xml version="1.0" encoding="UTF-8"?>'):
    body = "".join(f'<run id="Run {number}">{run}</run>' for number, run in enumerate(runs, 1))
    return (
        f'{head}<rdml xmlns="http://www.rdml.org" version="1.2"><target id="N1"><dyeId id="FAM"/></target>'
        f'<experiment id="e">{body}</experiment></rdml>'
    )


def zipped(text, name="rdml_data.xml"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("manifest.xml", "<manifest/>")
        archive.writestr(name, text)
    return stream.getvalue()


def three_wells(none=None, places=(1, 2, 13), plate=PLATE):
    return plate + "".join(
        react(place, data(cq)) for place, cq in zip(places, (27.5, none, 31.25), strict=True)
    )


RUN = rdml(three_wells())


@pytest.mark.parametrize(
    "content",
    [
        RUN,
        zipped(RUN),
        zipped(RUN, "pools.xml"),
        RUN.encode("utf-8-sig"),
        RUN.replace("UTF-8", "UTF-16").encode("utf-16"),
        RUN.replace("><", ">\r\n  <"),
        rdml(three_wells(), head="<!-- exported -->\n"),
        *(rdml(three_wells(none)) for none in ("-1", "-1.0", "NaN", "INF", "")),
        rdml(three_wells(places=("A1", "A2", "B1"), plate="<pcrFormat>free format</pcrFormat>")),
        rdml(three_wells(plate="<pcrFormat>96-well plate; A1-H12</pcrFormat>")),
        rdml(three_wells(places=(1, 2, 25), plate=PLATE.replace("8", "16").replace("12", "24"))),
    ],
    ids=lambda _: "",
)
def test_rdml_however_it_is_stored(content):
    assert read(content) == CLEAN


def test_a_rotor():
    rotor = "<pcrFormat><rows>72</rows><columns>1</columns><rowLabel>123</rowLabel></pcrFormat>"
    content = rdml(three_wells(plate=rotor))
    assert read(content) == read(content, plate=plate_format(72)) == {"1": 27.5, "2": INF, "13": 31.25}


def test_targets_dyes_exclusions_and_sample_names():
    run = (
        PLATE
        + react(1, data(20), data(25, "RP"))
        + react(2, data(11, more="<excl>bubble</excl>"), data(26, "RP"), sample="P2")
    )
    (plate,) = results(rdml(run), "ct", targets=("fam", "RP")).plates
    assert [by_name(series.readings) for series in plate.series] == [
        {"A1": 20, "A2": "Omitted"},
        {"A1": 25, "A2": 26},
    ]
    assert list(plate.sample_names.values()) == ["P1", "P2"]


def test_runs_are_a_choice_unless_each_is_a_target():
    assert list(results(rdml(three_wells(), three_wells(35))).which().choices) == ["Run 1", "Run 2"]
    by_dye = rdml(PLATE + react(1, data(20)), PLATE + react(1, data(25, "RP")))
    assert by_name(results(by_dye, "ct", targets=("RP", "N1")).plates[0].series[0].readings) == {"A1": 25}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (rdml(three_wells("&a;"), head='<!DOCTYPE rdml [<!ENTITY a "30">]>'), "declares a document type"),
        (zipped(rdml(three_wells(), head='<!DOCTYPE rdml SYSTEM "other.dtd">')), "declares a document type"),
        (RUN[:-40], "damaged or cut short"),
        (zipped(RUN)[:-40], "damaged, cut short"),
        (rdml(PLATE + react(1, data(None))), "holds no Cq values"),
        (rdml(three_wells("3..1")), "reaction 2: expected a number for well A2"),
    ],
    ids=lambda _: "",
)
def test_faults(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_the_size_limits_hold(monkeypatch):
    monkeypatch.setattr("poolplanner.files.readers.rdml.MAX_CELLS", 10)
    with pytest.raises(InputError, match="elements in"):
        read(RUN)
    monkeypatch.setattr("poolplanner.files.readers.archives.MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(zipped(RUN))
