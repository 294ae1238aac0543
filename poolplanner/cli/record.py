"""`edit`, `undo`, `history` and `rename`."""

from dataclasses import asdict
from pathlib import Path

import click

from poolplanner.cli import options
from poolplanner.cli.console import print_json, print_table
from poolplanner.core.errors import InputError
from poolplanner.lab.run.entries import Import
from poolplanner.lab.run.plan import Plan
from poolplanner.presentation.record import entry_rows, entry_sentence, history_rows
from poolplanner.workflow.run import Run


@click.command()
@options.plan_file
@click.argument("well")
@click.option("--value", help="The reading, as it would stand in a results file.")
@click.option("--exclude", is_flag=True, help="Decode without this well.")
@click.option("--reason", required=True, help="For the report.")
@click.option("--target", help="With a panel: the target. Default for --exclude: all.")
@options.which_round
def edit(
    plan_file: Path,
    well: str,
    value: str | None,
    exclude: bool,
    reason: str,
    target: str | None,
    round: int | None,
    retest: bool,
) -> None:
    """Exclude, correct or type in the reading of a WELL: a pool or control id, B4, or "Pools 2 B4"."""
    if exclude == (value is not None):
        raise InputError("Give either --value or --exclude.")
    with Run.editing(plan_file) as run:
        done = run.set_reading(well, value, reason, target=target, round=run.round_number(round, retest))
    click.echo(done)


@click.command()
@options.plan_file
@click.argument("number", type=int, required=False)
@click.option("--restore", is_flag=True, help="Put one that was undone back in force.")
def undo(plan_file: Path, number: int | None, restore: bool) -> None:
    """Undo an import or an edit: the latest, or the one with this NUMBER in `history`."""
    with Run.editing(plan_file) as run:
        done = run.undo(number, restore=restore)
    click.echo(f"{'Restored' if restore else 'Undone'}: {done}")


@click.command()
@options.plan_file
@options.as_json
def history(plan_file: Path, as_json: bool) -> None:
    """Show what was done when, and every import and edit."""
    plan = Run.open(plan_file).plan
    if as_json:
        events = [asdict(event) for event in plan.history]
        print_json(
            {"plan_id": plan.id, **asdict(plan.identity), "events": events, "entries": _entries_json(plan)}
        )
        return
    click.echo(", ".join(part for part in (f"Plan {plan.id}", plan.identity.caption) if part))
    print_table(history_rows(plan))
    if plan.entries:
        click.echo("\nImports and edits:")
        print_table(entry_rows(plan))


@click.command()
@options.plan_file
@options.identity
def rename(plan_file: Path, **identity: str | None) -> None:
    """Change a run's name, operator, date or notes. Its id and its wells stay."""
    if not (changes := {name: text for name, text in identity.items() if text is not None}):
        raise InputError("Give --name, --operator, --date or --notes.")
    with Run.editing(plan_file) as run:
        run.set_identity(**changes)
    click.echo(f"Plan {run.plan.id}: {run.plan.identity.caption}")


def _entries_json(plan: Plan) -> list[dict[str, object]]:
    return [
        {
            "number": entry.number,
            "round": round.number,
            "time": entry.time,
            "what": entry_sentence(round, entry),
            "undone": entry.undone,
            "files": [asdict(source) for source in entry.sources] if isinstance(entry, Import) else [],
        }
        for round, entry in plan.entries
    ]
