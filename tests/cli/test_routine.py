"""The same layout on another day."""

from pathlib import Path

import pytest

import poolplanner
from poolplanner import Run
from tests.helpers import clean_values, refusal, run_json, well_table

LIKE = ["plan", "--like", "monday.poolplan", "-o", "tuesday.poolplan"]


@pytest.fixture(scope="module")
def planned():
    return Run.create(
        samples=120, prevalence=0.02, max_pool_size=16, delta=0.2, name="Monday", notes="Lot 1"
    ).plan


@pytest.fixture(autouse=True)
def monday(planned, tmp_path, monkeypatch):
    """A run that has been pipetted, read and retested."""
    monkeypatch.chdir(tmp_path)
    run = Run.of(planned)
    run.record_slip("S3")
    run.import_results(clean_values(planned, ["S7"]))
    run.add_round(["S9"])
    run.save("monday.poolplan")
    return run.plan


def listing(*rows, header="Sample"):
    Path("today.csv").write_text("\n".join([header, *rows]))
    return "--sample-list", "today.csv"


def routes(plan):
    """For each source well, the wells that it is pipetted into."""
    return {
        source: {plan.pool_positions[pool] for pool in plan.layout.pools_of(sample)}
        for sample, source in enumerate(plan.samples.positions)
    }


def tuesday():
    return poolplanner.load("tuesday.poolplan")


def test_the_layout_and_its_validation_carry_over_and_nothing_of_the_day(monday, monkeypatch):
    monkeypatch.setattr("poolplanner.core.simulation.Experiment.run", None)
    summary = run_json(*LIKE, *listing(*(f"T{n}" for n in range(120))), "--name", "Tuesday")
    new = tuesday()
    assert summary["validated"] and (new.validation, new.settings) == (monday.validation, monday.settings)
    assert routes(new) == routes(monday) and new.sample_ids[:2] == ["T0", "T1"]
    assert new.id != monday.id and new.controls != monday.controls
    assert not new.in_use and [event.action for event in new.history] == ["planned"]
    assert (new.identity.name, new.identity.notes) == ("Tuesday", "")


def test_samples_go_by_their_source_wells(monday):
    run_json(*LIKE, *listing("RACK-9,H12,a", "RACK-4,C1,b", "RACK-9,A2,c", header="Rack,Well,Sample"))
    old = {str(source): wells for source, wells in routes(monday).items()}
    first, second = monday.first.source_plates
    assert {str(source): wells for source, wells in routes(tuesday()).items()} == {
        "RACK-9 H12": old[f"{first} H12"],
        "RACK-4 C1": old[f"{second} C1"],
        "RACK-9 A2": old[f"{first} A2"],
    }


def test_a_quiet_day_stays_validated_and_does_not_shrink_the_layout_for_the_next(monday):
    assert run_json(*LIKE, "--samples", 112, "--name", "Tuesday")["warnings"] == []
    summary = run_json(*LIKE, "--samples", 30, "--name", "Tuesday")
    assert summary["validated"] and "A new plan" in summary["warnings"][0]
    run_json("plan", "--like", "tuesday.poolplan", "--samples", 120, "-o", "wednesday.poolplan")
    assert routes(poolplanner.load("wednesday.poolplan")) == routes(monday)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--samples", 121], "has places for 120 samples, but there are 121. Split them"),
        (["--samples", 100, "--channels", 8], "--channels would change the layout"),
        (["--samples", 100, "--aliquot-ul", 200], "µL"),
        (["--sample-list", "today.csv"], 'Sample "b" is in Y H12, but the layout'),
    ],
)
def test_what_the_layout_cannot_take_is_refused(options, message):
    listing("X,A1,a", "Y,H12,b", header="Plate,Well,Sample")
    assert message in refusal(*LIKE, *options) and not Path("tuesday.poolplan").exists()


def test_other_risks_are_simulated_again_and_do_not_stay_with_the_layout(monday):
    rows = (f"T{n},{'40%' if n < 30 else ''}" for n in range(120))
    summary = run_json(*LIKE, *listing(*rows, header="Sample,Risk"))
    assert not summary["validated"] and any("simulated again" in text for text in summary["warnings"])
    run_json(
        "plan", "--like", "tuesday.poolplan", "--samples", 120, "--name", "W", "-o", "wednesday.poolplan"
    )
    assert poolplanner.load("wednesday.poolplan").validation == monday.validation


@pytest.mark.parametrize("positives", [[], ["S7"]])
def test_one_days_file_is_not_reportable_on_another(monday, positives):
    run_json(*LIKE, "--samples", 120, "--name", "Tuesday")
    Path("monday.csv").write_text(well_table(monday, clean_values(monday, positives)))
    assert not run_json("decode", "tuesday.poolplan", "monday.csv")["reportable"]
    Path("tuesday.csv").write_text(well_table(tuesday(), clean_values(tuesday(), positives)))
    calls = run_json("decode", "tuesday.poolplan", "tuesday.csv")
    assert (calls["reportable"], calls["positive"]) == (True, positives)
