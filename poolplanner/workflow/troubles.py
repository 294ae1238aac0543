"""Which plates of a round give cause to look for a mix-up. Weighing one costs a decode."""

import math
from collections import Counter
from itertools import combinations

import numpy as np

from poolplanner.core.assay import Assay
from poolplanner.core.statistics import most_likely_seen
from poolplanner.lab.run.mixups import SWAPPED, Mixup, plate_mixups
from poolplanner.lab.run.quality import Checked
from poolplanner.lab.run.round import Round
from poolplanner.workflow.calling import Called

_FEW_PLATES = 3
# In standard deviations.
_STANDS_OUT = 4.0
# In logarithms: a plan this much better than unrelated pools has no rival, with more asked for each suspect well.
_COHERENT, _PER_SUSPECT = 6.0, 4.0


def usual_suspects(assay: Assay, wells: int) -> int:
    """The most wells that go wrong as a whole in all but a few sound runs."""
    return most_likely_seen(wells, _faulty_share(assay) + 3e-4, 0.02)


def _faulty_share(assay: Assay) -> float:
    return assay.contamination + assay.dropout / 2 if "dropout" in assay.model.inputs else 0.0


def misfit_plates(round: Round, called: dict[str, Called]) -> dict[str, int]:
    """The plates with far more suspect wells than chance gives, and how many, the worst first."""
    pools, share = (
        Counter(p.plate for p in round.pool_positions),
        2 * _faulty_share(round.reading_assay) + 0.015,
    )
    suspects = _suspects(round, called)
    most = {plate: max(3, most_likely_seen(pools[plate], share, 1e-3 / len(pools))) for plate in suspects}
    return {plate: count for plate, count in suspects.most_common() if count > most[plate]}


def worth_weighing(checked: Checked, called: dict[str, Called]) -> list[Mixup]:
    """Of a few plates, every mix-up or none. Of many, only those of the plates that stand out."""
    round, every = checked.round, checked.round.pool_plates
    failed = {check.control for check in checked.controls if check.status == "failed"}
    unsettled, failures = (
        _unsettled_plates(round, called),
        Counter(control.position.plate for control in failed),
    )
    if len(every) <= _FEW_PLATES:
        if not unsettled and _beyond_doubt(checked, called):
            return []
        troubled = unsettled = list(every)
        widespread = len(every) > 1
    else:
        troubled = [
            plate for plate, _ in (Counter(dict.fromkeys(unsettled, 2)) + failures).most_common(_FEW_PLATES)
        ]
        widespread = 2 * len(failures) > len(every) or any(
            each.coherence()[0] < 0 for each in called.values()
        )
    # Pools that stray into control wells can light those, but cannot put out a positive one.
    moved = {c.position.plate for c in failed if c.level and failures[c.position.plate] > 1}
    groups = [(plate,) for plate in troubled] + ([every] if widespread else [])
    mixups = [
        mixup
        for group in groups
        for mixup in plate_mixups(round, group)
        if not mixup.pools_only or (moved.isdisjoint(group) and (len(group) > 1 or group[0] in unsettled))
    ]
    pairs = combinations([plate for plate in every if plate in troubled], 2)
    return mixups + [Mixup(SWAPPED, round.number, pair) for pair in pairs]


def _beyond_doubt(checked: Checked, called: dict[str, Called]) -> bool:
    round, assay = checked.round, checked.round.reading_assay
    if checked.pools.failed.any() or any(check.status != "passed" for check in checked.controls):
        return False
    # A shift of an 8-channel layout leaves most positives consistent, so there every odd well counts.
    usual = usual_suspects(assay, len(round.pool_ids)) if round.settings.channels == 1 else 0
    odd = [len(each.calls.suspect_pools) + len(checked.lit_spare_wells) for each in called.values()]
    return all(
        count <= usual
        and (not (each.any_lit or count) or each.coherence()[0] > _COHERENT + _PER_SUSPECT * count)
        for each, count in zip(called.values(), odd, strict=True)
    )


def _suspects(round: Round, called: dict[str, Called]) -> Counter[str]:
    """By plate, for the analyte that has most."""
    suspects: Counter[str] = Counter()
    for each in called.values():
        suspects |= Counter(
            round.positions[n].plate for n in each.calls.suspect_pools if n in round.positions
        )
    return suspects


def _unsettled_plates(round: Round, called: dict[str, Called]) -> list[str]:
    """Those with far more wells at odds with the firm calls than the others have, the worst first.

    In a large run the decoder explains a wrong plate away, by lost aliquots and uncertain samples.
    """
    if len(round.pool_plates) == 1:
        return []
    trouble, pools = _suspects(round, called), Counter(p.plate for p in round.pool_positions)
    for each in called.values():
        run, assay, firm = (
            each.rounds[round.number - 1],
            each.procedure.assay,
            each.calls.positive & ~each.calls.retest,
        )
        odd = assay.model.shows_target(assay, run.readings) != (run.layout.pool_sums(firm[None])[0] > 0)
        trouble.update(
            round.pool_positions[pool].plate for pool in np.flatnonzero(odd & ~np.isnan(run.readings))
        )
    typical = float(
        np.quantile([trouble[plate] / count for plate, count in pools.items()], 0.4, method="lower")
    )
    excess = {
        plate: (trouble[plate] - typical * n) / math.sqrt(typical * n + 1) for plate, n in pools.items()
    }
    return sorted(
        (plate for plate in excess if excess[plate] > _STANDS_OUT), key=lambda plate: -excess[plate]
    )
