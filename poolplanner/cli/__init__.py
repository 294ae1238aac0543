"""The command line. Commands import the workflow when they run, so that the window starts quickly."""

import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from poolplanner.cli import bench, planning, record, results, simulating
from poolplanner.cli.spelling import SPELT_OUT
from poolplanner.core.errors import InputError
from poolplanner.files.userdata import log_failure
from poolplanner.version import __version__


class _Program(click.Group):
    def parse_args(self, context: click.Context, args: list[str]) -> list[str]:
        names_a_file = (
            args and args[0] not in self.commands and (Path(args[0]).suffix or Path(args[0]).is_file())
        )
        return super().parse_args(context, ["window", *args] if not args or names_a_file else args)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            context.exit(2)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            log = log_failure(error)
            click.echo(
                f"Unexpected error: {error!r}." + (f" The details are in {log}." if log else ""), err=True
            )
            context.exit(1)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="PoolPlanner")
def program() -> None:
    """Plan, pipette and decode pooled assays. With no command, or with a plan file, opens the window."""


@program.command(hidden=True)
@click.argument("plan_file", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
def window(plan_file: Path | None) -> None:
    """Open the window."""
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        raise InputError(
            "There is no display to open the window on. `poolplanner --help` lists the commands."
        )
    try:
        from poolplanner.gui.app import load_x11_plugin, run

        load_x11_plugin()
    except (ImportError, OSError) as error:
        raise InputError(
            f"Qt could not be loaded: {error}. docs/installing.md lists the system libraries that it needs."
        ) from error
    sys.exit(run(plan_file))


for _command in (
    planning.plan,
    planning.compare,
    planning.example,
    bench.export,
    bench.slip,
    bench.retest,
    results.read,
    results.decode,
    record.edit,
    record.undo,
    record.history,
    record.rename,
    simulating.simulate,
    simulating.paper,
):
    program.add_command(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELT_OUT)
    program(prog_name="poolplanner")
