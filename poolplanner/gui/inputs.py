"""The inputs of the Plan step, in lab words, and where each applies."""

from collections.abc import Mapping

from poolplanner.core.assay import DECODER_NAMES, READOUT_NAMES
from poolplanner.core.readouts.table import readouts_with
from poolplanner.gui.draft import SETTLED_BY_A_DESIGN, Draft
from poolplanner.gui.widgets.fields import Input
from poolplanner.lab.bench.catalogue import CATALOGUE, HEADS
from poolplanner.lab.bench.plates import PLATE_FORMATS, POOL_FORMATS, SOURCE_FORMATS, PlateFormat

_AUTO = "automatic"
_STRATEGIES = {
    None: "As recommended",
    "regular": "Overlapping pools",
    "dorfman": "Dorfman",
    "grid": "Grid",
    "individual": "No pooling",
}

_AT_EXPORT: dict[str | None, str] = {None: "Choose when exporting"}
_ROBOT_PIPETTES = _AT_EXPORT | {name: name for head in HEADS for name in (head.single, head.multi) if name}


def _labware(formats: Mapping[int, PlateFormat]) -> dict[str | None, str]:
    fitting = ((key, item) for key, item in CATALOGUE.items() if item.wells in formats)
    return _AT_EXPORT | {key: f"{formats[item.wells].description}: {item.name}" for key, item in fitting}


READING_SCALE = (
    Input("signal_blank", "Blank signal", "What a well with no positive reads.", "signal", blank="controls"),
    Input(
        "signal_unit",
        "Signal of one positive",
        "What each positive adds to its pool.",
        "signal",
        blank="controls",
    ),
    Input("ct_cutoff", "Ct cutoff", "This Ct or a later one counts as not detected.", "cycles"),
)

SECTIONS = {
    "Samples": (
        Input("samples", "Samples, n", "", "samples", "whole"),
        Input("prevalence", "Expected positive rate, p", "From recent runs. If unsure, err high.", "%"),
    ),
    "How sure": (
        Input("epsilon", "Wrong calls allowed, ε", "How many calls a good run may get wrong.", "%"),
        Input("delta", "Runs allowed to fail, δ", "How often a run may have more wrong calls.", "%"),
    ),
    "Assay": (
        Input("readout", "Readout", "What the instrument reports for a well.", choices=READOUT_NAMES),
        Input(
            "max_pool_size", "Largest pool, Γ", "The most dilution that a positive bears.", "samples", "whole"
        ),
    ),
    "Assay details": (
        Input("ct_low", "Strongest positives", "Their Ct when tested alone.", "cycles"),
        Input("ct_high", "Weakest positives", "Their Ct when tested alone.", "cycles"),
        Input("ct_limit", "Limit of detection", "The Ct of a well that shows 95% of the time.", "cycles"),
        Input("efficiency", "PCR efficiency", "100% is a perfect doubling in every cycle.", "%"),
        Input("ct_noise", "Ct noise", "Standard deviation of replicate wells.", "cycles"),
        Input(
            "signal_spread", "Spread of strengths", "Leave 0 if all positives give the same signal.", "ln SD"
        ),
        Input(
            "signal_noise",
            "Signal noise",
            "Scatter of replicates, over the signal of one positive.",
            "counts",
        ),
        *READING_SCALE,
        Input("dropout", "Wells that drop out", "They read negative whatever is in them.", "%"),
        Input("contamination", "Contaminated wells", "They pick up target from elsewhere.", "%"),
        Input("sensitivity", "Sensitivity, S11", "How often an aliquot of a positive reads positive.", "%"),
        Input(
            "false_positive",
            "False-positive rate, S01",
            "How often an aliquot of a negative reads positive.",
            "%",
        ),
    ),
    "Panel": (
        Input(
            "analytes",
            "Analytes and their targets",
            "For a multiplex assay. Each analyte is called apart, and any of its targets finds it. Name the "
            "targets as the instrument does.",
            kind="analytes",
        ),
        Input(
            "internal_control",
            "Internal control",
            "A target that every pool must show, such as RNase P.",
            kind="text",
            blank="none",
        ),
    ),
    "Time and pipetting": (
        Input(
            "max_minutes",
            "Time budget",
            "The longest that pipetting the first round may take.",
            "min",
            blank="none",
        ),
        Input(
            "channels",
            "Pipette",
            "Eight channels take fewer strokes and more wells.",
            choices={1: "1 channel", 8: "8 channels"},
        ),
        Input("tips", "Tips", "", choices={"per-transfer": "One a transfer", "per-sample": "One a sample"}),
        Input(
            "rounds",
            "Rounds",
            "A planned retest saves wells, but some calls wait for it.",
            choices={None: "As recommended", 1: "One round", 2: "Two rounds"},
        ),
        Input("strategy", "Strategy", "", choices=_STRATEGIES),
    ),
    "Plates and controls": (
        Input(
            "plate",
            "Pools go into",
            "The plates or the rotor that the instrument reads.",
            choices={size: plate.description for size, plate in POOL_FORMATS.items()},
        ),
        Input(
            "source_plate",
            "Samples stand in",
            "The plates or tube racks that you pipette from.",
            choices={None: "Automatic"} | {size: plate.description for size, plate in SOURCE_FORMATS.items()},
        ),
        Input(
            "controls",
            "Controls",
            "They show a failed run and a mixed-up plate or file.",
            choices={True: "On every plate", False: "No controls"},
        ),
        Input(
            "control_wells",
            "Pinned controls",
            "Only for a fixed instrument template.",
            kind="words",
            blank="new wells each run",
        ),
    ),
    "Volumes": (
        Input("aliquot_ul", "Aliquot", "What each transfer moves.", "µL", blank=_AUTO),
        Input(
            "available_ul",
            "Available sample",
            "It limits how many pools a sample can go into.",
            "µL",
            blank="plenty",
        ),
        Input("dead_ul", "Dead volume", "What the pipette cannot reach in a source well.", "µL", blank=_AUTO),
        Input(
            "capacity_ul",
            "Well capacity",
            "What a pool well holds. It limits the pool size.",
            "µL",
            blank=_AUTO,
        ),
        Input(
            "pipette_min_ul", "Least pipette volume", "The least that it moves accurately.", "µL", blank=_AUTO
        ),
        Input("pipette_max_ul", "Largest pipette volume", "The most that it takes.", "µL", blank=_AUTO),
    ),
    "Robot": (
        Input(
            "source_labware",
            "Source labware",
            "Its size and dead volume limit the plan.",
            choices=_labware(SOURCE_FORMATS),
        ),
        Input(
            "pool_labware", "Pool labware", "Its wells limit the pool size.", choices=_labware(PLATE_FORMATS)
        ),
        Input(
            "robot_pipette", "Opentrons pipette", "It limits what one tip can draw.", choices=_ROBOT_PIPETTES
        ),
    ),
    "Prices": (
        Input("price_well", "Assaying a well", "Reagents, in any currency. Leave 0 to skip costs.", "each"),
        Input("price_tip", "A tip", "", "each"),
        Input("price_plate", "A plate", "One pool plate with its seal.", "each"),
    ),
    "Advanced": (
        Input(
            "pools",
            "Number of pools, m",
            "Leave it empty to find the fewest that will do.",
            "pools",
            "whole",
            "fewest",
        ),
        Input(
            "decoder",
            "Decoder",
            "Bayesian needs fewer wells; threshold is the paper's.",
            choices=DECODER_NAMES,
        ),
        Input("seed", "Seed", "The same inputs and seed give the same plan.", kind="whole"),
    ),
}
OPEN_SECTIONS = ("Samples", "How sure", "Assay")

ASSAY_INPUTS = (
    *(spec.name for title in ("Assay", "Assay details", "Panel") for spec in SECTIONS[title]),
    "ct_history",
)
ASSAY_PRESETS: dict[str, dict[str, object]] = {
    "Counting assay": {"readout": "count", "sensitivity": 0.95, "max_pool_size": 32},
    "Plate reader or digital PCR": {"readout": "signal", "sensitivity": 0.95, "max_pool_size": 16},
    "qPCR": {"readout": "ct", "sensitivity": 1.0, "max_pool_size": 32},
    "Yes/no test": {"readout": "binary", "sensitivity": 1.0, "max_pool_size": 32},
}


def applies(name: str, draft: Draft) -> bool:
    """Whether this input has any say in the draft's plans."""
    inputs = draft.inputs
    if name in SETTLED_BY_A_DESIGN and draft.design is not None:
        return False
    if name in ("ct_low", "ct_high") and inputs["ct_history"]:
        return False
    if name == "control_wells":
        return bool(inputs["controls"])
    return inputs["readout"] in readouts_with(name)
