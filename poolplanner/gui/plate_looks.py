"""What a plan's plates look like on screen."""

from collections.abc import Collection

from poolplanner.gui.widgets.plate import Look
from poolplanner.lab.bench.wells import Position, Well
from poolplanner.lab.run.round import Round


class PlateLooks:
    """Looks up what is where, once for a layout, so that redrawing a plate does not depend on its size."""

    def __init__(self, plan: Round) -> None:
        self.plan = plan
        self.sample_at = {position: sample for sample, position in enumerate(plan.samples.positions)}
        self.pool_at = {position: pool for pool, position in enumerate(plan.pool_positions)}

    def source(self, plate: str, lit: Collection[int] = (), marked: Collection[int] = ()) -> dict[Well, Look]:
        ids = self.plan.samples.ids
        found = (
            (well, self.sample_at.get(Position(plate, well))) for well in self.plan.source_format.wells()
        )
        return {
            well: Look(ids[s], f"sample {ids[s]}", lit=s in lit, marked=s in marked)
            for well, s in found
            if s is not None
        }

    def pools(self, plate: str, lit: Collection[int] = ()) -> dict[Well, Look]:
        ids = self.plan.pool_ids
        found = ((well, self.pool_at.get(Position(plate, well))) for well in self.plan.pool_format.wells())
        looks = {
            well: Look(ids[pool], f"pool {ids[pool]}", lit=pool in lit)
            for well, pool in found
            if pool is not None
        }
        for control in self.plan.controls:
            if control.position.plate == plate:
                about = f"{control.id}, {control.name.lower()}: {control.content}"
                looks[control.position.well] = Look(control.id.split("-")[0], about, 0, control=True)
        return looks
