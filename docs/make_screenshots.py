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

from poolplanner.gui.app import prepared_application
from poolplanner.gui.guided import GuidedPipetting
from poolplanner.gui.tasks import in_background
from poolplanner.gui.theme import apply_theme
from poolplanner.gui.window import Window


def photograph(folder: Path, size: tuple[int, int]) -> None:
    window = Window()

    def settle() -> None:
        in_background(time.sleep, 0.2)
        while window.session.tasks.is_running():
            in_background(time.sleep, 0.2)
        in_background(time.sleep, 0.3)

    def shoot(widget: QWidget, name: str) -> None:
        widget.resize(*size)
        settle()
        widget.grab().save(str(folder / f"{name}.png"))

    window.show()
    window.documents.open_example()
    settle()
    for step, name in enumerate(("plan", "validate", "pipette", "results", "calls")):
        window.go_to(step)
        if name == "pipette":
            window.pipette_page.sources.picked.emit(window.session.plan.samples.positions[41])
        shoot(window, name)
    apply_theme("dark")
    window.go_to(2)
    window.pipette_page.guide_button.click()
    guide = window.findChild(GuidedPipetting)
    guide.showNormal()
    for _ in range(120):
        QTest.keyClick(guide, " ")
    shoot(guide, "guided")
    guide.accept()
    window.session.begin(window.session.draft)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["POOLPLANNER_HOME"] = home
        application = prepared_application()
        apply_theme("light")
        folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images"
        photograph(folder, (int(sys.argv[2]), int(sys.argv[3])) if len(sys.argv) > 3 else (1366, 720))
