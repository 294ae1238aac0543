"""`read` and `decode`."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from poolplanner.cli import options
from poolplanner.cli.console import print_json, print_table, print_warnings, progress_bar
from poolplanner.core.assay import Decoder
from poolplanner.core.errors import InputError
from poolplanner.core.layout import Flags
from poolplanner.files.planfile import load, save
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import PlateResults
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.presentation.listings import by_urgency, call_columns
from poolplanner.words import listed
from poolplanner.workflow.exporting import calls_format_for, export_calls, holds_readings
from poolplanner.workflow.importing import import_results, read_results


@click.command()
@click.argument("file", type=options.FILE)
@options.selection
@click.option("--plate", "wells", type=int, help="Wells of the plate, for wells given by number alone.")
@options.as_json
def read(file: Path, wells: int | None, as_json: bool, **selection: Any) -> None:
    """Show the readings in an instrument's file."""
    plates = read_results(Document.open(file), Selection(**selection), plate_format(wells) if wells else None)
    first, warnings = plates[0], list(plates[0].notes)
    if len(plates) > 1:
        others = listed(
            [f"{number}: {plate.block.description}" for number, plate in enumerate(plates, 1)], 12
        )
        warnings.append(
            f"{file.name} has {len(plates)} blocks of readings, and this is the first. Choose with --block. {others}."
        )
    if as_json:
        print_json({**_plate_json(first), "blocks": list(map(_plate_json, plates)), "warnings": warnings})
        return
    click.echo(f"{file.name}: {first.block.description}")
    print_table(
        [
            (r.name, r.flag or ("not detected" if math.isinf(r.value) else f"{r.value:.15g}"))
            for r in first.readings
        ]
    )
    print_warnings(warnings)


@click.command()
@options.plan_file
@click.argument("results", nargs=-1, type=options.FILE)
@options.selection
@click.option("--plate", help="Which of the plan's plates the file holds: its name or number.")
@options.retest_round
@options.decoder
@options.reading_scale
@click.option("--save", "keep", is_flag=True, help="Store the readings in the plan file.")
@click.option("-o", "--output", type=options.FILE, help="Write the calls as .xlsx, .csv or .pdf.")
@options.paper
@options.as_json
def decode(
    plan_file: Path,
    results: tuple[Path, ...],
    retest: bool,
    decoder: Decoder | None,
    keep: bool,
    output: Path | None,
    paper: str,
    as_json: bool,
    **choices: Any,
) -> None:
    """Call the samples, from RESULTS or from the readings stored in the plan."""
    from poolplanner.workflow.decoding import decode_plan

    options.require_new_output(output, plan_file, *results)
    if output is not None and calls_format_for(output) and holds_readings(output):
        raise InputError(f"{output} has readings filled in, which would be lost. Choose another name.")
    plan = load(plan_file)
    scale = ReadingScale(*map(choices.pop, ("ct_cutoff", "signal_blank", "signal_unit")))
    plan = plan.with_scale(replace(plan.scale, **scale.given))
    if results:
        plan = import_results(
            plan, [Document.open(path) for path in results], Selection(**choices), retest=retest
        )
    elif plan.readings is None:
        raise InputError(f"{plan_file} holds no readings. Give the results file after it.")
    calls = decode_plan(plan, decoder)
    warnings = calls.warnings
    if output is not None:
        with progress_bar() as progress:
            warnings += export_calls(plan, calls, output, paper=paper, progress=progress)
    if keep:
        save(plan, plan_file)
    _print_calls(plan, calls, warnings, as_json)


def _plate_json(plate: PlateResults) -> dict[str, object]:
    return {
        "wells": {r.name: None if math.isinf(r.value) else r.value for r in plate.readings if not r.flag},
        "flagged": {r.name: r.flag for r in plate.readings if r.flag},
        "source": plate.block.description,
    }


def _print_calls(plan: Plan, calls: Calls, warnings: list[str], as_json: bool) -> None:
    def ids(chosen: Flags) -> list[str]:
        return [plan.samples.ids[sample] for sample in np.flatnonzero(chosen)]

    columns = call_columns(plan, calls)
    notable = by_urgency(calls)[: np.count_nonzero(calls.positive | calls.retest)]
    if as_json:
        print_json(
            {
                "positive": ids(calls.positive),
                "retest": ids(calls.retest),
                "suspect_pools": list(calls.suspect_pools),
                "warnings": warnings,
                "reportable": calls.reportable,
                "decoder": calls.decoder,
                "details": [{column.key: column.value(sample) for column in columns} for sample in notable],
                "controls": {check.control.id: check.status for check in calls.controls},
            }
        )
        return
    click.echo(f"{calls.summary}." + ("" if calls.reportable else " DO NOT REPORT: see the warnings."))
    if notable:
        print_table(
            [[column.title for column in columns], *([column.text(i) for column in columns] for i in notable)]
        )
    print_warnings(warnings)
