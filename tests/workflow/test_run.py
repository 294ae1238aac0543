import math
import threading

import pytest

import poolplanner
from poolplanner import InputError, Run
from tests.helpers import clean_values, make, names, well_table


@pytest.fixture
def path(tmp_path):
    Run.of(make()).save(tmp_path / "run.poolplan")
    return tmp_path / "run.poolplan"


def test_a_script_does_a_whole_run(tmp_path):
    run = Run.create(samples=48, prevalence=0.02, pools=12, max_pool_size=4, controls=False, name="Monday")
    run.save(str(tmp_path / "run.poolplan"))
    run = Run.open(str(tmp_path / "run.poolplan"))
    run.export(str(tmp_path / "map.xlsx"))
    (tmp_path / "reader.csv").write_text(well_table(run.plan, clean_values(run.plan, ["S7"])))
    run.import_results(str(tmp_path / "reader.csv"))
    assert run.calls().retest.sum() == 4
    second = run.add_round()
    run.import_results(clean_values(second, ["S7"]))
    run.save()
    calls = Run.open(tmp_path / "run.poolplan").calls()
    assert (names(run.plan, calls.positive), calls.retest.any()) == (["S7"], False)
    assert [event.action for event in run.plan.history] == ["planned", "imported", "retested", "imported"]
    assert isinstance(calls, poolplanner.Calls) and isinstance(run.plan, poolplanner.Plan)


def test_the_same_options_give_the_same_id_and_a_name_gives_another():
    options = {"samples": ["a", "b", "c", "d"], "prevalence": 0.02, "pools": 4, "delta": 0.3}
    first, again, named = (
        Run.create(**options, **more).plan for more in ({}, {"operator": "B"}, {"name": "x"})
    )
    assert first.id == again.id != named.id and first.layout == named.layout
    with pytest.raises(InputError, match='no option "pool"'):
        Run.create(**options, pool=3)


def test_values_come_by_pool_or_by_well_as_numbers_or_words():
    run = Run.of(make(readout="ct"))
    well = str(run.plan.first.positions["P2"].well)
    run.import_results({"p1": 25, well: "Undetermined", "P3": None, "P4": math.nan, "P5": "31,5"})
    assert run.plan.first.readings.values == {"P1": 25, "P2": math.inf, "P3": math.inf, "P5": 31.5}
    for values, message in (
        ({"P99": 1}, "no pool"),
        ({"P1": 400}, "a Ct is"),
        ({"P2": 20, well: 21}, "twice"),
    ):
        with pytest.raises(InputError, match=message):
            run.import_results(values)


def test_two_owners_of_one_file_keep_each_others_work(path):
    one, other = Run.open(path), Run.open(path)
    one.import_results(clean_values(one.plan, ["S7"]))
    other.record_slip("S9")
    other.set_reading("P1", 0, "From the printout")
    other.save()
    assert one.changed_on_disk and not other.changed_on_disk
    one.save()
    assert other.refresh() and not other.refresh() and other.plan == one.plan == poolplanner.load(path)
    assert (len(one.plan.first.slips), [entry.number for _, entry in one.plan.entries]) == (1, [1, 2])


def test_many_threads_save_at_once(path):
    def record(number):
        run = Run.open(path)
        run.record_slip(f"S{number}")
        run.save()

    threads = [threading.Thread(target=record, args=(number,)) for number in range(1, 13)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(poolplanner.load(path).first.slips) == 12


def test_two_different_retests_are_a_conflict_that_loses_neither(path):
    with Run.editing(path) as run:
        run.import_results(clean_values(run.plan, ["S7"]))
    one, other = Run.open(path), Run.open(path)
    one.add_round(["S1"])
    other.add_round(["S2"])
    one.save()
    with pytest.raises(InputError, match="planned otherwise"):
        other.save()
    other.save(path.with_name("mine.poolplan"))
    assert [poolplanner.load(p).last.sample_ids for p in (path, other.path)] == [["S1"], ["S2"]]


def test_a_file_that_holds_another_plan_by_now_is_not_overwritten(path):
    run = Run.open(path)
    run.record_slip("S9")
    Run.of(make(seed=2)).save(path)
    with pytest.raises(InputError, match="now holds another plan"):
        run.save()
    assert poolplanner.load(path).id == make(seed=2).id and run.unsaved


def test_a_new_run_does_not_replace_one_in_use(path):
    with Run.editing(path) as run:
        run.record_slip("S9")
    with pytest.raises(InputError, match="--force"):
        Run.of(make()).save(path)
    assert poolplanner.load(Run.of(make()).save(path, force=True)).first.slips


def test_a_well_excluded_before_it_is_read_stays_out_until_it_is_rerun():
    run = Run.of(make())
    run.exclude("P1", "Spilt")
    run.import_results(clean_values(run.plan, []))
    assert run.plan.first.readings.flagged == {"P1": "excluded"}
    assert "replaces what was typed in or excluded for P1" in run.import_results({"P1": 1}).warnings[-1]
    assert run.plan.first.readings.values["P1"] == 1
