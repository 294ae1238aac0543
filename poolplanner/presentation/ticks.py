"""Round numbers for a logarithmic axis of pools."""

_STEPS = ((10, 12, 15, 20, 25, 30, 40, 50, 60, 80), (10, 15, 20, 30, 50, 70), (10, 20, 50), (10,))


def log_ticks(low: float, high: float, most: int) -> list[int]:
    """The finest round values from `low` to `high` of which there are no more than `most`."""
    for steps in _STEPS:
        values = sorted({step * 10**power // 10 for power in range(8) for step in steps})
        ticks = [value for value in values if low <= value <= high]
        if len(ticks) <= most:
            break
    return ticks or [round((low * high) ** 0.5)]
