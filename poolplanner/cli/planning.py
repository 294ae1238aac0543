"""`plan`, `compare` and `example`."""

from pathlib import Path
from typing import Any

import click

from poolplanner.cli import options
from poolplanner.cli.console import (
    controls_json,
    print_json,
    print_table,
    print_warnings,
    progress_bar,
    study_json,
    success_json,
)
from poolplanner.core.assay import Goal
from poolplanner.core.errors import InputError
from poolplanner.core.outcome import Study
from poolplanner.core.progress import part
from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.offer import key_of, mean_wells
from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.strategy import Comparison
from poolplanner.presentation.briefing import round_remarks
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.listings import comparison_notes, comparison_rows, scenario_rows
from poolplanner.presentation.strategies import recommendation
from poolplanner.presentation.wording import bench_facts, outcome_facts, plan_sentence, tolerance_sentence
from poolplanner.workflow.creating import Request
from poolplanner.workflow.example import copy_example
from poolplanner.workflow.run import Run
from poolplanner.workflow.runfile import replaced_data


@click.command()
@options.samples
@click.option("--design", type=options.FILE, help="A 0/1 layout of your own, in CSV or Excel.")
@click.option(
    "--like",
    type=options.FILE,
    metavar="RUN.poolplan",
    help="Take that plan's inputs, layout and validation.",
)
@options.identity
@options.settings
@click.option(
    "-o", "--output", required=True, type=options.FILE, metavar="RUN.poolplan", help="The plan file to write."
)
@options.force
@options.as_json
def plan(output: Path, force: bool, as_json: bool, **inputs: Any) -> None:
    """Find the fewest pools, lay them out and validate them."""
    options.require_new_output(
        output, *(inputs[name] for name in ("design", "sample_list", "like", "ct_history"))
    )
    if output.is_file():
        replaced_data(output, None, force)  # Better refused before the search than after it.
    with progress_bar() as progress:
        run = Run.create(progress=progress, **inputs)
    if backup := run.save(output, force=force):
        click.echo(f"The file that was at {output} is kept as {backup}.", err=True)
    _print_plan(run.plan, [*run.notes, *plan_warnings(run.plan)], as_json)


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

    if plan_file is not None and any(value not in (None, ()) for value in inputs.values()):
        raise InputError("Give a plan file or the inputs, not both.")
    if plan_file is None and (keep or [inputs["samples"], inputs["sample_list"]].count(None) != 1):
        raise InputError(
            "--save needs a plan file." if keep else "Give a plan file, --samples or --sample-list."
        )
    with progress_bar() as progress:
        run = None if plan_file is None else Run.open(plan_file)
        chosen = None if run is None else run.plan
        if chosen is None:
            request = Request.of(inputs)
            settings = request.settings()
            offer = comparing.compare(settings, request.samples(), part(progress, 0, 0.7))
            comparison, goal = offer.comparison, settings.goal
            chosen = offer.plans.get(key_of(settings), offer.plans.get(settings.decoder))
        else:
            if chosen.comparison is None:
                chosen = comparing.with_comparison(chosen, part(progress, 0, 0.7))
            assert chosen.comparison is not None
            comparison, goal = chosen.comparison, chosen.settings.goal
        if chosen is not None and chosen.study is None and chosen.decodable:
            chosen = with_study(chosen, part(progress, 0.7, 1))
    if keep and chosen is not None and run is not None:
        run.keep_evidence(chosen)
        run.save()
    _print_comparison(comparison, goal, chosen.study if chosen else None, as_json)


@click.command()
@click.argument("folder", type=options.FILE, default=".")
def example(folder: Path) -> None:
    """Copy the example plan and its results into a folder."""
    plan_file, results, retest = copy_example(folder)
    click.echo(f"Try: poolplanner decode {plan_file} {results}")
    click.echo(f"Then, for its second round: poolplanner decode {plan_file} {retest}")


def _print_plan(made: Plan, warnings: list[str], as_json: bool) -> None:
    if as_json:
        work = effort(made.first)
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
                "strategy": made.settings.strategy,
                "rounds": made.settings.rounds,
                "mean_wells": mean_wells(made),
                "tips": work.tips,
                "minutes": work.minutes,
                "controls": controls_json(made.first),
                "success": success_json(made.validation),
                "warnings": warnings,
            }
        )
        return
    lead = [plan_sentence(made), tolerance_sentence(made.settings.goal), *round_remarks(made, made.first)]
    click.echo("\n".join(lead) + "\n")
    theorem = [] if made.theorem_pools is None else [("Pools by the theorem", f"{made.theorem_pools:,}")]
    print_table(
        [
            ("Plan id", made.id),
            *theorem,
            *bench_facts(made.first),
            *(outcome_facts(made.validation) if made.validation else []),
        ]
    )
    print_warnings(warnings)


def _print_comparison(comparison: Comparison, goal: Goal, study: Study | None, as_json: bool) -> None:
    if as_json:
        keys: tuple[str, ...] = (
            "key",
            "name",
            "wells",
            "plates",
            "transfers",
            "strokes",
            "rounds",
            "cost",
            "note",
        )
        keys += ("first_wells", "mean_wells", "second_rounds", "minutes", "tips")
        strategies = [
            {key: getattr(s, key) for key in keys} | {"success": success_json(s.success)}
            # Scripts may count on the places of the others.
            for s in sorted(comparison.strategies, key=lambda s: s.key in ("grid", "two_rounds"))
        ]
        result = {"verdict": comparison.verdict, "recommended": comparison.recommended}
        print_json({"strategies": strategies, **result, **study_json(study)})
        return
    if comparison.recommended:
        click.echo(recommendation(comparison, goal) + "\n")
    print_table(comparison_rows(comparison))
    click.echo("\n" + "\n".join(comparison_notes(comparison)))
    if study is not None:
        click.echo("\nThe plan, when the lab is not as assumed:")
        print_table(scenario_rows(study))
