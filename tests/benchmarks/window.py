"""How soon the window is up, and its longest stall while a plan of 100,000 samples goes through every step."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.measuring import finish, report

FIRST_PAINT = """
import os
from poolplanner.cli import main
from poolplanner.gui.widgets.status import StatusBar
StatusBar.paintEvent = lambda *_: os._exit(0)
main()
"""
FILES = """
import sys, numpy, pathlib
from poolplanner.files.planfile import save
from tests.helpers import make
plan = make(100_000, 6400, prevalence=0.001, max_pool_size=64)
save(plan, pathlib.Path(sys.argv[1], "a.poolplan"))
counts = plan.matrix @ (numpy.arange(100_000) % 1000 == 0)
rows = (f"{pool},{count}" for pool, count in zip(plan.pool_ids, counts))
pathlib.Path(sys.argv[1], "a.csv").write_text("\\n".join(["Pool,Value", *rows]))
"""


def start_up(folder):
    """With bytecode, as an installed copy has it. The first start writes that."""
    times, environment = [], os.environ | {"PYTHONPYCACHEPREFIX": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    for _ in range(6):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", FIRST_PAINT], check=True, timeout=60, env=environment)
        times.append(time.perf_counter() - start)
    report("From the command to the first paint, median of 5", sorted(times[1:])[2], "s", most=1.5)


def stalls(folder):
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtTest import QTest

    from poolplanner.gui.app import prepared_application, warm_up
    from poolplanner.gui.exports import export_round
    from poolplanner.gui.guided import GuidedPipetting
    from poolplanner.gui.sources import from_files
    from poolplanner.gui.tasks import in_background
    from poolplanner.gui.window import Window

    application, beats = prepared_application(), []
    window, heart = Window(), QTimer(timerType=Qt.TimerType.PreciseTimer, interval=5)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()
    window.show()

    def measure(name, action):
        beats[:] = [time.perf_counter()]
        action()
        in_background(time.sleep, 0.5)
        while window.session.tasks.is_running():
            in_background(time.sleep, 0.1)
        report(
            f"n=100,000, longest stall: {name}",
            1000 * max(map(float.__sub__, beats[1:], beats)),
            "ms",
            most=200,
        )

    def pipette():
        for _ in range(20):
            QTest.keyClick(window.findChild(GuidedPipetting), " ")
            in_background(time.sleep, 0.1)

    def change_on_disk():
        command = [sys.executable, "-m", "poolplanner", "slip", folder / "a.poolplan", "S5"]
        in_background(subprocess.check_output, command)
        while not session.plan.first.slips:
            in_background(time.sleep, 0.1)

    def plan_anew():
        """The first half minute of it."""
        window.go_to(0)
        window.session.edit_draft(window.session.draft.changed(seed=2))
        window.plan_page.search_button.click()
        in_background(time.sleep, 30)
        session.tasks.cancel()

    def export(kind):
        """The first seconds of it, with the plates redrawn meanwhile."""
        plan = session.plan
        export_round(window, session, kind, folder / kind)
        for pool in range(100):
            window.pipette_page.pools.picked.emit(plan.pool_positions[pool])
            in_background(time.sleep, 0.1)
        session.tasks.cancel()

    browser, session = window.calls_page.browser, window.session
    measure("loading the libraries", lambda: in_background(warm_up))
    measure("opening", lambda: window.documents.open(folder / "a.poolplan"))
    measure("Validate", lambda: window.go_to(1))
    measure("Pipette", lambda: window.go_to(2))
    measure("lighting a pool", lambda: window.pipette_page.pools.picked.emit(session.plan.pool_positions[70]))
    measure("finding a sample", lambda: QTest.keyClicks(window.pipette_page.search, "s9"))
    measure("starting guided pipetting", window.pipette_page.guide_button.click)
    measure("20 steps, saved as they go", pipette)
    measure("leaving it", lambda: window.findChild(GuidedPipetting).accept())
    for kind in ("xlsx", "pdf", "tecan"):
        measure(f"exporting {kind}", lambda kind=kind: export(kind))
    measure("importing", lambda: window.take(from_files([folder / "a.csv"])))
    measure("excluding a well", lambda: session.act(lambda run: run.exclude("P9", "bubble"), "Exclude"))
    measure("undoing it", session.history.undo)
    measure("decoding", lambda: window.go_to(4))
    measure(
        "sorting", lambda: browser.table.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    )
    measure("scrolling to the end", browser.table.scrollToBottom)
    measure("copying every row", lambda: (browser.table.selectAll(), browser.table.copy()))
    measure("searching", lambda: browser.search.setText("S99"))
    measure("planning a retest", browser.retest_action.trigger)
    measure("saving", window.documents.save)
    measure("taking in another program's change", change_on_disk)
    measure("making another plan", plan_anew)
    window.close()
    application.clipboard().clear()


if not os.environ.get("DISPLAY") and sys.platform == "linux":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
with tempfile.TemporaryDirectory() as home:
    os.environ["POOLPLANNER_HOME"] = home
    start_up(Path(home, "bytecode"))
    subprocess.run([sys.executable, "-c", FILES, home], check=True)
    stalls(Path(home))
finish()
