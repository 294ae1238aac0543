"""How much work the Bayesian decoder spends on a run. All efforts aim at the same posterior."""

from poolplanner.core.decoders.estimate import Effort
from poolplanner.core.decoders.posterior import Care
from poolplanner.core.decoders.tempering import Schedule

CARE: dict[Effort, Care] = {
    "search": Care(0.02, 0.9, Schedule((1.0, 0.6), 1, 3, 0.4, 24, 1e6)),
    "validation": Care(0.01, 0.5, Schedule((1.0, 0.7, 0.45), 1, 4, 0.3, 60, 3e6)),
    "plate": Care(1e-4, 0.0, Schedule((1.0, 0.75, 0.55, 0.4, 0.28, 0.18), 2, 60, 0.02, 8000, 6e6)),
}

WEIGHING = Care(0.005, 0.0, Schedule((1.0, 0.7, 0.45), 1, 5, 0.3, 40, 5e5))
"""For the questions that a real run asks many times over: the evidence for a rival, or the count at a rate."""
