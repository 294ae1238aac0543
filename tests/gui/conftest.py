import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from poolplanner.gui.app import Application, prepared_application
from poolplanner.workflow.warming import compile_kernels
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def qapp_cls():
    return Application


@pytest.fixture(scope="session")
def application(qapp):
    compile_kernels()
    return prepared_application()


@pytest.fixture
def launch(application, qtbot, monkeypatch):
    """Opens windows, and afterwards checks that they leave no thread and no window behind."""
    drivers, before = [], set(threading.enumerate())

    def launch():
        drivers.append(Driver(qtbot, monkeypatch))
        return drivers[-1]

    yield launch
    for driver in drivers:
        driver.dispose()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert set(threading.enumerate()) <= before
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def user(launch):
    return launch()
