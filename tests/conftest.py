import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYTEST_QT_API"] = "pyside6"

try:
    import PySide6.QtWidgets  # noqa: F401

    QT_PROBLEM, pytest_plugins = "", ["pytestqt.plugin"]
except ImportError as error:
    QT_PROBLEM, collect_ignore = str(error), ["gui"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_terminal_summary(terminalreporter):
    if QT_PROBLEM:
        terminalreporter.write_line(
            f"The window's tests were left out, because Qt does not load: {QT_PROBLEM}"
        )


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps preferences, recovery copies and logs out of the user's own folder."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("POOLPLANNER_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared():
    """The folder of public instrument files and wet-lab data, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "instrument-files").is_dir():
        pytest.skip("the folder ../shared with the public data files is absent")
    return folder
