"""The theorem of Hahn-Klimroth, Kaaser and Rau: a pool count that suffices for the threshold decoder."""

import math

from poolplanner.core.assay import Assay, Goal
from poolplanner.core.errors import InputError

# The theorem's "much greater than" is read as "at least this many times".
MUCH = 2.0


def separation(sample_count: int, assay: Assay) -> float:
    """L: how much one more pool separates the scores of positives from those of negatives."""
    return (assay.sensitivity - assay.false_positive) ** 2 / (2 * sample_count * assay.read_rate)


def theorem_pools(sample_count: int, assay: Assay, goal: Goal) -> int:
    """The least whole m above the theorem's bound."""
    if not assay.adds_up:
        raise InputError(
            f"The theorem holds for readings that add up (count or signal), so it does not cover "
            f"{assay.readings_name}. Use a validated plan, or give the number of pools.",
            field="pools",
        )
    rarity = -math.log(assay.prevalence)
    strictness = math.log(2) - math.log(goal.epsilon) - math.log(goal.delta)
    needed = rarity + 2 * strictness + 2 * math.sqrt(strictness * (strictness + rarity))
    return math.floor(needed / separation(sample_count, assay)) + 1


def least_threshold_pools(sample_count: int, assay: Assay) -> int:
    """The least m at which the threshold lies below a positive's expected score (α < 1)."""
    return math.floor(-math.log(assay.prevalence) / separation(sample_count, assay)) + 1


def failed_assumptions(sample_count: int, pool_count: int, pool_size: int, assay: Assay) -> list[str]:
    """In plain words, each assumption of the theorem that this plan does not meet."""
    failures = []
    expected = sample_count * assay.prevalence
    if expected < MUCH * math.log(sample_count):
        failures.append(
            f"The theorem assumes many positives (well over ln n = {math.log(sample_count):.1f}), but only "
            f"{expected:.1f} are expected. Trust the simulation, not the theorem."
        )
    least_size = math.sqrt(sample_count / (pool_count * assay.prevalence))
    if pool_size < MUCH * least_size:
        failures.append(
            f"The theorem assumes pools of well over {least_size:.0f} samples, but these hold {pool_size}, "
            f"so its promise may not hold. Allow larger pools, or use a validated plan."
        )
    if pool_size * MUCH >= sample_count:
        failures.append(
            f"The theorem assumes that a pool holds a small part of the samples, but these hold {pool_size} "
            f"of {sample_count}. Trust the simulation, not the theorem."
        )
    if "signal_noise" in assay.model.inputs and assay.signal_noise > 0:
        failures.append("The theorem does not allow for signal noise. Trust the simulation, not the theorem.")
    return failures
