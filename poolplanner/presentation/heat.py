"""Readings as a heat map."""

import math

from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.readings import Readings
from poolplanner.lab.run.round import Round


def heat_map(plan: Round, readings: Readings) -> dict[Position, tuple[str, float]]:
    """For each used well, its reading in a few letters and how much target that is, from 0 to 1."""
    assay = plan.reading_assay
    finite = [value for value in readings.values.values() if math.isfinite(value)]
    low, high = min(finite, default=0.0), max(finite, default=1.0)

    def heat(name: str) -> tuple[str, float]:
        value = readings.values.get(name)
        if value is None:
            return ("flag" if name in readings.flagged else "?"), 0.0
        if assay.readout == "binary":
            return ("+", 1.0) if value else ("–", 0.0)
        if assay.readout == "ct":
            if not assay.detects(value):
                return ("–" if math.isinf(value) else f"{value:.1f}"), 0.0
            return f"{value:.1f}", 0.3 + 0.7 * (assay.ct_cutoff - value) / max(assay.ct_cutoff - low, 1)
        floor = low if assay.readout == "signal" else 0.0
        return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}", (value - floor) / (
            (high - floor) or 1
        )

    return {position: heat(name) for position, name in plan.well_ids.items()}
