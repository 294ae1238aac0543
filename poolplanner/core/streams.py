"""Independent streams of random numbers from one seed."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """What the numbers are for. Validation must never see the numbers that the search was fitted to."""

    LAYOUT = 0
    SEARCH = 1
    VALIDATION = 2
    STUDY = 3
    CHECK = 4
    BASELINE = 5


def generator(seed: int, *key: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[int(part) for part in key]))
