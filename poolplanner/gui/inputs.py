"""The inputs of the Plan step, in lab words."""

from poolplanner.core.assay import DECODER_NAMES, READOUT_NAMES
from poolplanner.gui.widgets.fields import Input
from poolplanner.lab.bench.plates import PLATE_FORMATS

_PLATES = {size: f"{size} wells" for size in PLATE_FORMATS}
_SIGNAL, _CT, _WHOLE_WELLS = ("signal",), ("ct",), ("ct", "binary")

READING_SCALE = (
    Input(
        "signal_blank",
        "Blank signal",
        "What a well with no positive reads.",
        "signal",
        blank="controls",
        readouts=_SIGNAL,
    ),
    Input(
        "signal_unit",
        "Signal of one positive",
        "What each positive adds to its pool.",
        "signal",
        blank="controls",
        readouts=_SIGNAL,
    ),
    Input("ct_cutoff", "Ct cutoff", "This Ct or a later one counts as not detected.", "cycles", readouts=_CT),
)

SECTIONS = {
    "Samples": (
        Input("samples", "Samples, n", "How many there are to test.", "samples", whole=True),
        Input(
            "prevalence",
            "Expected positive rate, p",
            "From recent runs. If unsure, err on the high side.",
            "%",
        ),
    ),
    "Assay": (
        Input("readout", "Readout", "What the instrument reports for a well.", choices=READOUT_NAMES),
        Input("sensitivity", "Sensitivity, S11", "How often an aliquot of a positive reads positive.", "%"),
        Input(
            "false_positive",
            "False-positive rate, S01",
            "How often an aliquot of a negative reads positive.",
            "%",
        ),
        Input(
            "max_pool_size",
            "Largest pool, Γ",
            "The most dilution at which a positive still shows.",
            "samples",
            whole=True,
        ),
        Input(
            "signal_noise",
            "Signal noise",
            "Scatter of replicates, over the signal of one positive.",
            "counts",
            readouts=_SIGNAL,
        ),
        Input("ct_low", "Strongest positives", "Their Ct when tested alone.", "cycles", readouts=_CT),
        Input("ct_high", "Weakest positives", "Their Ct when tested alone.", "cycles", readouts=_CT),
        Input("ct_noise", "Ct noise", "Standard deviation of replicate wells.", "cycles", readouts=_CT),
        *READING_SCALE,
        Input(
            "dropout",
            "Wells that drop out",
            "They read negative whatever is in them.",
            "%",
            readouts=_WHOLE_WELLS,
        ),
        Input(
            "contamination",
            "Contaminated wells",
            "They pick up target from elsewhere.",
            "%",
            readouts=_WHOLE_WELLS,
        ),
    ),
    "How sure": (
        Input("epsilon", "Error tolerance, ε", "10% allows one wrong call for every 5 positives.", "%"),
        Input("delta", "Accepted risk, δ", "The share of runs that may exceed the tolerance.", "%"),
    ),
    "Plates and pipette": (
        Input("plate", "Pool plates", "The plates that are assayed.", choices=_PLATES),
        Input(
            "source_plate",
            "Source plates",
            "The plates or racks that hold the samples.",
            choices={None: "Automatic", **_PLATES},
        ),
        Input(
            "channels",
            "Pipette",
            "Eight channels take fewer strokes and more wells.",
            choices={1: "1 channel", 8: "8 channels"},
        ),
        Input(
            "controls",
            "Controls",
            "They show a failed run or a turned plate.",
            choices={True: "On every plate", False: "None"},
        ),
    ),
    "Volumes": (
        Input("aliquot_ul", "Aliquot", "What each transfer moves.", "µL", blank="automatic"),
        Input(
            "available_ul",
            "Available sample",
            "It limits how many pools a sample can go into.",
            "µL",
            blank="plenty",
        ),
        Input(
            "dead_ul",
            "Dead volume",
            "What the pipette cannot reach in a source well.",
            "µL",
            blank="automatic",
        ),
        Input(
            "capacity_ul",
            "Well capacity",
            "What a pool well holds. It limits the pool size.",
            "µL",
            blank="automatic",
        ),
        Input(
            "pipette_min_ul",
            "Pipette, least",
            "The smallest volume that it moves accurately.",
            "µL",
            blank="automatic",
        ),
        Input(
            "pipette_max_ul", "Pipette, most", "The largest volume that it takes.", "µL", blank="automatic"
        ),
    ),
    "Prices": (
        Input("price_well", "Assaying a well", "Reagents, in any currency. Leave 0 to skip costs.", "each"),
        Input("price_tip", "A tip", "Every transfer takes a new one.", "each"),
        Input("price_plate", "A plate", "One pool plate with its seal.", "each"),
    ),
    "Advanced": (
        Input(
            "pools",
            "Number of pools, m",
            "Leave it empty to find the fewest that will do.",
            "pools",
            whole=True,
            blank="fewest",
        ),
        Input(
            "decoder",
            "Decoder",
            "Bayesian needs fewer wells; threshold is the paper's.",
            choices=DECODER_NAMES,
        ),
        Input("seed", "Seed", "The same inputs and seed give the same plan.", "number", whole=True),
    ),
}
OPEN_SECTIONS = ("Samples", "Assay", "How sure")

ASSAY_PRESETS: dict[str, dict[str, object]] = {
    "Counting assay": {"readout": "count", "sensitivity": 0.95, "false_positive": 0.0, "max_pool_size": 32},
    "Plate reader or digital PCR": {
        "readout": "signal",
        "sensitivity": 0.95,
        "false_positive": 0.0,
        "max_pool_size": 16,
    },
    "qPCR": {"readout": "ct", "sensitivity": 1.0, "false_positive": 0.0, "max_pool_size": 32},
    "Yes/no test": {"readout": "binary", "sensitivity": 1.0, "false_positive": 0.0, "max_pool_size": 32},
}
