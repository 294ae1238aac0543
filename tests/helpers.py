"""Plans, readings and files for the tests. The readings are worked out here, not by the simulator."""

import json
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from poolplanner.cli import program
from poolplanner.files.readers.document import Document
from poolplanner.lab.run.entries import Import, Reading
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.pipetted import with_slips
from poolplanner.lab.run.placement import place
from poolplanner.lab.run.samples import Samples
from poolplanner.workflow.families import family_for
from poolplanner.workflow.run import Run

AWKWARD_IDS = (
    "007",
    "8E5",
    "1-2",
    "=A1",
    "Müller-α",
    "12",
    "<b>x</b> & y",
    'say "hi", ok',
    "+1",
    "_x000D_",
    "O'Neil;x",
)


def make(samples=96, pools=32, **inputs):
    """A plan that is laid out but not simulated. `samples` is a count, ids, or `Samples`."""
    settings = settings_from({"prevalence": 0.02, "max_pool_size": 16, "pools": pools} | inputs)
    if not isinstance(samples, Samples):
        samples = Samples.numbered(samples) if isinstance(samples, int) else Samples(tuple(samples))
    samples = samples.placed(settings.plate, settings.channels)
    return place(settings, samples, family_for(settings, samples).layout(pools))


def awkward_plan(**inputs):
    return make([*AWKWARD_IDS, *(f"X{number}" for number in range(37))], 24, max_pool_size=8, **inputs)


def clean_values(plan, positives):
    """What each pool and control reads without noise. For Ct, `positives` maps ids to own Cts."""
    readout, matrix = plan.settings.assay.readout, plan.matrix.toarray()
    counts = matrix @ np.isin(plan.sample_ids, list(positives))
    levels = dict(zip(plan.pool_ids, counts.tolist(), strict=True)) | {c.id: c.level for c in plan.controls}
    if readout != "ct":
        shown = {
            "count": float,
            "signal": lambda count: 120.0 + 850 * count,
            "binary": lambda count: float(count > 0),
        }
        return {name: shown[readout](level) for name, level in levels.items()}
    loads = matrix @ [2.0 ** -positives[name] if name in positives else 0 for name in plan.sample_ids]
    with np.errstate(divide="ignore"):
        cts = -np.log2(loads / matrix.sum(axis=1))
    return dict(zip(plan.pool_ids, cts.tolist(), strict=True)) | {
        c.id: 28.0 if c.level else np.inf for c in plan.controls
    }


def measured(plan, positives, **changes):
    """The plan with clean readings of its last round, but for `changes`; None takes a reading away."""
    values = clean_values(plan.last, positives) | changes
    return with_values(plan, {name: value for name, value in values.items() if value is not None})


def with_values(plan, values):
    """The plan with these readings of its last round, by pool and control id, in the place of any others."""
    last = plan.last
    readings = {last.positions[name]: Reading(float(value)) for name, value in values.items()}
    return plan.with_round(replace(last, entries=())).with_entry(last.number, Import((), {"": readings}))


def slipped(plan, *slips):
    return plan.with_round(with_slips(plan.first, slips))


def retested(plan, *samples, **options):
    run = Run.of(plan)
    run.add_round(samples, **options)
    return run.plan


def names(plan, flags):
    return [name for name, flag in zip(plan.sample_ids, flags, strict=True) if flag]


def well_table(plan, values, plate=None, heading="Value"):
    rows = [
        f"{place.well},{values[name]:g}"
        for place, name in getattr(plan, "first", plan).well_ids.items()
        if plate in (None, place.plate)
    ]
    return "\n".join([f"Well,{heading}", *rows]).replace("inf", "Undetermined")


def document(content, name="results.csv", **options):
    return Document.of(name, content.encode() if isinstance(content, str) else content, **options)


def imported(plan, *documents, **selection):
    run = Run.of(plan)
    run.import_results(*(document(d) if isinstance(d, str) else d for d in documents), **selection)
    return run.plan


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return Document.open(path)


def fill_in(path, values):
    book = openpyxl.load_workbook(path)
    for _, _, pool, value in book["Results"].iter_rows(min_row=2):
        value.value = values.get(pool.value)
    book.save(path)


def resaved(path, kind="xlsx"):
    """The file as LibreOffice saves it."""
    if shutil.which("soffice") is None:
        pytest.skip("LibreOffice is not installed")
    folder = path.parent / "resaved"
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path],
        check=True,
        capture_output=True,
    )
    return folder / f"{path.stem}.{kind}"


def pdf_pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def run(*arguments):
    return CliRunner().invoke(program, list(map(str, arguments)), catch_exceptions=False)


def run_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, ""), result.output
    return result.stderr
