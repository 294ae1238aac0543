"""Photograph the window going through the example: `python docs/make_screenshots.py [FOLDER [WIDTH HEIGHT]]`.

On a machine without a screen, put `xvfb-run -s "-screen 0 1920x1080x24"` in front.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from poolplanner.files.csvfile import write_csv
from poolplanner.gui.app import prepared_application
from poolplanner.gui.guided import GuidedPipetting
from poolplanner.gui.pages.page import CALLS, PIPETTE, RESULTS, VALIDATE
from poolplanner.gui.repeating import RepeatDialog
from poolplanner.gui.sources import from_files
from poolplanner.gui.tasks import in_background
from poolplanner.gui.theme import apply_theme
from poolplanner.gui.window import Window
from poolplanner.workflow.example import copy_example
from poolplanner.workflow.run import Run


def scan_file(folder: Path) -> Path:
    """Invented tubes in four racks, the last of them not full."""
    places = [
        (rack, f"{row}{column}") for rack in range(1, 5) for column in range(1, 13) for row in "ABCDEFGH"
    ]
    rows = [
        (f"Rack {rack}", well, f"T{number:05}") for number, (rack, well) in enumerate(places[:371], 20417)
    ]
    write_csv(folder / "scan.csv", [("Rack", "Well", "Sample"), *rows])
    return folder / "scan.csv"


def photograph(folder: Path, size: tuple[int, int], scratch: Path) -> None:
    window = Window()
    session = window.session

    def settle() -> None:
        in_background(time.sleep, 0.2)
        while session.tasks.is_running():
            in_background(time.sleep, 0.2)
        in_background(time.sleep, 0.3)

    def shoot(widget: QWidget, name: str) -> None:
        settle()
        widget.grab().save(str(folder / f"{name}.png"))

    window.resize(*size)
    window.show()
    window.documents.open_example()
    settle()
    window.plan_page.search_button.click()
    shoot(window, "plan")
    for step, name in ((VALIDATE, "validate"), (PIPETTE, "pipette"), (RESULTS, "results"), (CALLS, "calls")):
        window.go_to(step)
        settle()
        if step == PIPETTE:
            window.pipette_page.sources.picked.emit(session.plan.samples.positions[41])
        shoot(window, name)

    example = Run.open(copy_example(scratch)[0])
    routine = RepeatDialog(window, session, window.documents, example)
    routine.resize(980, 420)
    routine.open()
    routine.view.read(from_files([scan_file(scratch)])[0])
    shoot(routine, "routine")
    routine.start_button.click()
    settle()

    apply_theme("dark")
    window.go_to(PIPETTE)
    settle()
    window.pipette_page.guide_button.click()
    guide = window.findChild(GuidedPipetting)
    guide.showNormal()
    guide.resize(*size)
    for _ in range(120):
        QTest.keyClick(guide, " ")
    shoot(guide, "guided")
    guide.accept()
    session.begin(session.draft)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["POOLPLANNER_HOME"] = home
        application = prepared_application()
        apply_theme("light")
        folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images"
        photograph(
            folder, (int(sys.argv[2]), int(sys.argv[3])) if len(sys.argv) > 3 else (1366, 720), Path(home)
        )
