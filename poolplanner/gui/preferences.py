"""What the window remembers between starts."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from poolplanner.core.errors import InputError
from poolplanner.files.atomic import atomic_write
from poolplanner.files.userdata import user_folder

_Value = TypeVar("_Value")
_MOST_RECENT = 8


class Preferences:
    """Read from disk each time, so that two open windows do not undo each other's changes."""

    def __init__(self) -> None:
        self._path = user_folder() / "preferences.json"

    def get(self, name: str, default: _Value) -> _Value:
        value = self._stored().get(name)
        return value if isinstance(value, type(default)) else default

    def set(self, **values: Any) -> None:
        """A preference that cannot be stored is not worth interrupting anyone for."""
        with suppress(OSError, InputError):
            self.store(**values)

    def store(self, **values: Any) -> None:
        """Like `set`, but for what the user asked to keep: a failure is an error."""
        with suppress(OSError):
            self._path.parent.mkdir(parents=True, exist_ok=True)
        content = json.dumps(self._stored() | values, indent=2)
        with atomic_write(self._path) as stream:
            stream.write(content.encode())

    @property
    def recent_files(self) -> list[Path]:
        return [Path(name) for name in self.get("recent", list[str]()) if isinstance(name, str)]

    @property
    def recent_runs(self) -> list[tuple[Path, str]]:
        """Each recent file with its run's name, operator and date, as far as they are known."""
        captions = self.get("captions", dict[str, object]())
        return [(path, str(captions.get(str(path), ""))) for path in self.recent_files]

    def remember_file(self, path: Path, caption: str = "") -> None:
        others = [run for run in self.recent_runs if run[0] != path.absolute()]
        captions = {str(file): text for file, text in [(path.absolute(), caption), *others][:_MOST_RECENT]}
        self.set(recent=list(captions), captions=captions, folder=str(path.absolute().parent))

    def _stored(self) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            if isinstance(content := json.loads(self._path.read_bytes()), dict):
                return content
        return {}
