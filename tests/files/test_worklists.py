import csv
import json
import os
import re
import subprocess
from pathlib import Path

import dioscuri
import pytest

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.wells import Position, Well, parse_well
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.transfers import transfers
from poolplanner.workflow.exporting import export_plan
from tests.helpers import awkward_plan, make


def planned(plan):
    volume = plan.settings.volumes.aliquot_ul
    return sorted(
        (plan.samples.positions[sample], plan.pool_positions[pool], volume)
        for sample, pool in transfers(plan)
    )


def at(plate, well):
    return Position(plate, parse_well(well))


def rows_of(plan, path, kind):
    export_plan(plan, path, kind)
    return list(csv.reader(path.read_text("utf-8").splitlines()))


def racks(names, per_rack):
    positions = [
        Position(name, Well(number % 8, number // 8)) for name in names for number in range(per_rack)
    ]
    return Samples(Samples.numbered(len(positions)).ids, tuple(positions))


def test_transfers(tmp_path):
    plan = awkward_plan()
    header, *rows = rows_of(plan, tmp_path / "a.csv", "transfers")
    assert ",".join(header) == "sample,source_plate,source_well,pool,pool_plate,pool_well,volume_ul"
    assert sorted((at(*row[1:3]), at(*row[4:6]), float(row[6])) for row in rows) == planned(plan)
    assert [(plan.sample_ids.index(row[0]), plan.pool_ids.index(row[3])) for row in rows] == list(
        transfers(plan)
    )


def test_echo(tmp_path):
    plan = make(500, 120, plate=384, aliquot_ul=0.1)
    header, *rows = rows_of(plan, tmp_path / "a.csv", "echo")
    assert (
        ",".join(header)
        == "Source Plate Name,Source Well,Destination Plate Name,Destination Well,Transfer Volume"
    )
    assert (rows[0][1], rows[0][4]) == ("A1", "100")
    assert sorted((at(*row[:2]), at(*row[2:4]), float(row[4]) / 1000) for row in rows) == planned(plan)


@pytest.mark.parametrize("plate", [96, 384])
def test_tecan_as_dioscuri_reads_it(tmp_path, plate):
    plan = make(200, 110, plate=plate, aliquot_ul=2.5)
    export_plan(plan, tmp_path / "a.gwl", "tecan")
    data, records = (tmp_path / "a.gwl").read_bytes(), dioscuri.read_gwl(str(tmp_path / "a.gwl")).records
    assert data.count(b"\n") == data.count(b"\r\n") and data.startswith(b"A;Source 1;;;1;;2.5;;;;\r\n")
    assert [record.type_character for record in records] == ["A", "D", "W"] * plan.layout.transfer_count

    def place(record):
        return Position(
            record.rack_label, Well(*reversed(divmod(int(record.position) - 1, plan.pool_format.rows)))
        )

    assert sorted(
        (place(a), place(d), float(d.volume)) for a, d in zip(records[::3], records[1::3], strict=True)
    ) == planned(plan)


def test_tecan_renames_plates_that_it_cannot_label(tmp_path):
    warnings = export_plan(
        make(racks(["a;b", "Source 1", "α", "x" * 33, "Pools 1", "Büro"], 4), 12), tmp_path / "a.gwl", "tecan"
    )
    labels = [
        line.split(";")[1]
        for line in (tmp_path / "a.gwl").read_text("latin-1").splitlines()
        if line[0] == "A"
    ]
    assert list(dict.fromkeys(labels)) == ["Source 2", "Source 1", "Source 3", "Source 4", "Source 5", "Büro"]
    assert len(warnings) == 4


@pytest.mark.parametrize(
    ("kind", "inputs", "message"),
    [
        ("echo", {"aliquot_ul": 0.101}, "40.4 droplets of 2.5 nL"),
        ("tecan", {"aliquot_ul": 0.125}, "cannot hold 0.125 µL"),
        ("opentrons-ot2", {"aliquot_ul": 0.5}, "outside the range of the OT-2's pipettes"),
        ("opentrons-flex", {"plate": 1536, "aliquot_ul": 1}, "no standard plate of 1536 wells"),
        (
            "opentrons-ot2",
            {"plate": 384, "capacity_ul": 240},
            "B1 needs 16 × 10 µL = 160 µL, but .* holds 112 µL",
        ),
    ],
)
def test_what_a_robot_cannot_do_is_refused(tmp_path, kind, inputs, message):
    with pytest.raises(InputError, match=message):
        export_plan(make(**inputs), tmp_path / "a", kind)
    assert not list(tmp_path.iterdir())


def replay(log, plan):
    """What the simulator's log moved, following the pauses as an operator would."""
    moved, deck, tips, held = [], {}, set(), None
    for line in log:
        if swap := re.fullmatch(r"Pausing robot operation: Swap plates: (.*)\.", line):
            deck |= {slot: name for name, slot in re.findall(r"put (.*?) in slot (\w+)", swap[1])}
        elif "Refill" in line:
            tips.clear()
        elif line.startswith("Picking up tip"):
            assert line not in tips and held is None
            tips.add(line)
            held = []
        elif liquid := re.match(
            r"(?:Aspirating|Dispensing) ([\d.]+) uL (?:from|into) (\w+) of (.*) on slot (\w+) at", line
        ):
            held.append((line[0], at(deck.get(liquid[4], liquid[3]), liquid[2]), float(liquid[1])))
        elif line.startswith("Dropping tip"):
            (first, source, volume), (second, pool, _) = held
            assert first + second == "AD"
            for tip in range(plan.settings.channels):
                below = [
                    Position(p.plate, Well(p.well.row + tip * f.rows // 8, p.well.column))
                    for p, f in ((source, plan.source_format), (pool, plan.pool_format))
                ]
                moved += [(*below, volume)] * (below[0] in plan.samples.positions)
            held = None
    return sorted(moved)


@pytest.mark.parametrize(
    ("kind", "samples", "pools", "inputs", "pauses"),
    [
        (
            "opentrons-ot2",
            racks([f"Rack {n}" for n in range(11)] + ['"}{α\\'], 6),
            25,
            {"max_pool_size": 8},
            ("Swap", "Refill"),
        ),
        (
            "opentrons-flex",
            racks([f"Rack {n}" for n in range(10)], 13),
            32,
            {"channels": 8, "max_pool_size": 10},
            ("Swap", "Refill"),
        ),
        ("opentrons-ot2", 44, 24, {"channels": 8, "plate": 384, "aliquot_ul": 25, "max_pool_size": 3}, ()),
        ("opentrons-flex", 12, 6, {"aliquot_ul": 2, "max_pool_size": 4}, ()),
    ],
)
def test_opentrons_in_the_real_simulator(tmp_path, kind, samples, pools, inputs, pauses):
    if not (python := os.environ.get("OPENTRONS_PYTHON")):
        pytest.skip("OPENTRONS_PYTHON does not name a Python that has the opentrons package")
    plan = make(samples, pools, **inputs)
    export_plan(plan, tmp_path / "protocol.py", kind)
    command = [python, Path(__file__).with_name("opentrons_run.py"), tmp_path / "protocol.py"]
    finished = subprocess.run(
        command, capture_output=True, text=True, env=os.environ | {"OT_API_CONFIG_DIR": str(tmp_path)}
    )
    assert finished.returncode == 0, finished.stderr[-2000:]
    log = json.loads(finished.stdout.splitlines()[-1])
    assert replay(log, plan) == planned(plan)
    assert all(any(word in line for line in log) for word in pauses)
