"""An invented plate in the layout of each plate reader's exports."""

import pytest

from poolplanner.files.readers.choices import AmbiguousError
from tests.files.readers.reading import read, read_only

ROWS, COLUMNS = "ABCDEFGH", range(1, 13)
PLATE = {f"{row}{c}": round(0.1 * (r + 1) + c / 1000, 3) for r, row in enumerate(ROWS) for c in COLUMNS}
DOWN = sorted(PLATE, key=lambda well: (int(well[1:]), well[0]))
NUMBERS = "\t".join(map(str, COLUMNS))


def grid(line="{row}\t{cells}", cell="{value}"):
    def cells(row):
        return "\t".join(cell.format(value=PLATE[f"{row}{c}"], n=ROWS.index(row) * 12 + c) for c in COLUMNS)

    return "\n".join(line.format(row=row, cells=cells(row)) for row in ROWS) + "\n"


def each(text, between="\n", wells=PLATE):
    fields = (
        {"well": w, "row": w[0], "column": int(w[1:]), "value": PLATE[w], "n": n}
        for n, w in enumerate(wells, 1)
    )
    return between.join(text.format(**field) for field in fields) + "\n"


GEN5 = (
    "Software Version\t3.11\nPlate Number\tPlate 1\nReader Type:\tSynergy H1\n\nProcedure Details\n"
    "Read\tAbsorbance Endpoint\n\n"
)
MARS = "User: lab,Path: C:\\Data,Test run no.: 45\nTest name: pools,Date: 2/3/2026\n\nID1: pools,\nAbsorbance\n\n"
SKANIT = (
    "Measurement results\npools.skax\n03/02/2026 10:14\n\nAbsorbance 1\nWavelength: 450 nm\n\nPlate 1\n\n"
)
SOFTMAX = (
    "##BLOCKS= 2\nPlate:\tPlate1\t1.3\tPlateFormat\tEndpoint\tAbsorbance\tRaw\tFALSE\t1\t\t\t\t\t\t1\t"
    "450\t1\t12\t96\t1\t8\n"
)
GROUP = (
    "Group: Unknowns\nSample\tWells\tValue\tR\tResult\tMeanResult\tSD\n01\tA1\t0.101\t\t5.1\t5.2\t0.1\n"
    "\tA2\t0.102\t\t5.3\t\t\n~End\n"
)
LAYOUTS = {
    "Gen5, raw and blanked": "Well\t450\tBlank 450\n" + each("{well}\t{value}\t0.5"),
    "Gen5, matrix": f"{GEN5}Results\n\t{NUMBERS}\n" + grid("{row}\t{cells}\t450"),
    "Gen5, a row per well": f"{GEN5}Results\n\nWell\t450\n" + each("{well}\t{value}"),
    "Gen5, a column per well": f"{GEN5}Well\t"
    + each("{well}", "\t")
    + "450\t"
    + each("{value}", "\t")
    + "\nActual Temperature:\t24.5",
    "Gen5, statistics": f"{GEN5}Well ID\tName\tWell\tConc/Dil\t450\tCount\tMean\tStd Dev\tCV (%)\n"
    "SPL1\t\tA1\t\t0.101\t96\t0.4\t0.2\t50\n" + each("\t\t{well}\t\t{value}\t\t\t\t", wells=list(PLATE)[1:]),
    "Gen5, workbook": {
        "Plate 1 - Sheet1": f"{GEN5}Results\nActual Temperature:\t24\n\n\t\t{NUMBERS}\n"
        + grid("\t{row}\t{cells}\t450")
    },
    "SoftMax, plate": f"{SOFTMAX}\tTemperature(¡C)\t{NUMBERS}\n"
    + grid("\t\t{cells}").replace("\t\t", "\t24.5\t", 1)
    + "\n~End\n"
    + GROUP,
    "SoftMax, columns": f"{SOFTMAX}\tTemperature(¡C)\t"
    + each("{well}", "\t")
    + "\t24.5\t"
    + each("{value}", "\t")
    + "~End\n"
    + GROUP,
    "SoftMax, groups first": GROUP
    + f"{SOFTMAX}\tTemperature(¡C)\t{NUMBERS}\n"
    + grid("\t\t{cells}")
    + "~End\n",
    "Magellan, matrix": f"Raw data\n<>\t{NUMBERS}\n"
    f"{grid()}Date of measurement: 2026-02-03/Time of measurement: 10:14:00\n450nm\n",
    "Magellan, list": {
        "Sheet1": "Well positions\tLayout\tRaw data\n\t\t24.5 °C\n"
        + each("{well}\tSM1_{n}\t{value}", wells=DOWN)
        + "Date of measurement: 2026-02-03\nRange: A1:H12\nMeas. temperature: Raw data: 24.5 °C"
    },
    "Magellan, no headings": each("{well}\t{value}\t", wells=DOWN) + "Date of measurement: 2026-02-03\n",
    "Magellan, no labels": grid("{cells}\t")
    + "Date of measurement: 2026-02-03/Time of measurement: 10:14:00\n",
    "i-control": {
        "Sheet2": "Application: Tecan i-control\nPlate\t\t\t\tGreiner 96 Flat\n\nLabel: OD\n"
        "Wavelength\t\t\t\t450\tnm\n"
        f"Number of Flashes\t\t\t\t25\nPart of Plate\t\t\t\tA1-H12\n\n\tTemperature: 24 °C\n<>\t{NUMBERS}\n"
        f"{grid()}\nEnd Time:\t10:15"
    },
    "i-control, list": "Label: OD\nMode\t\tAbsorbance\n\n<>\tValue\n"
    + each("{well}\t{value}")
    + "\nEnd Time:\t10:15",
    "MARS, plate": f"{MARS}Raw Data (450)\n\n" + f"\t{NUMBERS}\t\n{grid()}".replace("\t", ","),
    "MARS, bare plate": f"{MARS}Raw Data (450)\n" + grid("{cells}").replace("\t", ","),
    "MARS, table": f"{MARS}Well Row,Well Col,Content,Raw Data (450)\n"
    + each("{row},{column},Sample X{n},{value}"),
    "MARS, table with wells": f"{MARS}Well,Content,Group, Raw Data (450)\n"
    + each("{row}{column:02},Sample X{n},A,{value}"),
    "MARS, on its side": f"{MARS}Well Row,"
    + each("{row}", ",")
    + "Well Col,"
    + each("{column}", ",")
    + "Content,"
    + each("Sample X{n}", ",")
    + "Raw Data (450),"
    + each("{value}", ","),
    "SkanIt, plate": {
        "Absorbance 1_01": f"{SKANIT}Abs\t{NUMBERS}\n{grid()}\nSample\t{NUMBERS}\n" + grid(cell="Un{n:04}"),
        "General information": "Report generated with SW version\tSkanIt 7",
        "Layout definitions": f"Name\tPlate 1\n\n\t{NUMBERS}\n"
        + grid("{row}\t{cells}\n\tGroup 1\n\t1:1", "Un{n:04}"),
    },
    "SkanIt, list": SKANIT
    + "Plate\tWell\tGroup\tType\tSample\tWavelength(s) [nm]\tMeas. time [s]\tAbs\n"
    + each("Plate 1\t{row}{column:02}\tGroup 1\tUnknown\tUn{n:04}\t450\t{n}.5\t{value}"),
    "Victor": "Plate\tRepeat\tWell\tType\tTime\tAbsorbance @ 450 (1.0s) (A)\n"
    + each("1\t1\t{row}{column:02}\tM\t00:00:{n:02}\t{value}"),
    "lettered columns": "\t"
    + "\t".join(ROWS)
    + "\n"
    + "\n".join(f"{c}\t" + "\t".join(str(PLATE[f"{r}{c}"]) for r in ROWS) for c in COLUMNS),
    "lettered columns from H": "\t"
    + "\t".join(ROWS[::-1])
    + "\n"
    + "\n".join(f"{c}\t" + "\t".join(str(PLATE[f"{r}{c}"]) for r in ROWS[::-1]) for c in COLUMNS),
    "labels in words": "\t" + "\t".join(f"Col {c}" for c in COLUMNS) + "\n" + grid("Row {row}\t{cells}"),
    "labels as R writes them": "row\t" + "\t".join(f"X{c}" for c in COLUMNS) + "\n" + grid(),
    "labels with colons": "\t" + "\t".join(f"{c:02}" for c in COLUMNS) + "\n" + grid("{row}:\t{cells}"),
    "letters on the right": f"{NUMBERS}\n" + grid("{cells}\t{row}"),
    "letters alone": "OD 450\n" + grid(),
    "a bare block under numbers": "Wavelength\t450\nFlashes\t25\n450\t620\t1\n\n" + grid("{cells}"),
    "a bare block in spaces": "Reader 7\nFilter 450 nm\n\n" + grid("  {cells}").replace("\t", "  "),
    "a bare block, indented": {"Data": "Run 7\n\n" + grid("\t\t{cells}") + "\nSigned\tAB"},
    "a summary on another sheet": {
        "Summary": "Sample\tWell\tConcentration\nx\tA1\t5.1\ny\tA2\t5.3",
        "Plate": f"\t{NUMBERS}\n{grid()}",
    },
    "hits before the plate": "Hits\nWell\tSignal\nA1\t0.101\nH12\t0.812\n\nAll wells\nWell\tSignal\n"
    + each("{well}\t{value}"),
    "standards before the plate": "Standards\nWell\tConcentration\tOD\nA1\t100\t0.101\nA2\t50\t0.102\n\nWell\tOD\n"
    + each("{well}\t{value}"),
}


@pytest.mark.parametrize("readout", [None, "signal"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_plate_is_read_without_a_question(layout, readout):
    assert read_only(LAYOUTS[layout], readout=readout) == PLATE


@pytest.mark.parametrize(
    ("content", "field", "choice"),
    [
        (f"\t{NUMBERS}\n" + grid("{row}\t{cells}\t450\n" + "\t9" * 12 + "\t620"), "target", "450"),
        ("Well\tWavelength\tAbs\n" + each("{well}\t450\t{value}\n{well}\t620\t9"), "target", "450"),
    ],
)
def test_several_reads_are_a_choice(content, field, choice):
    with pytest.raises(AmbiguousError) as raised:
        read(content)
    assert raised.value.field == field and choice in raised.value.choices
    assert read(content, **{field: choice}) == PLATE


def test_how_well_a_curve_fits_is_no_reading():
    assert read("Well\tMax V [OD:600]\tR-Squared [OD:600]\n" + each("{well}\t{value}\t1")) == PLATE
