"""A 384-well qPCR export of three targets, with its curves: as a workbook, as text and as RDML."""

import io
import math
import random
import zipfile

import openpyxl

from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import Expected, read_results
from tests.benchmarks.measuring import finish, report, timed

DYES = {"N1": "FAM", "N2": "VIC", "RP": "CY5"}
WELLS = dict(enumerate((f"{row}{column}" for row in "ABCDEFGHIJKLMNOP" for column in range(1, 25)), 1))
CYCLES = range(1, 41)
draw = random.Random(1)
CTS = {
    (well, target): round(draw.uniform(18, 37), 3) if target == "RP" or draw.random() < 0.2 else math.inf
    for well in WELLS.values()
    for target in DYES
}


def light(well, target, cycle):
    return round(1 + 4 / (1 + 2 ** min(CTS[well, target] - cycle, 60)) + draw.gauss(0, 0.01), 6)


def sections():
    reactions = [(n, well, target) for n, well in WELLS.items() for target in DYES]
    reads = [(n, well, cycle) for n, well in WELLS.items() for cycle in CYCLES]
    keys = ["Well", "Well Position"]
    yield (
        "Sample Setup",
        [*keys, "Sample Name", "Target Name", "Reporter"],
        ([n, well, f"P{n}", target, DYES[target]] for n, well, target in reactions),
    )
    yield (
        "Raw Data",
        [*keys, "Cycle", *(f"x{n}-m{n}" for n in range(1, 6))],
        ([n, well, cycle, *(light(well, "RP", cycle) for _ in range(5))] for n, well, cycle in reads),
    )
    yield (
        "Amplification Data",
        [*keys, "Cycle", "Target Name", "Rn", "Delta Rn"],
        (
            [n, well, cycle, target, light(well, target, cycle), light(well, target, cycle) - 1]
            for n, well, target in reactions
            for cycle in CYCLES
        ),
    )
    yield (
        "Multicomponent Data",
        [*keys, "Cycle", *DYES.values()],
        ([n, well, cycle, *(light(well, target, cycle) for target in DYES)] for n, well, cycle in reads),
    )
    yield (
        "Results",
        [*keys, "Omit", "Sample Name", "Target Name", "Reporter", "CT", "Ct Mean", "Ct Threshold"],
        (
            [n, well, "false", f"P{n}", target, DYES[target], *[shown(CTS[well, target])] * 2, 0.2]
            for n, well, target in reactions
        ),
    )


def shown(ct):
    return ct if math.isfinite(ct) else "Undetermined"


def workbook():
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, header, rows in sections():
        sheet = book.create_sheet(name)
        for row in (["Block Type", "384-Well Block"], ["Experiment Name", "Monday"], [], header, *rows):
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def text():
    lines = ["* Block Type = 384-Well Block"]
    for name, header, rows in sections():
        lines += ["", f"[{name}]", *("\t".join(map(str, row)) for row in (header, *rows))]
    return "\r\n".join(lines).encode()


def rdml():
    def data(well, target):
        cq = f"<cq>{CTS[well, target]}</cq>" if math.isfinite(CTS[well, target]) else ""
        points = (f"<adp><cyc>{c}</cyc><fluor>{light(well, target, c)}</fluor></adp>" for c in CYCLES)
        return f'<data><tar id="{target}"/>{cq}{"".join(points)}</data>'

    reactions = (
        f'<react id="{n}">{"".join(data(well, t) for t in DYES)}</react>' for n, well in WELLS.items()
    )
    run = f"<run><pcrFormat><rows>16</rows><columns>24</columns></pcrFormat>{''.join(reactions)}</run>"
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "rdml_data.xml", f'<rdml xmlns="http://www.rdml.org"><experiment>{run}</experiment></rdml>'
        )
    return stream.getvalue()


def read(data):
    (plate,) = read_results(Document.of("export", data), expected=Expected("ct", targets=tuple(DYES))).plates
    return {
        (reading.name, series.target): reading.value for series in plate.series for reading in series.readings
    }


if __name__ == "__main__":
    for kind, write in (("workbook", workbook), ("text", text), ("RDML", rdml)):
        cts, seconds = timed(read, write())
        assert cts == CTS
        report(f"384 wells, 3 targets, with curves: read as {kind}", seconds, "s", most=1)
    finish()
