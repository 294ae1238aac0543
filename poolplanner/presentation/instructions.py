"""What to fetch and what to do, for the workbook and the protocol."""

from poolplanner.lab.run.effort import effort
from poolplanner.lab.run.plan import Plan
from poolplanner.words import counted, listed

VALUE_HINTS = {
    "count": "the number of positives that the well shows",
    "signal": "the well's signal, as the instrument gives it",
    "ct": 'the Ct, or "Undetermined" if the well did not amplify',
    "binary": '"pos" or "neg" (or 1 or 0)',
}


def materials(plan: Plan) -> list[str]:
    work, volumes = effort(plan), plan.settings.volumes
    pipette = "An 8-channel" if plan.settings.channels > 1 else "A single-channel"
    items = [
        f"{counted(len(plan.samples), 'sample')} of at least {work.sample_ul:g} µL each, on "
        f"{counted(len(plan.source_plates), 'plate')} of {plan.source_format.size} wells",
        f"{counted(work.plates, 'empty plate')} of {plan.pool_format.size} wells that hold at least "
        f"{work.pool_ul:g} µL a well, with seals",
        f"{pipette} pipette set to {volumes.aliquot_ul:g} µL, and {counted(work.tips, 'filter tip')}",
        f"Reagents to assay {counted(work.wells, 'well')}",
    ]
    return items + (["Known negative and known positive material for the controls"] if plan.controls else [])


def procedure(plan: Plan) -> list[str]:
    settings = plan.settings
    aliquot = f"{settings.volumes.aliquot_ul:g} µL"
    if settings.channels > 1:
        pipetting = (
            f"Follow the pipetting list. Each stroke moves {aliquot} from eight source wells to eight pool wells, "
            f"with the first tip in the well named. Source wells that the map shows as empty must be empty."
        )
    else:
        pipetting = f"Follow the pipetting list. Move {aliquot} from each sample into each of its wells."
    return [
        f"Label the empty plates {listed(plan.pool_plates, 4)}, each with the plan id {plan.id}. Mark corner A1.",
        "Check the source plates against their maps, and set them down with A1 at the top left.",
        f"{pipetting} Take a new tip for every transfer: a tip that has touched a pool never goes back to a sample.",
        "If you skip a transfer, hit a wrong well or find a tube empty, do not try to undo it. Note it, and "
        "record it in PoolPlanner under guided pipetting before you decode.",
        *(["Fill the control wells as listed."] if plan.controls else []),
        "Seal and mix the plates, and assay every filled well.",
        f"Import the instrument's file into PoolPlanner, or type into the workbook's Results sheet "
        f"{VALUE_HINTS[settings.assay.readout]}. Leave a well that was not read empty.",
    ]
