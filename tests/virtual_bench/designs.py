"""Designs that labs bring, as matrices of pools × samples."""

from pathlib import Path

import numpy as np


def rows_and_columns():
    """384 samples in 68 pools, many of which share several samples."""
    path = Path(__file__).parents[1] / "fixtures" / "small-inputs" / "rows_and_columns.csv"
    return np.loadtxt(path, int, delimiter=",", skiprows=1, usecols=range(1, 385))


def dorfman(samples, size):
    return (np.arange(samples) // size == np.arange(-(-samples // size))[:, None]).astype(int)


def grid(samples, side):
    return np.vstack((dorfman(samples, side), np.arange(samples) % side == np.arange(side)[:, None]))


def peptide_screen(rng, samples=253, pools=12, each_in=4):
    """Overlapping peptides: neighbours share all of their pools but one, and no two peptides share all."""
    addresses = [frozenset(range(each_in))]
    while len(addresses) < samples:
        last = addresses[-1]
        steps = [last - {old} | {new} for old in sorted(last) for new in range(pools) if new not in last]
        fresh = [address for address in steps if address not in addresses]
        addresses.append(fresh[rng.integers(len(fresh))])
    return np.array([[pool in address for address in addresses] for pool in range(pools)], int)
