"""`export`, `slip` and `retest`."""

from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from poolplanner.cli import options
from poolplanner.cli.console import controls_json, print_json, print_warnings, progress_bar
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.run.round import Round
from poolplanner.presentation.wording import round_sentence
from poolplanner.words import listed
from poolplanner.workflow.exporting import FORMATS
from poolplanner.workflow.retesting import retest_warnings
from poolplanner.workflow.run import Run

_format = click.option("--format", type=click.Choice(list(FORMATS)), help="Default: by the file's ending.")


@click.command()
@options.plan_file
@click.option("-o", "--output", required=True, type=options.FILE, help="The file to write.")
@_format
@options.paper
@options.equipment
@click.option(
    "--save", "keep", is_flag=True, help="Keep the labware, pipette, droplet and dyes in the plan file."
)
@options.which_round
@options.force
@options.as_json
def export(
    plan_file: Path, output: Path, round: int | None, retest: bool, keep: bool, as_json: bool, **how: Any
) -> None:
    """Write the plate map, the protocol, a worklist or an instrument's set-up sheet."""
    options.require_new_output(output, plan_file)
    with (
        Run.editing(plan_file) if keep else nullcontext(Run.open(plan_file)) as run,
        progress_bar() as progress,
    ):
        number = run.round_number(round, retest) or 1
        if keep:
            run.set_equipment(**{field.name: how[field.name] for field in fields(Equipment)})
        warnings = run.export(output, round=number, progress=progress, **how)
    files = list(map(str, run.export_paths(output, how["format"], round=number)))
    if as_json:
        print_json({"file": str(output), "files": files, "warnings": warnings})
    else:
        click.echo(f"Wrote {listed(files, len(files))}.")
        print_warnings(warnings)


@click.command()
@options.plan_file
@click.argument("sample")
@click.option(
    "--pool", "pools", multiple=True, help="A pool that the sample did not reach. Default: all of its pools."
)
@click.option(
    "--into", metavar="WELL", help='The well it went into instead: B4, or "Pools 2 B4" on another plate.'
)
@click.option("--note", default="", help="For the report.")
@click.option("--withdraw", is_flag=True, help="Take back the sample's slips at these pools.")
@options.which_round
def slip(
    plan_file: Path, sample: str, pools: tuple[str, ...], round: int | None, retest: bool, **how: Any
) -> None:
    """Record that a sample, by id or barcode, missed a pool."""
    with Run.editing(plan_file) as run:
        number = run.round_number(round, retest)
        sentences = run.record_slip(sample, pools, round=number, **how)
    click.echo("\n".join(sentences) or f"{sample} has no slip now.")
    if number is None and not pools and any(r.samples.find(sample) is not None for r in run.plan.rounds[1:]):
        print_warnings(
            [f"This is on record for round 1. For the retest of {sample}, withdraw it and add --retest."]
        )


@click.command()
@options.plan_file
@click.option("-o", "--output", type=options.FILE, help="Also write the retest's plate map or worklist.")
@_format
@click.option("--include-positives", is_flag=True, help="Confirm the positives too.")
@click.option("--sample", "samples", multiple=True, metavar="ID", help="Retest this sample too. Repeatable.")
@options.paper
@options.equipment
@options.force
@options.as_json
def retest(
    plan_file: Path,
    output: Path | None,
    include_positives: bool,
    samples: tuple[str, ...],
    as_json: bool,
    **how: Any,
) -> None:
    """Add a round for the uncertain samples, or add them to a retest that has no readings yet."""
    options.require_new_output(output, plan_file)
    with Run.editing(plan_file) as run:
        calls = run.calls()
        round = run.add_round(samples, include_positives=include_positives)
        warnings = retest_warnings(run.plan, calls)
        if output is not None:
            warnings += run.export(output, round=round.number, **how)
    if as_json:
        wells = {"wells": _wells_json(round), "controls": controls_json(round)}
        print_json({"plan_id": round.id, "round": round.number, **wells, "warnings": warnings})
    else:
        sentence = round_sentence(run.plan, round)
        click.echo(f"Round {round.number}: {sentence} They are {listed(round.sample_ids, 30)}.")
        print_warnings(warnings)


def _wells_json(round: Round) -> list[dict[str, str]]:
    """An entry for each sample of each pool."""
    return [
        {
            "sample": round.sample_ids[sample],
            "pool": name,
            "plate": position.plate,
            "well": str(position.well),
        }
        for pool, (name, position) in enumerate(zip(round.pool_ids, round.pool_positions, strict=True))
        for sample in round.layout.samples_in(pool)
    ]
