"""What the protocol and the workbook tell the technician before a round is pipetted."""

from poolplanner.lab.run.plan import Plan
from poolplanner.lab.run.round import Round
from poolplanner.presentation.cautions import plan_warnings
from poolplanner.presentation.detection import detection_sentence
from poolplanner.presentation.instructions import dry_warnings, pipetting_warnings
from poolplanner.presentation.wording import plan_remarks


def round_warnings(plan: Plan, round: Round) -> list[str]:
    own = dry_warnings(plan.rounds[: round.number]) if round.is_retest else plan_warnings(plan)
    return list(dict.fromkeys(own + pipetting_warnings(round)))


def round_remarks(plan: Plan, round: Round) -> list[str]:
    if round.is_retest:
        return []
    weakest = detection_sentence(plan.settings.assay, plan.layout)
    return [*([weakest] if weakest else []), *plan_remarks(plan)]
