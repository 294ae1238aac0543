import pytest

import poolplanner
from poolplanner.workflow.example import copy_example
from tests.helpers import run, run_json


def test_the_example_is_a_validated_qpcr_run_whose_retest_settles_the_calls(tmp_path):
    printed = run("example", tmp_path).stdout
    plan_file, results, retest = copy_example(tmp_path)
    plan = poolplanner.load(plan_file)
    assert (plan.settings.assay.readout, plan.settings.rounds, len(plan.samples)) == ("ct", 2, 384)
    assert plan.validated and plan.study and plan.comparison and str(retest) in printed
    first, final = (run_json("decode", plan_file, file) for file in (results, retest))
    assert first["retest"] and first["reportable"]
    assert (final["positive"], final["retest"]) == (["S42", "S171", "S305"], [])
    assert final["reportable"] and not final["warnings"]


def test_a_changed_copy_is_not_replaced(tmp_path):
    plan_file = copy_example(tmp_path)[0]
    run("rename", plan_file, "--name", "Mine")
    with pytest.raises(poolplanner.InputError, match="exists already"):
        copy_example(tmp_path)
    assert poolplanner.load(plan_file).identity.name == "Mine"
