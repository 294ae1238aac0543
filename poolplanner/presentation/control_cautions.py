"""What a plan's controls cannot show."""

import math

from poolplanner.core.assay import Assay
from poolplanner.lab.run.control_wells import PASSES_RARELY, SPARE_WELLS, chance_to_pass, origins
from poolplanner.lab.run.controls import kinds_for
from poolplanner.lab.run.mixups import Mixup
from poolplanner.lab.run.round import Round

PINNED_COST = (
    "Pinned controls are in the same wells in every run and on every plate, so they cannot show that a results "
    "file is another run's, or that two plates were swapped."
)

_ENOUGH_PATTERNS = 100


def pinning_hint(assay: Assay) -> str:
    return f"At least 2 wells, in the order {', '.join(kinds_for(assay))}. For example: A12, H12."


def control_cautions(round: Round) -> list[str]:
    if not round.settings.controls:
        return []
    cautions, plate = [], round.pool_plates[0]
    pools = {position.well for position in round.pool_positions if position.plate == plate}
    own = [control for control in round.controls if control.position.plate == plate]
    lit, dark = ([c.position.well for c in own if bool(c.level) == shows] for shows in (True, False))
    spare = round.pool_format.size - len(pools)
    if round.settings.control_wells:
        cautions.append(f"{PINNED_COST} Check each file's name and date.")
        missed = [
            Mixup(kind, round.number, (plate,), place=round.pool_format.place_noun).description
            for kind, origin in origins(round.pool_format, round.settings.channels).items()
            if chance_to_pass(lit, dark, pools, origin) > 2 * PASSES_RARELY
        ]
        if missed:
            cautions.append(f"In these wells the controls may also pass with {' or with '.join(missed[:3])}.")
    elif (patterns := math.comb(spare, len(lit))) < _ENOUGH_PATTERNS:
        cautions.append(
            f"{plate} has so few spare wells that its controls would pass another run's file 1 time in "
            f"{patterns}. A new plan keeps more wells spare."
        )
    rotor = round.pool_format
    if rotor.kind == "rotor" and len(round.pool_plates) > 1 and len(round.pool_ids) + len(own) <= rotor.size:
        cautions.append(
            f"The pools take a second rotor, since {SPARE_WELLS} places of each are kept for drawing the controls. "
            f"With pinned controls they would fit one, but another run's file would not be noticed."
        )
    return cautions
