import csv
from dataclasses import replace
from functools import partial

import dioscuri
import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.worklists import WORKLISTS, worklist_paths, write_worklist
from poolplanner.lab.bench.equipment import Equipment
from poolplanner.lab.bench.wells import Position, Well, tube
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.sample_names import parse_sample_name
from poolplanner.lab.run.samples import Samples
from tests.files.robots import at, in_racks, on_plates, planned
from tests.helpers import awkward_plan, make
from tests.lab.striped import later_round, striped, with_empty_places

PANEL = {"readout": "ct", "analytes": ["CoV=N1,N2"], "internal_control": "RNase P"}


def written(round_, path, kind, **named):
    return " ".join(write_worklist(round_, path, kind, Equipment(**named)))


def rows_of(path, **dialect):
    return list(csv.reader(path.read_text("utf-8").splitlines(), **dialect))


def test_transfers_keep_ids_exactly_and_warn(tmp_path):
    round_ = awkward_plan().first
    assert '"007"' in written(round_, tmp_path / "a.csv", "transfers")
    header, *rows = rows_of(tmp_path / "a.csv")
    assert ",".join(header) == "sample,source_plate,source_well,pool,pool_plate,pool_well,volume_ul"
    assert sorted((at(*row[1:3]), at(*row[4:6]), float(row[6])) for row in rows) == planned(round_)
    links = [(round_.sample_ids.index(row[0]), round_.pool_ids.index(row[3])) for row in rows]
    assert links == sorted(zip(*round_.matrix.T.nonzero(), strict=True))


def test_echo(tmp_path):
    round_ = make(500, 120, plate=384, aliquot_ul=0.1).first
    assert written(round_, tmp_path / "a.csv", "echo") == ""
    header, *rows = rows_of(tmp_path / "a.csv")
    assert (
        ",".join(header)
        == "Source Plate Name,Source Well,Destination Plate Name,Destination Well,Transfer Volume"
    )
    assert (rows[0][1], rows[0][4]) == ("A1", "100")
    assert sorted((at(*row[:2]), at(*row[2:4]), float(row[4]) / 1000) for row in rows) == planned(round_)


@pytest.mark.parametrize(
    ("inputs", "named", "arithmetic"),
    [
        (
            {"aliquot_ul": 8, "capacity_ul": 150},
            "384PP",
            "6 × 8 µL + 20 µL dead volume = 68 µL, but 384PP holds 65",
        ),
        (
            {"aliquot_ul": 2, "available_ul": 30},
            "384PP",
            "6 × 2 µL + 20 µL dead volume = 32 µL, but a sample has 30",
        ),
        ({"aliquot_ul": 2, "available_ul": 80}, "384PP", "A sample has 80 µL, but 384PP holds 65 µL"),
        ({"aliquot_ul": 10.5, "capacity_ul": 170}, "384PP", "10,500 nL is more than the 10,000 nL"),
        ({"aliquot_ul": 1, "capacity_ul": 240}, "greiner_384_wellplate_240ul", "at most 16 mm tall, but"),
    ],
)
def test_an_echos_limits_warn_and_with_named_labware_refuse(tmp_path, inputs, named, arithmetic):
    round_ = striped(96, 36, 6, plate=384, **inputs)
    with pytest.raises(InputError) as refusal:
        written(
            round_,
            tmp_path / "a.csv",
            "echo",
            **{"source_labware" if named == "384PP" else "pool_labware": named},
        )
    assert arithmetic in str(refusal.value) and not list(tmp_path.iterdir())
    assert arithmetic in written(round_, tmp_path / "a.csv", "echo")


def test_the_plans_own_equipment_holds_unless_the_export_has_other(tmp_path):
    round_ = make(plate=384, aliquot_ul=0.01, droplet_nl=25).first
    with pytest.raises(InputError, match=r"0\.4 droplets of 25 nL"):
        write_worklist(round_, tmp_path / "a.csv", "echo")
    assert (
        write_worklist(
            round_, tmp_path / "a.csv", "echo", round_.settings.equipment.overridden(droplet_nl=2.5)
        )
        == []
    )


def test_an_echo_pick_list_names_a_run_that_has_a_name(tmp_path):
    round_ = replace(striped(24, 12, 2, plate=384, aliquot_ul=1), identity=Identity('=1,"x"', "Zoë"))
    written(round_, tmp_path / "a.csv", "echo")
    header, *rows = rows_of(tmp_path / "a.csv")
    assert header[5:] == ["Sample Comment"] and {row[5] for row in rows} == {f'Plan {round_.id}: =1,"x", Zoë'}


def test_an_echo_counts_what_earlier_rounds_drew(tmp_path):
    first, second = (striped(24, 24, degree, plate=384, aliquot_ul=8) for degree in (5, 1))
    assert write_worklist(first, tmp_path / "a.csv", "echo") == []
    (warning,) = write_worklist(second, tmp_path / "a.csv", "echo", earlier=[first])
    assert "40 µL drawn before + 8 µL now + 20 µL dead volume = 68 µL, but 384PP holds 65 µL" in warning


def tecan_tips(path):
    """The comments, and for each tip its records, as dioscuri reads them."""
    records, tips = dioscuri.read_gwl(str(path)).records, [[]]
    for record in records:
        if record.type_character == "W":
            tips.append([])
        elif record.type_character != "C":
            tips[-1].append(record)
    assert tips.pop() == []
    return [record.comment for record in records if record.type_character == "C"], tips


@pytest.mark.parametrize(
    ("samples", "inputs", "tip_count"),
    [
        (96, {}, 384),
        (96, {"plate": 384, "aliquot_ul": 2.5, "channels": 8}, 384),
        (96, {"tips": "per-sample", "aliquot_ul": 0.7, "channels": 8}, 96),
        (96, {"tips": "per-sample", "pipette_max_ul": 35}, 192),
        (in_racks(96, 15), {"tips": "per-sample", "plate": 72, "controls": False}, 96),
    ],
)
def test_tecan_as_dioscuri_reads_it(tmp_path, samples, inputs, tip_count):
    round_ = striped(samples, 32, 4, **inputs)
    warnings = written(round_, tmp_path / "a.gwl", "tecan")
    data, (comments, tips) = (tmp_path / "a.gwl").read_bytes(), tecan_tips(tmp_path / "a.gwl")
    assert data.count(b"\n") == data.count(b"\r\n") and round_.id in comments[0]

    def place(record, plate):
        column, row = divmod(int(record.position) - 1, plate.rows)
        return Position(
            record.rack_label, tube(int(record.position)) if plate.size == 72 else Well(row, column)
        )

    moved = []
    for drawn, *dispensed in tips:
        assert [record.type_character for record in (drawn, *dispensed)] == ["A"] + ["D"] * len(dispensed)
        assert float(drawn.volume) == pytest.approx(sum(float(record.volume) for record in dispensed))
        source = place(drawn, round_.source_format)
        moved += [(source, place(record, round_.pool_format), float(record.volume)) for record in dispensed]
    assert (sorted(moved), len(tips)) == (planned(round_), tip_count)
    assert ("96 extra tips, 192 in all" in warnings) == (tip_count == 192)


@pytest.mark.parametrize("tips", ["per-transfer", "per-sample"])
@pytest.mark.parametrize("made", [partial(later_round, [[5, 9, 100], [9, 191], [5]]), with_empty_places])
def test_lists_of_later_rounds_and_of_empty_places_parse_back(tmp_path, made, tips):
    round_ = made(channels=8, tips=tips)
    for kind in ("transfers", "echo", "tecan"):
        write_worklist(round_, tmp_path / kind, kind)
    transfers, picks = rows_of(tmp_path / "transfers")[1:], rows_of(tmp_path / "echo")[1:]
    assert sorted((at(*row[1:3]), at(*row[4:6]), float(row[6])) for row in transfers) == planned(round_)
    assert sorted((at(*row[:2]), at(*row[2:4]), float(row[4]) / 1000) for row in picks) == planned(round_)

    def place(record):
        return Position(record.rack_label, Well(*reversed(divmod(int(record.position) - 1, 8))))

    comments, used = tecan_tips(tmp_path / "tecan")
    moved = [(place(drawn), place(each), float(each.volume)) for drawn, *rest in used for each in rest]
    assert sorted(moved) == planned(round_) and round_.id in comments[0]


def test_a_tecan_comment_cannot_start_a_record(tmp_path):
    round_ = replace(make().first, identity=Identity("α;x\r\nA;Source 1", "Zoë"))
    written(round_, tmp_path / "a.gwl", "tecan")
    first, second = (tmp_path / "a.gwl").read_text("latin-1").splitlines()[:2]
    assert (first, second) == (
        f"C;PoolPlanner. Plan {round_.id}: ?,x A,Source 1, Zoë",
        "A;Source 1;;;1;;10;;;;",
    )


def test_tecan_renames_plates_that_it_cannot_label(tmp_path):
    round_ = make(on_plates(["a;b", "Source 1", "α", "x" * 33, "Pools 1", "Büro"], 4), 12).first
    warnings = write_worklist(round_, tmp_path / "a.gwl", "tecan")
    lines = (tmp_path / "a.gwl").read_text("latin-1").splitlines()
    labels = dict.fromkeys(line.split(";")[1] for line in lines if line[0] == "A")
    assert list(labels) == ["Source 2", "Source 1", "Source 3", "Source 4", "Source 5", "Büro"]
    assert len(warnings) == 4


def test_quantstudio_sheets_name_every_well_and_target(tmp_path):
    round_ = replace(make(300, 100, **PANEL).first, identity=Identity("Monday,\t[early]", "Zoë"))
    warnings = written(round_, tmp_path / "a.txt", "quantstudio", dyes=("n1=FAM", "rnasep=CY5"))
    paths = worklist_paths(round_, tmp_path / "a.txt", "quantstudio")
    assert sorted(paths) == sorted(tmp_path.iterdir()) and len(paths) == 2
    assert "no reporter dye for N2" in warnings and "Pools 2 in a Pools 2.txt" in warnings
    found, levels = {}, {control.id: control.level for control in round_.controls}
    for plate, path in zip(round_.pool_plates, paths, strict=True):
        _, _, section, header, *rows = rows_of(path, delimiter="\t")
        assert section == ["[Sample Setup]"]
        for row in (dict(zip(header, cells, strict=True)) for cells in rows):
            position, name = at(plate, row["Well Position"]), parse_sample_name(row["Sample Name"])
            assert name == (round_.id, round_.well_ids[position]) and "Monday early Zoë" in row["Comments"]
            assert int(row["Well"]) == "ABCDEFGH".index(row["Well Position"][0]) * 12 + int(
                row["Well Position"][1:]
            )
            found.setdefault(name.well_id, []).append((row["Target Name"], row["Reporter"], row["Task"]))
    assert set(found) == set(round_.well_ids.values())
    for name, rows in found.items():
        task = {None: "UNKNOWN", 0: "NTC", 1: "UNKNOWN"}[levels.get(name)]
        assert rows == [("N1", "FAM", task), ("N2", "", task), ("RNase P", "CY5", "UNKNOWN")]


@pytest.mark.parametrize(("inputs", "targets"), [({}, [""]), (PANEL, ["N1", "N2", "RNase P"])])
def test_cfx_takes_a_sheet_for_each_target(tmp_path, inputs, targets):
    round_ = make(**inputs).first
    assert round_.controls[0].id in written(round_, tmp_path / "a.csv", "cfx")
    for target, path in zip(targets, worklist_paths(round_, tmp_path / "a.csv", "cfx"), strict=True):
        header, *rows = rows_of(path)
        assert header == ["Row", "Column", "*Target Name", "*Sample Name"]
        assert {row[2] for row in rows} == {target}
        names = {
            at("Pools 1", row + column): parse_sample_name(name).well_id for row, column, _, name in rows
        }
        assert names == round_.well_ids


@pytest.mark.parametrize(
    ("kind", "inputs", "named", "message"),
    [
        ("echo", {"aliquot_ul": 0.101}, {}, "40.4 droplets of 2.5 nL"),
        ("echo", {}, {"source_labware": "nest_96_wellplate_2ml_deep"}, "cannot dispense from"),
        ("echo", {"plate": 36, "controls": False}, {}, "not into a 36-tube rotor"),
        ("tecan", {"aliquot_ul": 0.125}, {}, "cannot hold 0.125 µL"),
        ("tecan", {}, {"pool_labware": "nest_96_wellplate_100ul_pcr_full_skirt"}, "160 µL, but .* holds 100"),
        ("cfx", {"plate": 1536}, {}, "96 or 384 wells"),
        ("quantstudio", PANEL, {"dyes": ("N3=FAM",)}, "targets are N1, N2, RNase P"),
        ("quantstudio", PANEL, {"dyes": ("N1=FAM", "N2=fam")}, "cannot both have"),
    ],
)
def test_what_a_machine_cannot_do_is_refused(tmp_path, kind, inputs, named, message):
    with pytest.raises(InputError, match=message):
        written(striped(96, 24, 4, **inputs), tmp_path / "a", kind, **named)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", WORKLISTS)
def test_every_format_takes_a_single_sample_in_a_single_well(tmp_path, kind):
    round_ = make(Samples(("only",), (at("Rack", "B2"),)), 1).first
    write_worklist(round_, tmp_path / "a", kind)
    assert any(word in (tmp_path / "a").read_text("latin-1") for word in (round_.id, "only", "Rack"))
