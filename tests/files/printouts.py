"""Runs to print, with calls that are set by hand so that no decoder is needed, and ways to look at the print."""

from dataclasses import replace

import numpy as np
from pypdf import PdfReader

from poolplanner.lab.run.calls import Calls, Prevalence
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.run import Run
from tests.helpers import clean_values, document, make

WHO = Identity("Monday R&D <b>", "J. Müller", "2026-03-02", "Kit lot 24-117\nCycler 2")
IDS = tuple(f"LAB-2026-{number:05}" for number in range(1, 385))
BARCODED = Samples(IDS, barcodes=tuple(f"FR{10293847 + 7919 * number}" for number in range(384)))
PANEL = {"readout": "ct", "analytes": ["Corona=N1,N2", "Flu A", "RSV"], "internal_control": "RNase P"}


def started(samples=BARCODED, pools=51, identity=WHO, **inputs):
    return Run.start(make(samples, pools, **{"prevalence": 0.01, "max_pool_size": 32} | inputs), identity)


def panel_values(round, **positives):
    """By target, what each well reads. `positives` has the own Cts by sample for the targets that show."""
    values = {
        target: clean_values(round, positives.get(target.replace(" ", ""), {})) for target in round.targets
    }
    return values | {"RNase P": dict.fromkeys(round.positions, 25.0)}


def panel_file(round, name, skip=(), **positives):
    rows = [
        f"{round.positions[well].well},{target},{value:.2f}".replace("inf", "Undetermined")
        for target, values in panel_values(round, **positives).items()
        for well, value in values.items()
        if well not in skip
    ]
    return document("\n".join(["Well,Target,Ct", *rows]), name)


def called(plan, positive=(), retest=(), **more):
    """`positive` and `retest` are the samples' numbers."""
    numbers = np.arange(len(plan.samples))
    is_positive, is_retest = np.isin(numbers, list(positive)), np.isin(numbers, list(retest))
    probability = np.where(is_retest, 0.4, np.where(is_positive, 1.0, 0.0))
    return Calls(
        "bayes", is_positive, is_retest, probability, prevalence=Prevalence(0.012, 0.004, 0.027), **more
    )


def united(plan, **analytes):
    positive, retest = (
        np.any([getattr(own, side) for own in analytes.values()], 0) for side in ("positive", "retest")
    )
    return replace(called(plan), positive=positive, retest=retest, analytes=analytes)


def printed_texts(path):
    """Each piece of text in a PDF, as (page, x, y, size, text). Pages count from 0."""
    texts = []
    for number, page in enumerate(PdfReader(path).pages):

        def visit(text, matrix, text_matrix, font, size, number=number):
            if text.strip():
                x, y = text_matrix[4] * matrix[0] + matrix[4], text_matrix[5] * matrix[3] + matrix[5]
                texts.append((number, x, y, size * abs(text_matrix[0] * matrix[0]), text.strip()))

        page.extract_text(visitor_text=visit)
    return texts


def rows_of(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def planned_moves(round):
    """Every transfer as (sample, pool plate, well), from the matrix."""
    pools, samples = round.matrix.nonzero()
    places = (round.pool_positions[pool] for pool in pools)
    return sorted(
        (round.sample_ids[s], at.plate, str(at.well)) for s, at in zip(samples, places, strict=True)
    )
