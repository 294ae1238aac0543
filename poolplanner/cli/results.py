"""`read` and `decode`."""

import math
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from poolplanner.cli import options
from poolplanner.cli.console import print_json, print_table, print_warnings, progress_bar
from poolplanner.core.assay import Decoder
from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.results import Expected, Plate, read_results
from poolplanner.lab.bench.plates import plate_format
from poolplanner.lab.run.calls import Calls
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.readings import ReadingScale
from poolplanner.presentation.listings import by_urgency, call_columns
from poolplanner.words import listed
from poolplanner.workflow.exporting import calls_format_for
from poolplanner.workflow.run import Run


@click.command()
@click.argument("file", type=options.FILE)
@options.selection
@click.option("--plate", "wells", type=int, help="Wells of the plate, for wells given by number alone.")
@options.as_json
def read(file: Path, wells: int | None, as_json: bool, **selection: Any) -> None:
    """Show the readings in an instrument's file."""
    expected = Expected(plate=plate_format(wells) if wells else None)
    results = read_results(Document.open(file), Selection(**selection), expected)
    if results.on_several_sheets:
        raise results.which()
    plates, first, warnings = results.plates, results.plates[0], [*results.warnings, *results.remarks]
    if len(plates) > 1:
        others = listed([f"{number}: {plate.description}" for number, plate in enumerate(plates, 1)], 12)
        warnings.append(
            f"{file.name} has {len(plates)} blocks of readings, and this is the first. Choose with --block. {others}."
        )
    if as_json:
        print_json({**_plate_json(first), "blocks": list(map(_plate_json, plates)), "warnings": warnings})
        return
    click.echo(f"{file.name}: {first.description}")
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
@options.which_round
@options.decoder
@options.reading_scale
@click.option(
    "--waive-controls", metavar="REASON", help="Report the calls although the controls were not read."
)
@click.option(
    "--accept-mix-up", is_flag=True, help="Decode as if the mix-up that the warnings name had happened."
)
@click.option("--save", "keep", is_flag=True, help="Store the readings in the plan file.")
@click.option("-o", "--output", type=options.FILE, help="Write the calls as .xlsx, .csv or .pdf.")
@options.paper
@click.option(
    "--force", is_flag=True, help="Take a file that seems not to belong here, or replace a workbook."
)
@options.as_json
def decode(
    plan_file: Path,
    results: tuple[Path, ...],
    round: int | None,
    retest: bool,
    decoder: Decoder | None,
    waive_controls: str | None,
    accept_mix_up: bool,
    keep: bool,
    output: Path | None,
    paper: str,
    force: bool,
    as_json: bool,
    **choices: Any,
) -> None:
    """Call the samples, from RESULTS and the readings stored in the plan."""
    options.require_new_output(output, plan_file, *results)
    if output is not None:
        calls_format_for(output)
    scale = ReadingScale(*map(choices.pop, ("ct_cutoff", "signal_blank", "signal_unit")))
    with Run.editing(plan_file) if keep else nullcontext(Run.open(plan_file)) as run:
        run.set_scale(replace(run.plan.scale, **scale.given))
        number, news, done = run.round_number(round, retest), [], []
        if results:
            imported = run.import_results(*results, round=number, force=force, **choices)
            number, news, done = imported.round, list(imported.warnings), [imported.summary]
        elif not run.plan.read_rounds:
            raise InputError(f"{plan_file} holds no readings. Give the results file after it.")
        if accept_mix_up:
            run.accept_mixup()
        if waive_controls is not None:
            run.waive_controls(waive_controls, round=number)
        calls = run.calls(decoder)
        if output is not None:
            with progress_bar() as progress:
                news += run.export_calls(output, decoder=decoder, force=force, paper=paper, progress=progress)
    _print_calls(run.plan, calls, calls.warnings + news, [*done, *calls.remarks], as_json)


def _plate_json(plate: Plate) -> dict[str, object]:
    return {
        "wells": {r.name: None if math.isinf(r.value) else r.value for r in plate.readings if not r.flag},
        "flagged": {r.name: r.flag for r in plate.readings if r.flag},
        "source": plate.description,
    }


def _print_calls(plan: Plan, calls: Calls, warnings: list[str], remarks: list[str], as_json: bool) -> None:
    columns = call_columns(plan, calls)
    notable = by_urgency(calls)[: np.count_nonzero(calls.positive | calls.retest)]
    if as_json:
        # Rounds share their controls' ids, and a failure must not be hidden by another round's pass.
        checks = sorted(calls.controls, key=lambda check: ("passed", "absent", "failed").index(check.status))
        print_json(
            {
                **_calls_json(plan, calls),
                "analytes": {name: _sample_lists(plan, own) for name, own in calls.analytes.items()},
                "suspect_pools": list(calls.suspect_pools),
                "inhibitors": list(calls.inhibitors),
                "warnings": warnings,
                "remarks": remarks,
                "reportable": calls.reportable,
                "mix_up": calls.mixup and calls.mixup.description,
                "decoder": calls.decoder,
                "details": [{column.key: column.value(sample) for column in columns} for sample in notable],
                "controls": {check.control.id: check.status for check in checks},
            }
        )
        return
    click.echo(f"{calls.summary}." + ("" if calls.reportable else " DO NOT REPORT: see the warnings."))
    for name, own in calls.analytes.items():
        click.echo(f"  {name}: {own.summary}.")
    if notable:
        print_table(
            [[column.title for column in columns], *([column.text(i) for column in columns] for i in notable)]
        )
    for remark in remarks:
        click.echo(remark)
    print_warnings(warnings)
    if calls.mixup is not None:
        click.echo("If that is what happened, decode again with --accept-mix-up.", err=True)
    if calls.unread_controls:
        click.echo("To report without the controls, decode again with --waive-controls REASON.", err=True)


def _calls_json(plan: Plan, calls: Calls) -> dict[str, object]:
    return _sample_lists(plan, calls) | {
        "prevalence": calls.prevalence and asdict(calls.prevalence),
        "analyte_prevalence": {
            n: own.prevalence and asdict(own.prevalence) for n, own in calls.analytes.items()
        },
    }


def _sample_lists(plan: Plan, calls: Calls) -> dict[str, object]:
    chosen = {"positive": calls.positive, "retest": calls.retest}
    return {
        key: [plan.samples.ids[sample] for sample in np.flatnonzero(flags)] for key, flags in chosen.items()
    }
