"""Readings as a heat map."""

import math

from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.entries import ONLY_TARGET
from poolplanner.lab.run.panel import target_key
from poolplanner.lab.run.readings import EXCLUDED, Readings
from poolplanner.lab.run.round import Round


def heat_map(round: Round, readings: Readings) -> dict[Position, tuple[str, float]]:
    """For each used well, its reading in a few letters and how much target that is, from 0 to 1."""
    assay = round.reading_assay
    values = assay.model.cleaned(assay, readings.of(readings.values)).tolist()
    finite = [value for value in values if math.isfinite(value)]
    low, high = min(finite, default=0.0), max(finite, default=1.0)

    def heat(name: str) -> tuple[str, float]:
        if name in readings.values:
            return assay.model.heat(assay, readings.values[name], low, high)
        if name in readings.flagged:
            return ("excl." if readings.flagged[name] == EXCLUDED else "flag"), 0.0
        return "?", 0.0

    return {position: heat(name) for position, name in round.well_ids.items()}


def target_titles(round: Round) -> dict[str, str]:
    """What to call each of the round's `readings_by_target`, as in "N1 (SARS-CoV-2)"."""
    panel, titles = round.settings.panel, {}
    for target in round.targets:
        key = target_key(target)
        finds = [a.name for a in panel.analytes if key in map(target_key, a.targets)]
        if target == ONLY_TARGET:
            titles[target] = (
                ", ".join(dict.fromkeys(e.target for e in round.imports if e.target)) or "Reading"
            )
        elif not finds:
            titles[target] = f"{target} (internal control)"
        else:
            titles[target] = (
                target if list(map(target_key, finds)) == [key] else f"{target} ({', '.join(finds)})"
            )
    return titles
