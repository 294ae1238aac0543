"""Short ways into the readers."""

import io
import math

import openpyxl

from poolplanner.files.readers.choices import Expected, Selection
from poolplanner.files.readers.design import read_design
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import read_results
from poolplanner.files.readers.sample_list import read_sample_list

INF = math.inf
CLEAN = {"A1": 27.5, "A2": INF, "B1": 31.25}


def opened(content, name="results.csv", **options):
    """`content` is text, bytes, a document, or a workbook as {sheet: rows, or text with tabs}."""
    if isinstance(content, Document):
        return content
    if isinstance(content, dict):
        content = xlsx(content)
    return Document.of(name, content.encode() if isinstance(content, str) else content, **options)


def xlsx(sheets):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (
            [map(_typed, line.split("\t")) for line in rows.split("\n")] if isinstance(rows, str) else rows
        ):
            sheet.append(list(row))
    book.save(stream)
    return stream.getvalue()


def _typed(text):
    try:
        return float(text) if math.isfinite(float(text)) else text
    except ValueError:
        return text or None


def results(content, readout=None, plate=None, targets=(), **selection):
    return read_results(opened(content), Selection(**selection), Expected(readout, plate, targets))


def by_name(readings):
    return {reading.name: reading.flag or reading.value for reading in readings}


def read(content, **options):
    """The readings of the first plate."""
    return by_name(results(content, **options).plates[0].readings)


def read_only(content, **options):
    """The readings of a file that must show one plate and draw no warning."""
    found = results(content, **options)
    assert (len(found.plates), found.warnings) == (1, ())
    return by_name(found.plates[0].readings)


def listed(content, **selection):
    return read_sample_list(opened(content, "list.csv", by_spaces=False), Selection(**selection))


def places(samples):
    return dict(zip(samples.ids, map(str, samples.positions), strict=True))


def designed(content):
    """Each pool's samples."""
    design = read_design(opened(content, "design.csv", by_spaces=False))
    return [
        sorted(design.samples.ids[sample] for sample in design.layout.samples_in(pool))
        for pool in range(len(design.pool_ids))
    ]
