from dataclasses import replace

import numpy as np
import pytest

import poolplanner
from poolplanner import Run
from poolplanner.lab.run.analytes import analyte_readings
from poolplanner.lab.run.identity import Identity
from poolplanner.lab.run.quality import check_round
from poolplanner.presentation.evidence import call_sentence, prevalence_sentence, wells_behind
from tests.helpers import clean_values, make, names

PANEL = {"analytes": ["SARS=N1,N2", "Flu"], "internal_control": "RP"}


def plate(round, failed=(), **by_target):
    """{pool or control: {target: value}}. Each target is given its positives; the `failed` pools show nothing."""
    nothing = clean_values(round, {})[round.pool_ids[0]]
    shown = clean_values(round, dict.fromkeys(round.sample_ids, 25))
    targets = {target: clean_values(round, by_target.get(target, {})) for target in ("N1", "N2", "Flu")}
    return {
        name: {t: nothing if name in failed else own[name] for t, own in (targets | {"RP": shown}).items()}
        for name in round.positions
    }


def pools_of(plan, sample):
    return [plan.pool_ids[pool] for pool in plan.layout.pools_of(plan.sample_ids.index(sample))]


def run_with(plan, values):
    run = Run.of(plan)
    run.import_results(values)
    return run


@pytest.mark.parametrize("readout", ["ct", "count", "binary", "signal"])
def test_either_gene_finds_a_virus_and_a_sample_can_have_two(readout):
    plan = make(96, 40, readout=readout, **PANEL)
    values = plate(plan.first, N1={"S7": 22}, N2={"S7": 23, "S60": 27}, Flu={"S7": 25, "S31": 20})
    calls = run_with(plan, values).calls()
    found = {name: names(plan, own.positive) for name, own in calls.analytes.items()}
    assert found == {"SARS": ["S7", "S60"], "Flu": ["S7", "S31"]}
    assert (names(plan, calls.positive), calls.retest.any(), calls.warnings) == (
        ["S7", "S31", "S60"],
        False,
        [],
    )


def test_an_inhibitor_is_named_retested_and_then_called():
    plan = make(readout="ct", **PANEL)
    run = run_with(plan, plate(plan.first, pools_of(plan, "S20"), Flu={"S7": 24}))
    calls = run.calls()
    assert (calls.inhibitors, calls.call(19), calls.call(6)) == (("S20",), "Retest", "Positive")
    assert any("S20 is a likely inhibitor" in warning for warning in calls.warnings)
    assert sorted(analyte_readings(run.plan.first, "Flu").flagged) == sorted(pools_of(plan, "S20"))
    assert "inhibit" in call_sentence(run.plan, calls, 19)
    run.import_results(plate(run.add_round(), N2={"S20": 30}), round=2)
    calls = run.calls()
    assert (calls.inhibitors, calls.analytes["SARS"].call(19), calls.analytes["Flu"].call(19)) == (
        (),
        "Positive",
        "Negative",
    )


def test_a_sample_with_few_pools_left_is_not_called_negative():
    plan = make(readout="ct", **PANEL)
    calls = run_with(plan, plate(plan.first, pools_of(plan, "S20")[1:])).calls()
    assert (calls.call(19), calls.inhibitors) == ("Retest", ())


def test_a_pool_with_target_needs_no_internal_control():
    plan = make(readout="ct", **PANEL)
    values = plate(plan.first, N1={"S7": 15})
    for name in pools_of(plan, "S7"):
        values[name]["RP"] = None
    calls = run_with(plan, values).calls()
    assert (names(plan, calls.positive), calls.warnings) == (["S7"], [])


def test_a_plate_on_which_nothing_amplifies_has_no_negative_and_blames_no_sample():
    plan = make(readout="ct", **PANEL)
    calls = run_with(plan, plate(plan.first, plan.pool_ids)).calls()
    assert (calls.retest.all(), calls.inhibitors, calls.reportable) == (True, (), False)


@pytest.mark.parametrize("name", "ABCDEF")
def test_pools_that_all_fail_are_not_explained_by_a_mix_up(name):
    plan = Run.start(make(readout="ct", **PANEL), Identity(name)).plan
    values = plate(plan.first, plan.pool_ids)
    calls = run_with(plan, {str(plan.first.positions[well]): own for well, own in values.items()}).calls()
    assert (calls.mixup, calls.reportable) == (None, False)


def test_one_gene_unread_does_not_make_a_pool_negative():
    plan = make(readout="ct", **PANEL)
    run = run_with(plan, plate(plan.first, N2={"S7": 24}))
    for name in pools_of(plan, "S7"):
        run.exclude(name, "Odd curve", target="N2")
    assert [own.call(6) for own in run.calls().analytes.values()] == ["Retest", "Negative"]


def test_controls_are_judged_for_each_target():
    plan = make(readout="ct", **PANEL)
    values = plate(plan.first)
    values["POS-1"]["N2"], values["NEG-1b"]["Flu"] = None, 31
    run = run_with(plan, values)
    failed = [check.label for check in check_round(run.plan.first).controls if check.status == "failed"]
    assert failed == ["POS-1, N2", "NEG-1b, Flu"] and not run.calls().reportable


def test_the_evidence_shows_each_analyte():
    plan = make(readout="ct", **PANEL)
    run = run_with(plan, plate(plan.first, N1={"S7": 24}, N2={"S7": 22}))
    head, first, *_ = wells_behind(run.plan, run.calls(), 6)
    assert (head[2:4], first[2:4]) == (["SARS", "Flu"], ["26.00", "not detected"])
    count = len(pools_of(plan, "S7"))
    assert call_sentence(run.plan, run.calls(), 6) == (
        f"S7 is positive for SARS: target shows in {count} of the {count} pools read for it."
    )
    assert "rate of Flu is about 0%" in prevalence_sentence(run.plan, run.calls())


def test_decode_still_takes_a_float_for_each_pool():
    plan = make(readout="ct", **PANEL)
    values = clean_values(plan.first, {"S7": 24})
    calls = poolplanner.decode(plan, np.array([values[name] for name in plan.pool_ids]))
    assert names(plan, calls.positive) == ["S7"]


def test_rounds_on_different_targets_are_not_merged_in_silence():
    plan = make(readout="ct")
    run = run_with(plan, clean_values(plan.first, {"S7": 24}))
    run.import_results(clean_values(run.add_round(["S7"]), {"S7": 24}), round=2)
    rounds = [replace(r, entries=(replace(r.entries[0], target=f"N{r.number}"),)) for r in run.plan.rounds]
    warnings = Run.of(replace(run.plan, rounds=tuple(rounds))).calls().warnings
    assert "different targets" in warnings[0] and '"N2"' in warnings[0]


def test_what_holds_for_every_analyte_is_said_once():
    plan = make(readout="ct", **PANEL)
    warnings = run_with(plan, plate(plan.first, pools_of(plan, "S20"))).calls().warnings
    assert [text[:16] for text in warnings if "reached no pool" in text] == ["1 sample reached"]
