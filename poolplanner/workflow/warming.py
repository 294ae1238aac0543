"""Compiling the hot loops ahead of need."""

from poolplanner.core.assay import DECODERS, Assay, Goal
from poolplanner.core.designs.family import Family
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment


def compile_kernels() -> None:
    """Run each kernel once. The first time on a machine takes a while; later it loads from numba's cache."""
    layout = Family.single_channel(40, 8).layout(20)
    for decoder in DECODERS:
        Experiment(Procedure(Assay(0.02), Goal(), decoder), (0,)).score_block(layout, 0, 2)
    Experiment(Procedure(Assay(0.02, readout="ct"), Goal(), "bayes"), (0,)).score_block(layout, 0, 2)
    Experiment(Procedure(Assay(0.1), rounds=2), (0,)).score_block(
        Family.single_channel(40, 8).layout(10), 0, 4
    )
