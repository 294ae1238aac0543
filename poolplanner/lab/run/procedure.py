"""The procedure that a plan's inputs stand for."""

from poolplanner.core.assay import Assay, Decoder
from poolplanner.core.procedure import Procedure
from poolplanner.lab.run.samples import Samples
from poolplanner.lab.run.settings import Settings


def procedure_for(
    settings: Settings, samples: Samples, assay: Assay | None = None, decoder: Decoder | None = None
) -> Procedure:
    """`assay` and `decoder` stand in for the planned ones, where the readings are decoded otherwise."""
    return Procedure(
        assay or settings.assay,
        settings.goal,
        decoder or settings.decoder,
        settings.strategy,
        settings.rounds,
        samples.priors(settings.assay.prevalence),
        settings.pool_size_limit,
        settings.technique.most_aliquots,
        max(1, len(settings.panel.analytes)),
        settings.retest_care,
    )
