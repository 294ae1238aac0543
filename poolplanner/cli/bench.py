"""`export`, `slip` and `retest`."""

from dataclasses import replace
from pathlib import Path

import click

from poolplanner.cli import options
from poolplanner.cli.console import print_json, print_warnings, progress_bar
from poolplanner.core.errors import InputError
from poolplanner.files.planfile import load, save
from poolplanner.files.worklists.echo import DROPLET_NL
from poolplanner.lab.bench.wells import Position, parse_well
from poolplanner.lab.run.pipetted import with_slips
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.retest import with_retest
from poolplanner.lab.run.slips import Slip
from poolplanner.presentation.wording import plan_sentence, slip_sentence
from poolplanner.words import listed
from poolplanner.workflow.exporting import FORMATS, export_plan, format_for, holds_readings

_format = click.option(
    "--format", "kind", type=click.Choice(list(FORMATS)), help="Default: by the file's ending."
)


@click.command()
@options.plan_file
@click.option("-o", "--output", required=True, type=options.FILE, help="The file to write.")
@_format
@options.paper
@click.option("--droplet-nl", type=float, default=DROPLET_NL, show_default=True, help="For an Echo.")
@options.retest_round
@options.force
@options.as_json
def export(
    plan_file: Path,
    output: Path,
    kind: str | None,
    paper: str,
    droplet_nl: float,
    retest: bool,
    force: bool,
    as_json: bool,
) -> None:
    """Write the plate map, the protocol or a worklist."""
    plan = _round(load(plan_file), retest)
    _require_free(output, plan_file, force)
    with progress_bar() as progress:
        warnings = export_plan(
            plan, output, kind or format_for(output), paper=paper, droplet_nl=droplet_nl, progress=progress
        )
    if as_json:
        print_json({"file": str(output), "warnings": warnings})
    else:
        click.echo(f"Wrote {output}.")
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
@options.retest_round
def slip(
    plan_file: Path, sample: str, pools: tuple[str, ...], into: str | None, note: str, retest: bool
) -> None:
    """Record that a sample, by id or barcode, missed a pool."""
    whole = load(plan_file)
    plan = _round(whole, retest)
    if (number := plan.samples.find(sample)) is None:
        raise InputError(f'Plan {plan.id} has no sample "{sample}".')
    own = {plan.pool_ids[pool]: pool for pool in plan.layout.pools_of(number).tolist()}
    if wrong := [pool for pool in pools if pool not in own]:
        raise InputError(f'Sample "{sample}" goes into {listed(list(own), 30)}, not into {wrong[0]}.')
    missed = tuple(own[pool] for pool in dict.fromkeys(pools or own))
    recorded = Slip("skipped" if pools else "empty_tube", number, missed, None, note)
    if into is not None:
        plate, _, name = into.strip().rpartition(" ")
        if len(pools) != 1 or (well := parse_well(name)) is None:
            raise InputError("--into takes a well such as B4, and needs exactly one --pool.")
        recorded = replace(
            recorded, kind="wrong_well", landed=Position(plate or plan.pool_positions[missed[0]].plate, well)
        )
    plan = with_slips(plan, [recorded])
    save(whole.with_round(plan), plan_file)
    click.echo(slip_sentence(plan, recorded))


@click.command()
@options.plan_file
@click.option("-o", "--output", type=options.FILE, help="Also write the retest's plate map or worklist.")
@_format
@click.option("--include-positives", is_flag=True, help="Confirm the positives too.")
@options.force
@options.as_json
def retest(
    plan_file: Path,
    output: Path | None,
    kind: str | None,
    include_positives: bool,
    force: bool,
    as_json: bool,
) -> None:
    """Add a retest round for the uncertain samples to the plan."""
    from poolplanner.workflow.decoding import first_round_calls

    before = load(plan_file)
    if before.readings is None:
        raise InputError(f"{plan_file} holds no readings. Run decode with --save first.")
    plan = with_retest(before, first_round_calls(before), include_positives=include_positives)
    assert plan.retest is not None
    if plan is not before and before.retest is not None and before.retest.in_use and not force:
        raise InputError(f"{plan_file} has a retest round that is under way. Replace it with --force.")
    warnings = []
    if output is not None:
        _require_free(output, plan_file, force)
        warnings = export_plan(plan.retest, output, kind or format_for(output))
    save(plan, plan_file)
    if as_json:
        wells = [
            {"sample": s, "pool": p, "plate": w.plate, "well": str(w.well)}
            for s, p, w in zip(
                plan.retest.sample_ids, plan.retest.pool_ids, plan.retest.pool_positions, strict=True
            )
        ]
        print_json({"plan_id": plan.retest.id, "wells": wells, "warnings": warnings})
    else:
        click.echo(f"{plan_sentence(plan.retest)} They are {listed(plan.retest.sample_ids, 30)}.")
        print_warnings(warnings)


def _round(plan: Plan, retest: bool) -> Plan:
    if not retest:
        return plan
    if plan.retest is None:
        raise InputError("The plan has no retest round yet. Make one with `poolplanner retest`.")
    return plan.retest


def _require_free(output: Path, plan_file: Path, force: bool) -> None:
    options.require_new_output(output, plan_file)
    if not force and holds_readings(output):
        raise InputError(
            f"{output} has readings filled in, which would be lost. Choose another name, or use --force."
        )
