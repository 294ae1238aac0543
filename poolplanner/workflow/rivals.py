"""Weighing the likely accidents against the plan, as other accounts of the same readings.

An account's score is the logarithm of the readings' chance under it. Accounts put different wells into
pools, so it has two parts: the chance of which wells are lit, taking pools, controls and spare wells each by
themselves, and how much better the layout explains the pools than unrelated wells would.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from poolplanner.lab.run.accounts import CONTROL_FAILS, Accounts
from poolplanner.lab.run.analytes import target_lines
from poolplanner.lab.run.control_checks import judged_controls
from poolplanner.lab.run.controls import ControlCheck
from poolplanner.lab.run.entries import Remap
from poolplanner.lab.run.mixups import SWAPPED, Mixup
from poolplanner.lab.run.quality import Checked
from poolplanner.lab.run.scaling import Lines
from poolplanner.workflow.calling import Called
from poolplanner.workflow.troubles import worth_weighing

# In logarithms: by how much an accident must beat the plan, another run's file, and any second accident.
_CLEARLY, _NOT_FOREIGN, _ALONE = 4.5, 1.0, 2.5


@dataclass(frozen=True)
class Rival:
    """The accident that fits, and any `other` that fits about as well but would be decoded otherwise."""

    mixup: Mixup
    other: Mixup | None


def best_rival(checked: Checked, called: dict[str, Called]) -> Rival | None:
    if not (mixups := worth_weighing(checked, called)) or (lines := _lines(checked, mixups)) is None:
        return None
    accounts = Accounts(checked.round, mixups, lines)
    # No pools make up for controls that fit much worse, and an account with few sound pools says nothing.
    seen, slack = accounts.pools_read, 1.5 * len(called) * math.log(CONTROL_FAILS)
    telling = (3 * seen >= seen.max()) & (2 * accounts.pools_sound >= seen)
    kept = np.union1d(np.flatnonzero((accounts.controls >= accounts.controls[0] + slack) & telling), [0])
    scores, foreign, shown = accounts.scores[kept], accounts.foreign_score, []
    for name, each in called.items():
        rows = np.where(checked.spoiled, math.nan, accounts.pool_values(name)[kept])
        coherence = each.coherence(checked.round.number, rows)
        scores, foreign = scores + coherence, foreign + max(coherence[0], 0.0)
        shown.append(each.procedure.assay.model.shows_target(each.procedure.assay, rows))
    best, *others = np.argsort(-scores.round(6), kind="stable").tolist()
    # The evidence is sampled, and its error grows with the positives.
    error = math.sqrt(sum(int(each.calls.positive.sum()) for each in called.values()))
    if scores[best] < max(scores[0] + max(_CLEARLY, error), foreign + _NOT_FOREIGN):
        return None
    lit = np.hstack(shown)
    close = (i for i in others if scores[i] > scores[best] - _ALONE and (lit[i] != lit[best]).any())
    return Rival(mixups[kept[best] - 1], next((mixups[kept[i] - 1] for i in close), None))


def _lines(checked: Checked, mixups: Sequence[Mixup]) -> dict[str, Lines] | None:
    """An accident that moves the controls spoils the calibration, so all accounts take that of the best controls.

    None if no account has controls that could be trusted with it.
    """
    round = checked.round
    if not any(checked.lines.values()) or all(check.status == "passed" for check in checked.controls):
        return checked.lines
    accounts = [(checked.controls, checked.lines)]
    for mixup in (mixup for mixup in mixups if not mixup.pools_only and mixup.kind != SWAPPED):
        moved = replace(round, entries=(*round.entries, Remap(mixup)))
        if all((lines := target_lines(moved)).values()):
            accounts.append((judged_controls(moved, lines), lines))

    def fit(checks: Sequence[ControlCheck], lines: dict[str, Lines]) -> tuple[int, float]:
        # Noise alone can pass for a row of standards, but only for a very flat one.
        units = sum(line.unit for own in lines.values() for line in own.values())
        return sum(check.status == "passed" for check in checks), units

    checks, lines = max(accounts, key=lambda account: fit(*account))
    failed = sum(check.status == "failed" for check in checks)
    swapped = any(mixup.kind == SWAPPED for mixup in mixups)
    return lines if swapped or 5 * failed <= len(checks) else None
