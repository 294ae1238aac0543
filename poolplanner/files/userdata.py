"""Where the program keeps its own files: settings, recovery copies and the log."""

import datetime
import os
import platform
import traceback
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

from poolplanner.version import __version__

_LONGEST_LOG = 1_000_000


def user_folder() -> Path:
    """POOLPLANNER_HOME, or the system's usual place. It need not exist yet."""
    return Path(os.environ.get("POOLPLANNER_HOME") or user_data_path("PoolPlanner", appauthor=False))


def log_failure(error: BaseException) -> Path | None:
    """Add an unexpected error to the log; where that is, or None if it could not be written."""
    path = user_folder() / "errors.log"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LONGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            now = datetime.datetime.now().isoformat(" ", "seconds")
            log.write(f"\n{now}, PoolPlanner {__version__}, {platform.platform()}\n")
            log.writelines(traceback.format_exception(error))
        return path
    return None
