"""Cts that are read as they stand, but that may be no detections."""

from poolplanner.core.readouts.model import NON_DETECT
from poolplanner.files.readers.readings import Reading
from poolplanner.words import counted, listed

# From cycle 40 on, the usual cutoff does the job.
_SHORT_RUNS = range(30, 40)
_LEAST_ALIKE = 3


def doubted_cts(readings: list[Reading]) -> list[str]:
    """Warnings for one plate and target."""
    read = [reading for reading in readings if not reading.flag]
    warnings = []
    if denied := [r.name for r in read if r.entry.called_negative and r.value != NON_DETECT]:
        warnings.append(
            f"{read[0].sheet} gives a Ct for {listed(denied)}, where the instrument found no amplification. The Cts "
            f"were used. Look at the curves, and correct or exclude the wells whose Ct is noise."
        )
    last = max((reading.value for reading in read), default=NON_DETECT)
    alike = sum(reading.value == last for reading in read)
    if last in _SHORT_RUNS and alike >= max(_LEAST_ALIKE, len(read) / 4):
        warnings.append(
            f"{read[0].sheet} has no non-detect, and a Ct of exactly {last:g} in {counted(alike, 'well')}. Some "
            f"instruments write their last cycle where nothing amplified. If so, set the Ct cutoff to {last:g}."
        )
    return warnings
