"""How many wells a sample needs when it is too risky to pool."""

import numpy as np
from scipy.special import comb

from poolplanner.core.procedure import TOO_RISKY, Procedure
from poolplanner.core.search.classic import showing_chances

_MOST_WELLS = 4


def own_wells_needed(procedure: Procedure) -> int:
    """A single well errs as often as the assay does, which may break the promise by itself.

    So the well is repeated until these samples' wrong calls take up no more than a small part of what the
    promise allows. A planned retest repeats it only where it needs to be.
    """
    if procedure.risks is None or procedure.rounds == 2 or procedure.strategy != "regular":
        return 1
    goal, risks = procedure.goal, procedure.risks[procedure.risks >= TOO_RISKY][:, None]
    expected = float(procedure.risks.sum())
    tolerated = goal.allowed_errors(int(max(0, expected - 2 * np.sqrt(expected))))
    budget = max(goal.delta, tolerated) / 4
    shown, stray = showing_chances(procedure.assay, 1)
    most = min(_MOST_WELLS, procedure.max_aliquots or _MOST_WELLS)
    for wells in range(1, most):
        lit = np.arange(wells + 1)
        if_positive, if_negative = (
            comb(wells, lit) * q**lit * (1 - q) ** (wells - lit) for q in (shown, stray)
        )
        wrong = np.minimum(risks * if_positive, (1 - risks) * if_negative)
        if wrong.sum() <= budget:
            return wells
    return most
