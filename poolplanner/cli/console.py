"""What the commands print."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from poolplanner.core.outcome import Outcome, Study
from poolplanner.core.progress import Progress, silent
from poolplanner.lab.run.round import Round


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr, if a person is watching it."""
    if not sys.stderr.isatty():
        yield silent
        return
    from tqdm import tqdm

    with tqdm(total=1.0, leave=False, delay=0.3, bar_format="{percentage:3.0f}% |{bar:30}| {desc}") as bar:

        def show(fraction: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(max(0.0, min(fraction, 0.999) - bar.n))

        yield show


def print_json(content: dict[str, object]) -> None:
    click.echo(json.dumps(content, allow_nan=False))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        click.echo(
            "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        )


def controls_json(round: Round) -> list[dict[str, object]]:
    return [
        {
            "id": c.id,
            "plate": c.position.plate,
            "well": str(c.position.well),
            "kind": c.kind,
            "level": c.level,
        }
        for c in round.controls
    ]


def success_json(outcome: Outcome | None) -> dict[str, object] | None:
    if outcome is None:
        return None
    keys = (
        *("trials", "rate", "lower", "upper", "confidence", "rate_of_all", "rate_with_positives"),
        *("sensitivity", "specificity", "overlap", "retests", "missed"),
        *("second_rounds", "retest_wells", "mean_wells"),
    )
    return {key: getattr(outcome, key) for key in keys}


def study_json(study: Study | None) -> dict[str, object]:
    return {
        "curve": [
            {"pools": point.pools, "success": success_json(point.outcome)}
            for point in (study.curve if study else ())
        ],
        "scenarios": [
            {
                "label": s.label,
                "prevalence": s.prevalence,
                "sensitivity": s.sensitivity,
                "success": success_json(s.outcome),
            }
            for s in (study.scenarios if study else ())
        ],
    }
