"""The labware and the pipettes that a user can name, under their makers' names. Volumes are in µL."""

from dataclasses import dataclass

from poolplanner.lab.bench.labware import Labware, Pipette

# Load name, title, wells, capacity, dead volume and height in mm. An Opentrons tip draws 1 mm above the
# bottom, so a dead volume is what lies below that, rounded up; in tubes, which sit less exactly, it is more.
_OPENTRONS = (
    ("nest_96_wellplate_2ml_deep", "NEST deep-well, 2 mL", 96, 2000, 20, 41),
    ("usascientific_96_wellplate_2.4ml_deep", "USA Scientific deep-well, 2.4 mL", 96, 2400, 20, 44),
    ("thermoscientificnunc_96_wellplate_2000ul", "Nunc deep-well, 2 mL", 96, 2000, 20, 44),
    ("thermoscientificnunc_96_wellplate_1300ul", "Nunc deep-well, 1.3 mL", 96, 1300, 20, 32),
    ("corning_96_wellplate_360ul_flat", "Corning flat-bottom, 360 µL", 96, 360, 32, 14),
    ("nest_96_wellplate_200ul_flat", "NEST flat-bottom, 200 µL", 96, 200, 32, 14),
    ("biorad_96_wellplate_200ul_pcr", "Bio-Rad PCR, 200 µL", 96, 200, 5, 16),
    ("opentrons_96_wellplate_200ul_pcr_full_skirt", "Opentrons Tough PCR, 200 µL", 96, 200, 5, 16),
    ("armadillo_96_wellplate_200ul_pcr_full_skirt", "Armadillo PCR, 200 µL", 96, 200, 5, 16),
    ("nest_96_wellplate_100ul_pcr_full_skirt", "NEST PCR, 100 µL", 96, 100, 5, 16),
    ("corning_384_wellplate_112ul_flat", "Corning flat-bottom, 112 µL", 384, 112, 10, 14),
    ("greiner_384_wellplate_240ul", "Greiner deep-well, 240 µL", 384, 240, 15, 22),
    ("biorad_384_wellplate_50ul", "Bio-Rad PCR, 50 µL", 384, 50, 3, 10),
    ("appliedbiosystemsmicroamp_384_wellplate_40ul", "MicroAmp PCR, 40 µL", 384, 40, 2, 10),
    ("opentrons_24_tuberack_nest_2ml_screwcap", "NEST screw-cap tubes, 2 mL", 24, 2000, 20, 85),
    ("opentrons_24_tuberack_nest_1.5ml_screwcap", "NEST screw-cap tubes, 1.5 mL", 24, 1500, 20, 85),
    ("opentrons_24_tuberack_nest_0.5ml_screwcap", "NEST screw-cap tubes, 0.5 mL", 24, 500, 20, 85),
    ("opentrons_24_tuberack_nest_2ml_snapcap", "NEST snap-cap tubes, 2 mL", 24, 2000, 20, 79),
    ("opentrons_24_tuberack_nest_1.5ml_snapcap", "NEST snap-cap tubes, 1.5 mL", 24, 1500, 20, 80),
    ("opentrons_24_tuberack_eppendorf_2ml_safelock_snapcap", "Eppendorf tubes, 2 mL", 24, 2000, 20, 80),
    ("opentrons_24_tuberack_eppendorf_1.5ml_safelock_snapcap", "Eppendorf tubes, 1.5 mL", 24, 1500, 20, 80),
    ("opentrons_24_tuberack_generic_2ml_screwcap", "Other screw-cap tubes, 2 mL", 24, 2000, 20, 84),
    ("opentrons_15_tuberack_falcon_15ml_conical", "Falcon tubes, 15 mL", 15, 15000, 50, 124),
    ("opentrons_15_tuberack_nest_15ml_conical", "NEST tubes, 15 mL", 15, 15000, 50, 125),
    ("opentrons_10_tuberack_falcon_4x50ml_6x15ml_conical", "Falcon tubes, 15 and 50 mL", 10, 15000, 100, 124),
    ("opentrons_10_tuberack_nest_4x50ml_6x15ml_conical", "NEST tubes, 15 and 50 mL", 10, 15000, 100, 125),
    ("opentrons_6_tuberack_falcon_50ml_conical", "Falcon tubes, 50 mL", 6, 50000, 100, 120),
    ("opentrons_6_tuberack_nest_50ml_conical", "NEST tubes, 50 mL", 6, 50000, 100, 120),
)
# An acoustic source works only between its dead volume and its capacity.
_ECHO = (
    ("384PP", "Echo polypropylene, 20–65 µL", 384, 65, 20, 14),
    ("384LDV", "Echo low dead volume, 3–12 µL", 384, 12, 3, 10),
    ("1536LDV", "Echo low dead volume, 1–5 µL", 1536, 5, 1, 10),
)

CATALOGUE = {
    **{row[0]: Labware(*row[1:], row[0], "opentrons") for row in _OPENTRONS},
    **{row[0]: Labware(*row[1:], row[0], "echo") for row in _ECHO},
    "1536_wellplate_12ul": Labware("Any assay plate, 12 µL", 1536, 12, 1, 10, "1536_wellplate_12ul"),
}


@dataclass(frozen=True)
class Head:
    """An Opentrons pipette with one kind of tip, set up for one range of volumes.

    `single` and `multi` are the load names for one and for eight channels. `trash_tips` is how many of its
    tips the trash takes before they pile up to the nozzle.
    """

    robot: str
    single: str
    multi: str
    tips: str
    pipette: Pipette
    trash_tips: int

    def load_name(self, channels: int) -> str:
        return self.multi if channels > 1 else self.single


def _head(robot: str, model: str, tips: str, min_ul: float, max_ul: float, trash_tips: int) -> Head:
    if robot == "opentrons-flex":
        names, title = (f"flex_1channel_{model}", f"flex_8channel_{model}"), f"Flex {model} µL"
    else:
        names, title = (
            (f"p{model}_single_gen2", "" if model == "1000" else f"p{model}_multi_gen2"),
            f"P{model}",
        )
    return Head(robot, *names, tips, Pipette(title, min_ul, max_ul), trash_tips)


# In order of preference. For less than 5 µL the Flex 50 goes into a mode in which it holds only 30.
HEADS = (
    _head("opentrons-ot2", "20", "opentrons_96_filtertiprack_20ul", 1, 20, 288),
    _head("opentrons-ot2", "300", "opentrons_96_filtertiprack_200ul", 20, 200, 192),
    _head("opentrons-ot2", "300", "opentrons_96_tiprack_300ul", 20, 300, 192),
    _head("opentrons-ot2", "1000", "opentrons_96_filtertiprack_1000ul", 100, 1000, 96),
    _head("opentrons-flex", "50", "opentrons_flex_96_filtertiprack_50ul", 5, 50, 288),
    _head("opentrons-flex", "50", "opentrons_flex_96_filtertiprack_50ul", 1, 30, 288),
    _head("opentrons-flex", "1000", "opentrons_flex_96_filtertiprack_200ul", 5, 200, 192),
    _head("opentrons-flex", "1000", "opentrons_flex_96_filtertiprack_1000ul", 5, 1000, 96),
)
