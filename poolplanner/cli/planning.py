"""`plan`, `compare` and `example`."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from poolplanner.cli import options
from poolplanner.cli.console import (
    print_json,
    print_table,
    print_warnings,
    progress_bar,
    study_json,
    success_json,
)
from poolplanner.core.errors import InputError
from poolplanner.core.outcome import Study
from poolplanner.core.progress import part
from poolplanner.files.atomic import atomic_write
from poolplanner.files.planfile import load, save
from poolplanner.files.readers.choices import Selection
from poolplanner.files.readers.design import read_design
from poolplanner.files.readers.document import Document
from poolplanner.files.readers.sample_list import read_sample_list
from poolplanner.files.reading import read_bytes
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings
from poolplanner.lab.run.strategy import Comparison
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.listings import comparison_notes, comparison_rows, scenario_rows
from poolplanner.presentation.wording import bench_facts, outcome_facts, plan_sentence, tolerance_sentence
from poolplanner.workflow.example import copy_example


@click.command()
@options.samples
@click.option("--design", type=options.FILE, help="A 0/1 layout of your own, in CSV or Excel.")
@options.settings
@click.option(
    "-o", "--output", required=True, type=options.FILE, metavar="RUN.poolplan", help="The plan file to write."
)
@options.force
@options.as_json
def plan(output: Path, design: Path | None, force: bool, as_json: bool, **inputs: Any) -> None:
    """Find the fewest pools, lay them out and validate them."""
    from poolplanner.workflow.planning import make_plan, plan_design

    options.require_new_output(output, design, inputs["sample_list"])
    if [design, inputs["sample_count"], inputs["sample_list"]].count(None) != 2:
        raise InputError("Give exactly one of --samples, --sample-list and --design.")
    previous = _replaced_plan(output, force)
    notes: tuple[str, ...] = ()
    with progress_bar() as progress:
        if design is None:
            samples, notes = _samples(inputs)
            made = make_plan(_settings(inputs), samples, progress)
        else:
            own = read_design(Document.open(design, by_spaces=False), inputs["sheet"])
            own = replace(own, samples=replace(own.samples, plate=inputs["source_plate"]))
            made = plan_design(_settings(inputs | {"max_pool_size": own.largest_pool}), own, progress)
    if (
        output.is_file()
        and (data := read_bytes(output))
        and (previous is None or previous.id != made.id or previous.in_use)
    ):
        with atomic_write(backup := output.with_name(f"{output.name}.bak")) as stream:
            stream.write(data)
        click.echo(f"The file that was at {output} is kept as {backup}.", err=True)
    save(made, output)
    _print_plan(made, [*notes, *plan_warnings(made)], as_json)


@click.command()
@click.argument("plan_file", metavar="[RUN.poolplan]", type=options.FILE, required=False)
@options.samples
@options.settings
@click.option(
    "--save", "keep", is_flag=True, help="Store the comparison and the simulations in the plan file."
)
@options.as_json
def compare(plan_file: Path | None, keep: bool, as_json: bool, **inputs: Any) -> None:
    """Compare the strategies, for a plan or for the inputs of `plan`."""
    from poolplanner.workflow import comparing
    from poolplanner.workflow.simulating import with_study

    if plan_file is not None and any(value is not None for value in inputs.values()):
        raise InputError("Give a plan file or the inputs, not both.")
    if plan_file is None and (keep or [inputs["sample_count"], inputs["sample_list"]].count(None) != 1):
        raise InputError(
            "--save needs a plan file." if keep else "Give a plan file, --samples or --sample-list."
        )
    with progress_bar() as progress:
        chosen = None if plan_file is None else load(plan_file)
        if chosen is None:
            settings = _settings(inputs)
            offer = comparing.compare(settings, _samples(inputs)[0], part(progress, 0, 0.7))
            comparison, chosen = offer.comparison, offer.plans.get(settings.decoder)
        else:
            if chosen.comparison is None:
                chosen = comparing.with_comparison(chosen, part(progress, 0, 0.7))
            assert chosen.comparison is not None
            comparison = chosen.comparison
        if chosen is not None and chosen.study is None and chosen.decodable:
            chosen = with_study(chosen, part(progress, 0.7, 1))
    if keep and chosen is not None and plan_file is not None:
        save(chosen, plan_file)
    _print_comparison(comparison, chosen.study if chosen else None, as_json)


@click.command()
@click.argument("folder", type=options.FILE, default=".")
def example(folder: Path) -> None:
    """Copy the example plan and its results into a folder."""
    plan_file, results = copy_example(folder)
    click.echo(f"Try: poolplanner decode {plan_file} {results}")


def _settings(inputs: dict[str, Any]) -> Settings:
    if inputs["prevalence"] is None:
        raise InputError("Give --prevalence, the expected share of positive samples: 0.01 for 1%.")
    return settings_from(inputs)


def _samples(inputs: dict[str, Any]) -> tuple[Samples, tuple[str, ...]]:
    if inputs["sample_list"] is None:
        return replace(Samples.numbered(inputs["sample_count"]), plate=inputs["source_plate"]), ()
    document = Document.open(inputs["sample_list"], by_spaces=False)
    listed = read_sample_list(document, Selection(inputs["sheet"], inputs["column"]))
    return replace(listed.samples, plate=inputs["source_plate"] or listed.samples.plate), listed.notes


def _replaced_plan(output: Path, force: bool) -> Plan | None:
    previous = None
    with suppress(InputError):
        previous = load(output)
    if previous is not None and previous.in_use and not force:
        raise InputError(
            f"{output} holds plan {previous.id}, which has been exported, pipetted or read. Choose another name, "
            f"or replace it with --force."
        )
    return previous


def _print_plan(made: Plan, warnings: list[str], as_json: bool) -> None:
    if as_json:
        work = effort(made)
        print_json(
            {
                "plan_id": made.id,
                "samples": len(made.samples),
                "pools": len(made.pool_ids),
                "theorem_pools": made.theorem_pools,
                "transfers": work.transfers,
                "strokes": work.strokes,
                "plates": work.plates,
                "pool_size": work.dilution,
                "decoder": made.settings.decoder,
                "readout": made.settings.assay.readout,
                "validated": made.validated,
                "success": success_json(made.validation),
                "warnings": warnings,
            }
        )
        return
    click.echo(f"{plan_sentence(made)}\n{tolerance_sentence(made.settings.goal)}\n")
    theorem = [] if made.theorem_pools is None else [("Pools by the theorem", f"{made.theorem_pools:,}")]
    print_table(
        [
            ("Plan id", made.id),
            *theorem,
            *bench_facts(made),
            *(outcome_facts(made.validation) if made.validation else []),
        ]
    )
    print_warnings(warnings)


def _print_comparison(comparison: Comparison, study: Study | None, as_json: bool) -> None:
    if as_json:
        keys = ("key", "name", "wells", "plates", "transfers", "strokes", "rounds", "cost", "note")
        strategies = [
            {key: getattr(s, key) for key in keys} | {"success": success_json(s.success)}
            for s in comparison.strategies
        ]
        print_json({"strategies": strategies, "verdict": comparison.verdict, **study_json(study)})
        return
    print_table(comparison_rows(comparison))
    click.echo("\n" + "\n".join(comparison_notes(comparison)))
    if study is not None:
        click.echo("\nThe plan, when the lab is not as assumed:")
        print_table(scenario_rows(study))
