"""The labware, pipette, droplet or dyes that a worklist is written for."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from poolplanner.gui.forms import FormDialog
from poolplanner.gui.session import Session
from poolplanner.gui.tasks import in_background
from poolplanner.gui.widgets.basics import combo, label, named
from poolplanner.lab.bench.equipment import AUTOMATIC, DROPLETS_NL, labware_choices, pipette_choices
from poolplanner.lab.run.round import Round
from poolplanner.workflow.exporting import FORMATS

_TITLES = {
    "source_labware": "&Samples stand in",
    "pool_labware": "&Pools go into",
    "robot_pipette": "P&ipette",
    "droplet_nl": "&Droplet",
}
_ABOUT_ROBOTS = (
    "Name what is on the deck: a wrong guess can crash a tip or draw air. With named labware, a volume that "
    "cannot work is refused. Your choice is kept for next time."
)
_ABOUT_DYES = "Name each target's reporter dye, or set them in the instrument. They are kept for next time."


def has_choices(round: Round, kind: str) -> bool:
    return any(_choices(round, kind).values()) or bool(_dyed_targets(round, kind))


class EquipmentDialog(FormDialog):
    """It shows the run's own choices or, where it has none, those of the last export of this kind."""

    def __init__(self, parent: QWidget, session: Session, kind: str, then: Callable[[], object]) -> None:
        round = session.round
        assert round is not None
        targets = _dyed_targets(round, kind)
        super().__init__(parent, FORMATS[kind].title, _ABOUT_DYES if targets else _ABOUT_ROBOTS, "Export…")
        self._session, self._preference = session, f"equipment for {kind}"
        equipment, last = (
            round.settings.equipment,
            session.preferences.get(self._preference, dict[str, Any]()),
        )
        self.lists: dict[str, QComboBox] = {}
        for name, choices in _choices(round, kind).items():
            self.lists[name] = box = combo(_TITLES[name].replace("&", ""))
            box.addItem("Not named: guess it", AUTOMATIC)
            for key, title in choices.items():
                box.addItem(title, key)
            known = (box.findData(key) for key in (getattr(equipment, name), last.get(name)))
            box.setCurrentIndex(next((place for place in known if place >= 0), 0))
            self.form.addRow(_TITLES[name], box)
        last_dyes = dict(str(text).rpartition("=")[::2] for text in last.get("dyes", ()))
        self.dyes = {target: named(QLineEdit(placeholderText="such as FAM"), target) for target in targets}
        for target, field in self.dyes.items():
            field.setText(equipment.reporters.get(target) or last_dyes.get(target, ""))
            self.form.addRow(label(target), field)
        self.accepted.connect(then)

    def submit(self) -> None:
        chosen: dict[str, Any] = {name: box.currentData() for name, box in self.lists.items()}
        if self.dyes:
            typed = {target: field.text().strip() for target, field in self.dyes.items()}
            chosen["dyes"] = [f"{target}={dye}" for target, dye in typed.items() if dye] or [AUTOMATIC]
        self._session.act(lambda run: in_background(lambda: run.set_equipment(**chosen)))
        self._session.preferences.set(**{self._preference: chosen})


def _choices(round: Round, kind: str) -> dict[str, dict[Any, str]]:
    """For each field of `Equipment` that is chosen from a list, the titles by value."""
    droplets = dict.fromkeys(filter(None, (*DROPLETS_NL, round.settings.equipment.droplet_nl)))
    lists: dict[str, dict[Any, str]] = {
        "source_labware": labware_choices(round.source_format.size, kind),
        "pool_labware": labware_choices(round.pool_format.size, kind, source=False),
        "robot_pipette": pipette_choices(kind, round.settings.channels),
        "droplet_nl": {size: f"{size:g} nL" for size in droplets},
    }
    return {name: choices for name, choices in lists.items() if choices and name in FORMATS[kind].asks}


def _dyed_targets(round: Round, kind: str) -> tuple[str, ...]:
    return round.settings.panel.targets if "dyes" in FORMATS[kind].asks else ()
