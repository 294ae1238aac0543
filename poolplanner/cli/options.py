"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from poolplanner.core.assay import DECODERS, READOUTS
from poolplanner.core.errors import InputError
from poolplanner.lab.bench.tips import TIPS
from poolplanner.lab.run.settings import STRATEGIES

_Decorator = Callable[[Any], Any]

FILE = click.Path(path_type=Path, readable=False)


def _all_of(*decorators: _Decorator) -> _Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _pools(context: click.Context, parameter: click.Parameter, text: str | None) -> str | int | None:
    return int(text) if text is not None and text.removeprefix("-").isdecimal() else text


def _number(*names: str, help: str, kind: type = float) -> _Decorator:
    return click.option(*names, type=kind, metavar="N" if kind is int else "X", help=help)


plan_file = click.argument("plan_file", metavar="RUN.poolplan", type=FILE)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
force = click.option("--force", is_flag=True, help="Replace work that is already there.")
decoder = click.option("--decoder", type=click.Choice(DECODERS), help="Default: bayes, or that of the plan.")
paper = click.option(
    "--paper", type=click.Choice(["a4", "letter"], case_sensitive=False), default="a4", help="For a PDF."
)
which_round = _all_of(
    _number("--round", kind=int, help="Of this round, from 1."),
    click.option("--retest", is_flag=True, help="Of the latest round after the first."),
)
identity = _all_of(
    click.option(
        "--name", help="The run's name. It is printed on everything, and makes its controls its own."
    ),
    click.option("--operator", help="Who does the run."),
    click.option("--date", metavar="YYYY-MM-DD", help="The run's date. Default: the day it is planned."),
    click.option("--notes", help="Free text, such as the kit lot and the instrument."),
)

reading_scale = _all_of(
    _number("--ct-cutoff", help="Cts from this one up are non-detects. Default: 40."),
    _number("--signal-blank", help="The signal of a well with no positive. Default: from the controls."),
    _number("--signal-unit", help="The signal that one positive adds. Default: from the controls."),
)

selection = _all_of(
    click.option("--sheet", help="The sheet to read."),
    click.option("--column", help="The heading of the column with the values."),
    click.option("--target", help="The target, dye or read."),
    click.option("--block", metavar="N", help="Which of several blocks of readings, from 1."),
    click.option(
        "--well-order", type=click.Choice(["row", "column", "rotor"]), help="For wells given by number alone."
    ),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="For numbers such as 1,234."),
)

samples = _all_of(
    _number("--samples", kind=int, help="The number of samples, n. They are named S1, S2, …"),
    click.option(
        "--sample-list", type=FILE, help="Sample ids in Excel or CSV: a list, or plate-shaped grids."
    ),
    click.option("--sheet", help="The sheet of the sample list or the design."),
    click.option("--column", help="The heading of the column with the sample ids."),
    _number(
        "--source-plate",
        kind=int,
        help="Wells of a source plate, or a rack's 6, 10, 15 or 24 tubes. Default: from the list, else as --plate.",
    ),
)

equipment = _all_of(
    click.option(
        "--source-labware", metavar="NAME", help="What the samples stand in, on a robot. Default: guessed."
    ),
    click.option("--pool-labware", metavar="NAME", help="What the pools are made in. Default: guessed."),
    click.option(
        "--robot-pipette", metavar="NAME", help="An Opentrons pipette's load name. Default: by volume."
    ),
    _number("--droplet-nl", help="An Echo's droplet. Default: 2.5."),
    click.option(
        "--dye",
        "dyes",
        multiple=True,
        metavar="TARGET=DYE",
        help="A target's dye, for a set-up sheet. Repeatable.",
    ),
)

settings = _all_of(
    _number("--prevalence", help="The expected share of positive samples, p: 0.01 for 1%."),
    _number("--epsilon", help="ε: a run succeeds with at most 2ε wrong calls per positive. Default: 0.1."),
    _number("--delta", help="δ: the accepted share of failed runs. Default: 0.05."),
    _number("--sensitivity", help="S11, per aliquot. Default: 0.95 for count and signal, else 1."),
    _number("--false-positive", help="S01, per aliquot. Default: 0."),
    _number("--max-pool-size", kind=int, help="The most samples in a pool, Γ. Default: 32."),
    click.option("--pools", callback=_pools, metavar="validated|theorem|N", help="Default: validated."),
    click.option(
        "--strategy", type=click.Choice(STRATEGIES), help="How samples are pooled. Default: regular."
    ),
    _number(
        "--rounds", kind=int, help="1, or 2 to plan with a retest. Default: 1, but 2 for Dorfman and grid."
    ),
    _number("--max-minutes", help="The longest that pipetting the first round may take."),
    click.option("--tips", type=click.Choice(TIPS), help="When a tip is changed. Default: per-transfer."),
    decoder,
    click.option("--readout", type=click.Choice(READOUTS), help="Default: count."),
    _number(
        "--plate",
        kind=int,
        help="A pool plate of 96, 384 or 1536 wells, or a rotor of 36, 48, 72 or 100 tubes. Default: 96.",
    ),
    _number("--channels", kind=int, help="Channels of the pipette: 1 or 8. Default: 1."),
    click.option(
        "--controls/--no-controls", default=None, help="Control wells on every plate. Default: with."
    ),
    click.option(
        "--control-well",
        multiple=True,
        metavar="WELL",
        help="Pin the controls, for a fixed instrument template: negative, positive, negative, positive, standards.",
    ),
    _number("--seed", kind=int, help="The same seed gives the same plan. Default: 1."),
    _number("--aliquot-ul", help="µL per transfer. Default: 10, or what lets the largest pool fit its well."),
    _number("--available-ul", help="µL of each sample. Default: plenty."),
    _number("--dead-ul", help="µL that stay in a source well. Default: by plate."),
    _number("--capacity-ul", help="µL that a pool well holds. Default: by plate."),
    _number("--pipette-min-ul", help="The pipette's least volume. Default: by aliquot."),
    _number("--pipette-max-ul", help="The pipette's largest volume. Default: by aliquot."),
    equipment,
    reading_scale,
    _number("--signal-noise", help="Standard deviation of a signal, in counts. Default: 0.2."),
    _number("--signal-spread", help="Standard deviation of ln(a positive's strength). Default: 0."),
    click.option("--ct-history", type=FILE, help="A column Ct of past positives' own Cts."),
    _number("--ct-limit", help="The well Ct that is detected 95% of the time. Default: 37."),
    _number("--efficiency", help="The PCR efficiency; 1 is perfect doubling. Default: 1."),
    click.option(
        "--analyte",
        multiple=True,
        metavar="NAME[=TARGET,TARGET]",
        help="Something to call, from any of its targets. Repeat it for a panel.",
    ),
    click.option("--internal-control", metavar="TARGET", help="A target that every pool must show."),
    _number("--ct-low", help="Own Ct of the strongest positives. Default: 16."),
    _number("--ct-high", help="Own Ct of the weakest positives. Default: 32."),
    _number("--ct-noise", help="Standard deviation of a Ct. Default: 0.3."),
    _number("--dropout", help="Share of Ct or yes/no wells that fail. Default: 0.01."),
    _number("--contamination", help="Share of Ct or yes/no wells with stray target. Default: 0.01."),
    _number("--price-well", help="The price of assaying one well."),
    _number("--price-tip", help="The price of one tip."),
    _number("--price-plate", help="The price of one plate."),
)


def require_new_output(output: Path | None, *inputs: Path | None) -> None:
    """Refuse to write over a file that the command reads."""
    if output is not None and any(path is not None and path.resolve() == output.resolve() for path in inputs):
        raise InputError(f"{output} is an input of this command, and would be lost. Give -o another name.")
