"""Plates, racks and rotors."""

import pytest

from poolplanner.core.errors import InputError
from poolplanner.lab.bench.plates import POOL_FORMATS, SOURCE_FORMATS, plate_format
from poolplanner.lab.bench.wells import parse_place
from poolplanner.lab.run.inputs import settings_from
from poolplanner.lab.run.samples import Samples
from poolplanner.presentation.instructions import materials
from tests.helpers import make


@pytest.mark.parametrize("size", SOURCE_FORMATS | POOL_FORMATS)
def test_every_place_has_a_cell_a_name_and_a_number(size):
    plate = plate_format(size)
    wells = plate.wells()
    assert [plate.number(well) for well in wells] == list(range(1, size + 1))
    assert (
        [plate.well_at(*plate.cell(well)) for well in wells] == [parse_place(str(w)) for w in wells] == wells
    )
    assert (len(plate.row_labels), len(plate.column_labels)) == (plate.rows, plate.columns)
    for moved in plate.symmetries.values():
        assert sorted(moved.values()) == sorted(wells) != [moved[well] for well in sorted(wells)]


@pytest.mark.parametrize(
    ("size", "name", "meant", "found"),
    [
        (96, "turned", "B1", "G12"),
        (96, "across", "B1", "A2"),
        (96, "across", "A2", "A9"),
        (96, "one on", "H1", "A2"),
        (72, "turned", "40", "4"),
        (72, "reversed", "2", "72"),
        (36, "one back", "1", "36"),
    ],
)
def test_mix_ups_worked_by_hand(size, name, meant, found):
    assert str(plate_format(size).symmetries[name][parse_place(meant)]) == found


def test_plates_and_rotors_share_no_place():
    assert not plate_format(96).holds(parse_place("5")) and not plate_format(72).holds(parse_place("A5"))


def test_samples_fill_the_named_rack():
    settings = settings_from({"source_labware": "opentrons_10_tuberack_nest_4x50ml_6x15ml_conical"})
    positions = Samples.numbered(11).placed_for(settings).positions
    assert " ".join(str(position.well) for position in positions) == "A1 B1 C1 A2 B2 C2 A3 B3 A4 B4 A1"
    assert positions[-1].plate == "Source 2"


def test_pools_in_a_rotor_come_from_plates():
    round_ = make(96, 40, plate=36, controls=False).first
    assert [str(round_.pool_positions[pool]) for pool in (0, 35, 36)] == [
        "Pools 1 #1",
        "Pools 1 #36",
        "Pools 2 #1",
    ]
    assert (round_.source_format.size, round_.settings.volumes.aliquot_ul) == (96, 10)
    assert "40 empty tubes" in materials(round_)[1]


@pytest.mark.parametrize(
    ("source", "inputs", "message"),
    [
        (24, {"channels": 8}, "do not line up with a 24-tube rack"),
        (96, {"channels": 8, "plate": 72}, "do not line up with a 72-tube rotor"),
        (72, {}, "Samples stand in a plate .* not 72"),
        (96, {"plate": 24}, "not 24. A rotor has"),
    ],
)
def test_formats_in_the_wrong_role_are_refused(source, inputs, message):
    with pytest.raises(InputError, match=message):
        Samples(("a", "b"), plate=source).placed_for(settings_from(inputs))
