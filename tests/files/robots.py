"""What the tests of worklists share: samples in racks, a stand-in for an Opentrons, and a reader of its log."""

import re
import sys
from dataclasses import dataclass, field
from types import SimpleNamespace
from unittest.mock import patch

from poolplanner.lab.bench.wells import Position, Well, parse_place
from poolplanner.lab.run.samples import Samples


def at(plate, well):
    return Position(plate, parse_place(well))


def planned(round_):
    """Every transfer by the plan's matrix, as source, destination and volume."""
    volume = round_.settings.volumes.aliquot_ul
    links = zip(*round_.matrix.nonzero(), strict=True)
    return sorted((round_.samples.positions[s], round_.pool_positions[pool], volume) for pool, s in links)


def on_plates(names, each):
    positions = [Position(name, Well(number % 8, number // 8)) for name in names for number in range(each)]
    return Samples(Samples.numbered(len(positions)).ids, tuple(positions))


def in_racks(count, size):
    return Samples(Samples.numbered(count).ids, plate=size)


class _Place:
    def __init__(self, labware, name, height=None):
        self.labware, self.name, self.height = labware, name, height

    def top(self, height=0):
        return _Place(self.labware, self.name, height)

    def __str__(self):
        assert self.labware.slot is not None, f"{self.labware.label} is not on the deck"
        return f"{self.name} of {self.labware.label} on slot {self.labware.slot}"


class _Labware:
    def __init__(self, label, slot):
        self.label, self.slot = label, slot

    def __getitem__(self, name):
        return _Place(self, name)


class StandIn:
    """Protocol and pipette in one. It logs in the simulator's words, and is quick enough for whole runs.

    `heights` are those of the dispenses above the rim, where None is at the bottom of the well.
    """

    trash_container = "the trash"

    def __init__(self, path):
        self.log, self.heights, self._labware, self._used, self.script = [], set(), [], 0, {}
        with patch.dict(sys.modules, opentrons=SimpleNamespace(protocol_api=SimpleNamespace(OFF_DECK=None))):
            exec(path.read_text("ascii"), self.script)
        self.script["run"](self)

    def load_labware(self, name, slot, label=None):
        self._labware.append(_Labware(label, None))
        self.move_labware(self._labware[-1], slot)
        return self._labware[-1]

    def move_labware(self, labware, slot):
        assert slot is None or slot not in [other.slot for other in self._labware]
        labware.slot = slot

    def load_instrument(self, name, mount, tip_racks):
        self._pick_ups = len(tip_racks) * (12 if "multi" in name or "8channel" in name else 96)
        return self

    def load_trash_bin(self, slot):
        self.load_labware("trash", slot)

    def configure_for_volume(self, volume):
        self.log.append(f"Configuring for {volume}")

    def comment(self, text):
        self.log.append(text)

    def pause(self, text):
        self.log.append(f"Pausing robot operation: {text}")

    def reset_tipracks(self):
        self._used = 0

    def pick_up_tip(self):
        self._used, self._mixing = self._used + 1, False
        assert self._used <= self._pick_ups
        self.log.append(f"Picking up tip {self._used}")

    def aspirate(self, volume, place):
        self._last = place
        self.log.append(f"Aspirating {volume} uL from {place} at")

    def air_gap(self, volume):
        self.log.append("Air gap")
        self.aspirate(volume, self._last)

    def dispense(self, volume, place):
        self._last = place
        if not self._mixing:
            self.heights.add(place.height)
        self.log.append(f"Dispensing {volume} uL into {place} at")

    def mix(self, times, volume, place):
        self.log.append(f"Mixing {times} times")
        self._mixing = True
        for _ in range(times):
            self.aspirate(volume, place)
            self.dispense(volume, place)

    def blow_out(self, place):
        self.log.append(f"Blowing out at {place}")

    def drop_tip(self):
        self.log.append("Dropping tip")


@dataclass
class Replay:
    """`tips` and `most_in_trash` count single tips, and `fullest` is the most µL that one held."""

    moved: list = field(default_factory=list)
    mixed: set = field(default_factory=set)
    tips: int = 0
    most_in_trash: int = 0
    refills: int = 0
    air_gaps: int = 0
    fullest: float = 0


def replay(log, round_):
    """What a log did to the liquid, with the rules of clean work asserted on the way."""
    done, taken, in_trash, channels = Replay(), set(), 0, round_.settings.channels
    samples, pools = set(round_.samples.positions), set(round_.pool_positions)

    def under_tips(top, plate):
        rows = (top.well.row + tip * plate.rows // 8 for tip in range(channels))
        return [Position(top.plate, Well(row, top.well.column)) for row in rows]

    for previous, line in zip(["", *log], log, strict=False):
        liquid = re.match(
            r"(Aspirating|Dispensing) ([\d.]+) uL (?:from|into) (\w+) of (.*) on slot \w+ at", line
        )
        if line.startswith("Pausing"):
            in_trash = 0 if "the trash" in line else in_trash
            if "Refill" in line:
                taken, done.refills = set(), done.refills + 1
        elif line.startswith("Picking up tip"):
            assert line not in taken
            taken.add(line)
            done.tips += channels
            source, mixing, held, air = None, None, 0.0, 0.0
        elif line.startswith("Mixing"):
            assert abs(held + air) < 1e-6, "a tip mixes with a sample still in it"
            mixing = set()
        elif line.startswith("Dropping tip"):
            assert previous.startswith("Blowing out")
            assert abs(held) < 1e-6 or "trash" in previous.lower(), "the excess goes into a well"
            in_trash += channels
            done.most_in_trash = max(done.most_in_trash, in_trash)
        elif liquid:
            volume, place = float(liquid[2]), at(liquid[4], liquid[3])
            if mixing is not None:
                mixing.add(place)
                assert len(mixing) == 1, "a tip goes from pool to pool"
                done.mixed.update(pools.intersection(under_tips(place, round_.pool_format)))
            elif previous.startswith("Air gap"):
                air, done.air_gaps = volume, done.air_gaps + 1
            elif liquid[1] == "Aspirating":
                assert source is None, "a used tip goes back to a sample"
                source, held = place, volume
            else:
                volume, air = round(volume - air, 6), 0.0
                held -= volume
                assert held > -1e-6 and place not in done.mixed
                pairs = zip(
                    under_tips(source, round_.source_format),
                    under_tips(place, round_.pool_format),
                    strict=True,
                )
                done.moved += [(*pair, volume) for pair in pairs if pair[0] in samples]
            done.fullest = max(done.fullest, held + air)
    done.moved.sort()
    return done
