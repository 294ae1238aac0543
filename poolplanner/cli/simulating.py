"""`simulate` and `paper`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click

from poolplanner.cli import options
from poolplanner.cli.console import print_json, print_table, progress_bar, study_json, success_json
from poolplanner.core.assay import Decoder
from poolplanner.core.designs.kinds import DESIGN_KINDS
from poolplanner.core.errors import InputError
from poolplanner.core.progress import part
from poolplanner.presentation.listings import scenario_rows
from poolplanner.presentation.wording import outcome_facts, tolerance_sentence
from poolplanner.words import measured
from poolplanner.workflow.run import Run


@click.command()
@options.plan_file
@click.option("--trials", type=int, default=2000, show_default=True, help="The number of simulated runs.")
@click.option("--seed", type=int, help="Default: that of the plan.")
@options.decoder
@click.option("--positives", type=int, help="Exactly this many positives in every run.")
@click.option(
    "--design-kind", type=click.Choice(DESIGN_KINDS), help="One of the paper's designs, of the plan's size."
)
@click.option("--curve", is_flag=True, help="Add success against pools, and in labs that are not as assumed.")
@options.as_json
def simulate(
    plan_file: Path, trials: int, decoder: Decoder | None, curve: bool, as_json: bool, **how: Any
) -> None:
    """Simulate a plan on fresh random numbers."""
    from poolplanner.workflow import simulating

    if curve and (how["positives"] is not None or how["design_kind"]):
        raise InputError(
            "--curve simulates the plan as it is, so it does not go with --positives or --design-kind."
        )
    plan, study = Run.open(plan_file).plan, None
    with progress_bar() as progress:
        outcome = simulating.simulate(
            plan, trials, decoder=decoder, progress=part(progress, 0, 0.2 if curve else 1), **how
        )
        if curve:
            decoded = plan.with_settings(decoder=decoder or plan.settings.decoder)
            study = simulating.with_study(replace(decoded, validation=outcome), part(progress, 0.2, 1)).study
    if as_json:
        print_json({**(success_json(outcome) or {}), **(study_json(study) if curve else {})})
        return
    click.echo(tolerance_sentence(plan.settings.goal))
    print_table(outcome_facts(outcome))
    if study is not None:
        points = [
            [f"{point.pools:,}", measured(point.outcome.rate), measured(point.outcome.lower)]
            for point in study.curve
        ]
        for table in ([["Pools", "Success", "Lower bound"], *points], scenario_rows(study)):
            click.echo()
            print_table(table)


@click.command()
@click.option(
    "-o", "--output", required=True, type=options.FILE, metavar="FIGURE.pdf", help="The figure to write."
)
@click.option(
    "--pool-size", "pool_sizes", type=int, multiple=True, default=(50, 500), help="Γ. Default: 50 and 500."
)
@click.option("--trials", type=int, default=400, show_default=True, help="Runs for each point.")
@click.option("--seed", type=int, default=1, show_default=True)
@options.as_json
def paper(output: Path, pool_sizes: tuple[int, ...], trials: int, seed: int, as_json: bool) -> None:
    """Rerun the paper's experiment and draw it."""
    from poolplanner.core.paper_experiment import run_paper_experiment
    from poolplanner.files.pdf.paper_figure import write_paper_figure

    if output.suffix.lower() != ".pdf":
        raise InputError(f"The figure is a PDF, so its name must end in .pdf, unlike {output.name}.")
    with progress_bar() as progress:
        results = {
            size: run_paper_experiment(
                size, trials, seed, part(progress, i / len(pool_sizes), (i + 1) / len(pool_sizes))
            )
            for i, size in enumerate(pool_sizes)
        }
    write_paper_figure(results, trials, output)
    if as_json:
        print_json(
            {
                "points": [
                    {"pool_size": size, **asdict(point)}
                    for size, points in results.items()
                    for point in points
                ]
            }
        )
    else:
        click.echo(f"Wrote {output}.")
