import pytest

from poolplanner.core.errors import InputError
from poolplanner.files.readers.choices import AmbiguousError
from poolplanner.files.readers.document import Document
from poolplanner.workflow.run import Run
from tests.helpers import clean_values, document, fill_in, imported, make, well_table, workbook

PLAN, TWO_PLATES = make(), make(300, 120)
VALUES, BOTH = clean_values(PLAN, ["S7", "S60"]), clean_values(TWO_PLATES, ["S7", "S200"])


def grid_rows(plan, values, plate):
    cells = {place.well: values[name] for place, name in plan.first.well_ids.items() if place.plate == plate}
    return [["", *range(1, 13)]] + [
        [row, *(cells.get((r, c), "") for c in range(12))] for r, row in enumerate("ABCDEFGH")
    ]


def text_of(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        well_table(PLAN, VALUES),
        text_of(grid_rows(PLAN, VALUES, "Pools 1")),
        text_of([("Pool", "Value"), *VALUES.items()]),
        text_of([("pool", "value"), *((name.lower(), value) for name, value in reversed(VALUES.items()))]),
        text_of(VALUES.items()),
    ],
)
def test_tables_grids_and_pool_lists(content):
    assert imported(PLAN, content).first.readings.values == VALUES


def test_a_blank_in_the_workbook_is_a_missing_reading(tmp_path):
    plan = make(readout="ct")
    Run.of(plan).export(tmp_path / "a.xlsx", "xlsx")
    fill_in(tmp_path / "a.xlsx", {"P1": 25.5, "P2": "Undetermined"})
    assert imported(plan, Document.open(tmp_path / "a.xlsx")).first.readings.values == {
        "P1": 25.5,
        "P2": float("inf"),
    }


def test_a_workbook_of_another_plan_or_without_values_is_refused(tmp_path):
    Run.of(PLAN).export(tmp_path / "a.xlsx", "xlsx")
    with pytest.raises(InputError, match="every value is empty"):
        imported(PLAN, Document.open(tmp_path / "a.xlsx"))
    fill_in(tmp_path / "a.xlsx", VALUES)
    with pytest.raises(InputError, match=f"belongs to another plan .{PLAN.id}"):
        imported(make(seed=2), Document.open(tmp_path / "a.xlsx"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Well,Value\nB1,17", "line 2, column 2: P2 in well B1: the count 17 is above the pool size of 16"),
        ("Well,Value\nB1,0.5", "a count is a whole number"),
        ("Well,Value\nB1,-1", "a count is a whole number from 0 up"),
        ("Well,Value\nB1,Undetermined", 'expected a number for well B1, found "Undetermined"'),
        ("Well,Value\nB1,0\nP24,1", "96-well plates have no well P24"),
        ("Pool,Value\nP99,1", 'has no pool "P99"'),
        ("Well,Pool,Value\nC1,P1,1", "P1 is given in well C1, but plan .* has it in Pools 1 A1"),
        ("Well,Value\nA11,0", "no reading for any pool"),
    ],
)
def test_readings_that_cannot_be_this_plans(content, message):
    with pytest.raises(InputError, match=message):
        imported(PLAN, content)


def test_the_readings_of_unused_wells_are_kept():
    (entry,) = imported(PLAN, well_table(PLAN, VALUES) + "\nA11,2").first.imports
    assert {str(place.well): reading.value for place, reading in entry.readings[""].items()}["A11"] == 2


def test_not_available_is_never_a_negative_outside_ct():
    for plan in (PLAN, make(readout="binary")):
        assert imported(plan, "Well,Value\nB1,0\nC1,N/A").first.readings.flagged == {"P3": "N/A"}


def test_several_plates_as_files_sheets_blocks_or_a_column(tmp_path):
    first, second = (well_table(TWO_PLATES, BOTH, plate) for plate in TWO_PLATES.first.pool_plates)
    grids = [grid_rows(TWO_PLATES, BOTH, plate) for plate in TWO_PLATES.first.pool_plates]
    column = [
        ("Plate", "Well", "Value"),
        *((p.plate[-1], p.well, BOTH[name]) for p, name in TWO_PLATES.first.well_ids.items()),
    ]
    for documents in (
        [document(second, "run plate_2.csv"), document(first, "run plate_1.csv")],
        [workbook(tmp_path / "a.xlsx", **{"Pools 2": grids[1], "Pools 1": grids[0]})],
        [text_of([["Plate 2"], *grids[1], [], ["Plate 1"], *grids[0]])],
        [text_of(column)],
    ):
        first_round = imported(TWO_PLATES, *documents).first
        assert first_round.readings.values == BOTH and not any(
            entry.warnings for entry in first_round.imports
        )
    for documents in ([first, second], [text_of([*grids[0], [], *grids[1]])]):
        first_round = imported(TWO_PLATES, *documents).first
        assert (
            first_round.readings.values == BOTH and "in the order given" in first_round.imports[0].warnings[0]
        )


def test_one_plate_of_several_must_be_named_and_adds_to_the_others():
    first, second = (well_table(TWO_PLATES, BOTH, plate) for plate in TWO_PLATES.first.pool_plates)
    with pytest.raises(AmbiguousError, match='--plate:\n  "Pools 1"\n  "Pools 2"'):
        imported(TWO_PLATES, second)
    readings = imported(imported(TWO_PLATES, second, plate="2"), first, plate="Pools 1").first.readings
    assert readings.values == BOTH and len({entry.number for entry in readings.supplied_by.values()}) == 2


def test_two_reads_of_one_plate_are_a_choice():
    other = clean_values(PLAN, ["S1"])
    two = text_of([*grid_rows(PLAN, VALUES, "Pools 1"), [], *grid_rows(PLAN, other, "Pools 1")])
    with pytest.raises(AmbiguousError, match="--block"):
        imported(PLAN, two)
    assert imported(PLAN, two, block="2").first.readings.values == other
    with pytest.raises(InputError, match="already has another reading"):
        imported(PLAN, well_table(PLAN, VALUES), well_table(PLAN, other))
