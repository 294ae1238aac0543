"""The example that ships with the program: a two-round qPCR run of 384 samples, with simulated readings.

Its plan file has the first round read and the retest laid out. A retest that was planned on the user's machine
could come out with other wells than its results file has.
"""

from pathlib import Path

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.reading import read_bytes
from poolplanner.files.resources import resource

EXAMPLE_PLAN = resource("example", "example.poolplan")
EXAMPLE_RESULTS = resource("example", "example-results.csv")
EXAMPLE_RETEST = resource("example", "example-retest.csv")


def copy_example(folder: Path) -> list[Path]:
    """Put the example's files into `folder`, replacing none."""
    copies = {source: folder / source.name for source in (EXAMPLE_PLAN, EXAMPLE_RESULTS, EXAMPLE_RETEST)}
    if taken := [
        copy for source, copy in copies.items() if copy.exists() and read_bytes(copy) != read_bytes(source)
    ]:
        raise InputError(f"{taken[0]} exists already. Move it, or choose another folder.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} could not be made: {error.strerror}.") from error
    for source, copy in copies.items():
        with atomic_write(copy) as stream:
            stream.write(read_bytes(source))
    return list(copies.values())
