"""Settings as flat inputs."""

import json
from dataclasses import fields, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from poolplanner.core.assay import Assay
from poolplanner.core.errors import InputError
from poolplanner.lab.bench.equipment import Equipment, labware_choices, pipette_choices
from poolplanner.lab.run.inputs import given_inputs, inputs_of, settings_from
from poolplanner.lab.run.sample_names import parse_sample_name, sample_name
from poolplanner.lab.run.settings import Settings

FLAT = "corning_96_wellplate_360ul_flat"
CHOICES = {
    "plate": [96, 384, 72],
    "strategy": ["dorfman", "regular"],
    "rounds": [1, 2],
    "tips": ["per-sample"],
    "max_minutes": [30],
    "max_pool_size": [8],
    "sensitivity": [0.9, 1.0],
    "aliquot_ul": [3, 10],
    "dead_ul": [20, 7],
    "capacity_ul": [112, 2000],
    "pipette_max_ul": [20, 50],
    "pipette_min_ul": [1, 0.5],
    "source_labware": [FLAT],
    "pool_labware": [FLAT],
    "robot_pipette": ["p20_single_gen2"],
    "droplet_nl": [25],
    "dyes": [["N1=FAM"]],
    "analytes": [["CoV=N1,N2", "Flu"]],
    "internal_control": ["RP"],
    "control_wells": [["A1", "H12", "G12", "C7"]],
    "ct_history": [[20.0 + number / 2 for number in range(30)]],
    "efficiency": [0.9],
    "price_tip": [0.1],
}


@settings(max_examples=80, derandomize=True)
@given(st.fixed_dictionaries({}, optional={name: st.sampled_from(each) for name, each in CHOICES.items()}))
def test_settings_survive_being_flattened_and_stored(inputs):
    made = settings_from({"readout": "ct"} | inputs)
    for flat in (inputs_of(made), given_inputs(made)):
        again = settings_from(json.loads(json.dumps(flat)))
        assert again == made and hash(again) == hash(made)


def test_every_field_of_the_assay_is_an_input():
    assert {field.name for field in fields(Assay)} <= set(inputs_of(Settings()))


def test_defaults_suit_the_readout_and_the_plate():
    made = settings_from({"readout": "ct", "plate": 384})
    assert (made.assay.sensitivity, made.volumes.aliquot_ul) == (1, 3)


def test_what_was_suggested_follows_later_changes():
    changes = {"plate": 384, "readout": "ct", "strategy": "dorfman", "tips": "per-sample"}
    assert settings_from(given_inputs(settings_from({})) | changes) == settings_from(changes)
    chosen = {"aliquot_ul": 2, "pipette_max_ul": 20, "sensitivity": 0.9}
    assert settings_from(given_inputs(settings_from(chosen)) | changes) == settings_from(chosen | changes)


def test_named_labware_suggests_the_plate_and_the_volumes():
    made = settings_from({"source_labware": "384LDV", "pool_labware": "biorad_384_wellplate_50ul"})
    volumes = made.volumes
    assert (made.plate, volumes.capacity_ul, volumes.dead_ul, volumes.aliquot_ul) == (384, 50, 3, 1)
    assert made.technique.most_aliquots == 9
    assert made.technique.shortfall(10).endswith("= 13 µL, but 384LDV holds 12 µL.")


def test_keeping_a_choice_of_labware_leaves_the_volumes_as_planned():
    kept = replace(settings_from({}), equipment=Equipment(source_labware=FLAT))
    assert settings_from(given_inputs(kept)) == kept


def test_a_choice_is_kept_replaced_or_dropped():
    chosen = Equipment(FLAT, FLAT, "p20_single_gen2", 25, ("N1=FAM",))
    changed = chosen.overridden(source_labware=None, pool_labware="auto", droplet_nl=2.5, dyes=())
    assert changed == Equipment(FLAT, None, "p20_single_gen2", 2.5, ("N1=FAM",))


def test_each_robot_is_offered_its_own():
    assert list(labware_choices(384, "echo")) == ["384PP", "384LDV"]
    assert "384PP" not in labware_choices(384, "opentrons-flex")
    assert list(pipette_choices("opentrons-ot2", 8)) == ["p20_multi_gen2", "p300_multi_gen2"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"source_labware": "corning_96"}, FLAT),
        ({"robot_pipette": "P20"}, "p20_single_gen2, p20_multi_gen2"),
        ({"pool_labware": "opentrons_6_tuberack_nest_50ml_conical"}, "is a rack"),
        ({"dyes": ["FAM"]}, "TARGET=DYE"),
        ({"droplet_nl": 0}, "above 0"),
    ],
)
def test_a_wrong_choice_names_its_input_and_the_way_out(inputs, message):
    with pytest.raises(InputError, match=message) as refusal:
        settings_from(inputs)
    assert [refusal.value.field] == list(inputs)


@given(st.text(min_size=1))
def test_any_pool_id_comes_back_from_its_sample_name(pool):
    name = sample_name("PP-67B6-B524", pool)
    assert name.isascii() and not set(name) & set('\t\r\n ,;"\\*[]')
    assert parse_sample_name(f" {name} ") == ("PP-67B6-B524", pool)


@pytest.mark.parametrize("text", ["", "P12", "PP-67B6-B524", "PP-67B6_P1", "Sample PP-67B6-B524_P1"])
def test_other_sample_names_are_not_ours(text):
    assert parse_sample_name(text) is None
