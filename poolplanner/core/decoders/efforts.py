"""How much work the Bayesian decoder spends on a run. All efforts aim at the same posterior."""

from poolplanner.core.decoders.estimate import Effort
from poolplanner.core.decoders.posterior import Care
from poolplanner.core.decoders.tempering import Schedule

CARE: dict[Effort, Care] = {
    "search": Care(0.02, Schedule((1.0, 0.45), 1, 6, 0.3, 36, 1e6), least_doubt=0.02, most_samples=600),
    "validation": Care(
        0.01, Schedule((1.0, 0.6, 0.38), 1, 10, 0.1, 110, 3e6), least_doubt=3e-4, most_samples=600
    ),
    "plate": Care(5e-4, Schedule((1.0, 0.72, 0.52, 0.38, 0.27, 0.18), 2, 40, 0.02, 6000, 4e6)),
}

WEIGHING = Care(0.005, Schedule((1.0, 0.7, 0.45), 1, 5, 0.3, 40, 5e5))
"""For the questions that a real run asks many times over: the evidence for a rival, or the count at a rate."""
