import pytest

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.bound import failed_assumptions, theorem_pools
from poolplanner.core.errors import InputError
from poolplanner.core.statistics import lower_bound, most_likely_seen, upper_bound


@pytest.mark.parametrize(
    ("n", "p", "epsilon", "delta", "s11", "s01", "pools"),
    [
        (1000, 0.01, 0.1, 0.1, 1, 0, 594),
        (1000, 0.01, 0.1, 0.05, 0.9, 0, 723),
        (1000, 0.01, 0.1, 0.05, 0.95, 0.01, 1429),
        (96, 0.03, 0.1, 0.05, 0.95, 0, 186),
        (100_000, 0.001, 0.1, 0.05, 0.9, 0, 8106),
    ],
)
def test_worked_values_of_the_theorem(n, p, epsilon, delta, s11, s01, pools):
    assert theorem_pools(n, Assay(p, s11, s01), Goal(epsilon, delta)) == pools


@pytest.mark.parametrize("readout", ["ct", "binary"])
def test_the_theorem_refuses_readings_that_do_not_add_up(readout):
    with pytest.raises(InputError, match="does not cover"):
        theorem_pools(384, Assay(readout=readout), Goal())


def test_each_failed_assumption_is_named():
    assert failed_assumptions(100_000, 8106, 500, Assay(0.001, 0.9)) == []
    assert "these hold 8" in failed_assumptions(1000, 723, 8, Assay(0.01, 0.9))[-1]
    assert "many positives" in failed_assumptions(96, 186, 16, Assay(0.03))[0]
    assert "small part" in failed_assumptions(96, 186, 48, Assay(0.03))[-1]


@pytest.mark.parametrize(("positives", "errors"), [(0, 0), (4, 0), (5, 1), (9, 1), (15, 3), (35, 7)])
def test_allowed_errors(positives, errors):
    assert Goal(0.1).allowed_errors(positives) == errors


def test_clopper_pearson_against_closed_forms_and_scipy():
    from scipy.stats import binom, binomtest

    assert lower_bound(2000, 2000) == pytest.approx(0.05 ** (1 / 2000))
    assert upper_bound(0, 100) == pytest.approx(1 - 0.05 ** (1 / 100))
    assert lower_bound(1920, 2000) == pytest.approx(
        binomtest(1920, 2000, alternative="greater").proportion_ci().low
    )
    assert most_likely_seen(384, 0.01, 1e-3) == binom.isf(1e-3, 384, 0.01)
