import os
import subprocess
import sys

import pytest

from poolplanner.cli.spelling import SPELT_OUT


@pytest.mark.parametrize(
    ("encoding", "printed"),
    [
        ("cp1252", "Gamma <= 32, epsilon, 10 µL × 3, Müller \\u6837"),
        ("ascii", "Gamma <= 32, epsilon, 10 uL x 3, M\\xfcller \\u6837"),
        ("utf-8", "Γ ≤ 32, ε, 10 µL × 3, Müller 样"),
    ],
)
def test_a_console_gets_words_for_the_signs_that_it_lacks(encoding, printed):
    assert "Γ ≤ 32, ε, 10 µL × 3, Müller 样".encode(encoding, SPELT_OUT).decode(encoding) == printed


def test_the_help_reads_well_on_a_windows_code_page():
    command, environment = (
        [sys.executable, "-m", "poolplanner", "plan", "--help"],
        {"PYTHONIOENCODING": "cp1252"},
    )
    text = subprocess.run(
        command, env=os.environ | environment, check=True, capture_output=True
    ).stdout.decode("cp1252")
    assert "Gamma" in text and "\\u" not in text
