"""Weighing the likely accidents against the plan, as other accounts of the same readings.

An account's score is the logarithm of the readings' chance under it. Accounts put different wells into
pools, so it has two parts: the chance of which wells are lit, taking pools, controls and spare wells each by
themselves, and how much better the layout explains the pools than unrelated wells would.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from poolplanner.lab.bench.wells import Position
from poolplanner.lab.run.accounts import CONTROL_FAILS, Accounts
from poolplanner.lab.run.analytes import Multiplex, target_lines
from poolplanner.lab.run.entries import Remap
from poolplanner.lab.run.mixups import SWAPPED, Mixup, plate_mixups
from poolplanner.lab.run.quality import Checked, check_controls
from poolplanner.lab.run.scaling import Lines
from poolplanner.workflow.calling import Called

# In logarithms: how much likelier an accident must make the readings, and the gap that rules out a second.
_CLEARLY, _ALONE = 4.5, 2.5
_FEW_PLATES = 3


@dataclass(frozen=True)
class Rival:
    """The accident that fits, and any `other` that fits about as well but would be decoded otherwise."""

    mixup: Mixup
    other: Mixup | None


def best_rival(checked: Checked, called: dict[str, Called], misfits: Sequence[str]) -> Rival | None:
    """`misfits` are the round's plates with more suspect wells than chance gives, the worst first."""
    round, mixups = checked.round, _candidates(checked, misfits)
    if not mixups:
        return None
    wells = [Position(plate, well) for plate in round.pool_plates for well in round.pool_format.wells()]
    plates = Multiplex(round, _lines(checked, mixups), wells)
    accounts = Accounts(round, wells, mixups)
    values = {name: plates.values(name) for name in called}
    assay = round.reading_assay
    lit = {name: assay.model.shows_target(assay, own) for name, own in values.items()}
    read = ~np.isnan([*values.values()]).all(axis=0)
    controls = np.sum([accounts.of_controls(lit[name], ~np.isnan(values[name])) for name in called], axis=0)
    # No pools make up for controls that fit much worse, and an account that sees few pools says nothing.
    seen = accounts.pool_flags(read).sum(axis=1)
    kept = np.flatnonzero(
        (controls >= controls[0] + 1.5 * len(called) * math.log(CONTROL_FAILS)) & (3 * seen >= seen[0])
    )
    scores = (controls + accounts.of_presence(read))[kept]
    if plates.internal_control is not None:
        scores += accounts.of_internal_control(plates.internal_control, read)[kept]
    rows = {}
    for name, own in values.items():
        scores += accounts.of_lit_wells(lit[name], ~np.isnan(own))[kept]
        rows[name] = accounts.pool_values(own)[kept]
        if plates.internal_control is not None:
            sound = plates.internal_control | np.any([*lit.values()], axis=0)
            rows[name][~accounts.pool_flags(sound)[kept]] = math.nan
        rows[name][:, checked.spoiled] = math.nan
        scores += called[name].coherence(round.number, rows[name])
    best, *others = np.argsort(-scores.round(6), kind="stable").tolist()
    if scores[best] < scores[0] + _CLEARLY:
        return None
    shown = np.hstack([assay.model.shows_target(assay, own) for own in rows.values()])
    close = (i for i in others if scores[i] > scores[best] - _ALONE and (shown[i] != shown[best]).any())
    return Rival(mixups[kept[best] - 1], next((mixups[kept[i] - 1] for i in close), None))


def _candidates(checked: Checked, misfits: Sequence[str]) -> list[Mixup]:
    """Of many plates, only those are looked into whose controls or pools give cause."""
    round = checked.round
    every, causes = round.pool_plates, Counter(dict.fromkeys(misfits, 2))
    causes.update(check.control.position.plate for check in checked.controls if check.status == "failed")
    few = len(every) <= _FEW_PLATES
    troubled = every if few else [plate for plate, _ in causes.most_common(_FEW_PLATES)]
    groups = [(plate,) for plate in troubled]
    if len(every) > 1 and (few or 2 * len(causes) > len(every)):
        groups.append(every)
    mixups = [
        mixup
        for group in groups
        for mixup in plate_mixups(round, group)
        if few or not mixup.pools_only or not set(group).isdisjoint(misfits)
    ]
    pairs = combinations([plate for plate in every if plate in troubled], 2)
    return mixups + [Mixup(SWAPPED, round.number, pair) for pair in pairs]


def _lines(checked: Checked, mixups: Sequence[Mixup]) -> dict[str, Lines]:
    """An accident that moves the controls spoils the calibration. All accounts take that of the best controls."""
    round = checked.round
    if not any(checked.lines.values()) or all(check.status == "passed" for check in checked.controls):
        return checked.lines
    best, most = checked.lines, (sum(check.status == "passed" for check in checked.controls), 0.0)
    for mixup in (mixup for mixup in mixups if not mixup.pools_only and mixup.kind != SWAPPED):
        moved = replace(round, entries=(*round.entries, Remap(mixup)))
        lines = target_lines(moved)
        if all(lines.values()):
            # Noise alone can pass for a row of standards, but only for a very flat one.
            unit = sum(own[mixup.plates[0]].unit for own in lines.values())
            if (fit := (sum(check.status == "passed" for check in check_controls(moved)), unit)) > most:
                best, most = lines, fit
    return best
