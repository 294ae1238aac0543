"""The largest inputs accepted. Anything past them is refused before work starts."""

from poolplanner.core.errors import InputError

MAX_SAMPLES = 250_000
MAX_POOLS = 250_000
MAX_TRANSFERS = 5_000_000
MAX_TRIALS = 10_000_000
MAX_ID_LENGTH = 200
MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_CELLS = 20_000_000


def require_within(count: int, limit: int, things: str, *, field: str = "") -> None:
    """Refuse more than `limit` of `things`."""
    if count > limit:
        raise InputError(
            f"{count:,} {things} are more than the limit of {limit:,}. Split the work into smaller runs.",
            field=field,
        )
