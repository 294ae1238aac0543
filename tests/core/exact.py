"""Posteriors by brute force, from the models as the manual states them."""

from itertools import product

import numpy as np
from scipy.stats import binom, norm, poisson

from poolplanner.core.readouts.likelihood import WRONG_WELL


def joint_chances(layout, assay, readings, risks=None, replicates=None):
    """Every set of equally strong positives, and the chance of it together with the readings."""
    states = np.array(list(product((0, 1), repeat=layout.sample_count)))
    priors = assay.prevalence if risks is None else risks
    weights = np.where(states, priors, 1 - priors).prod(axis=1)
    repeats = np.ones(len(readings)) if replicates is None else replicates
    for row, value, wells in zip(layout.matrix().toarray(), readings, repeats, strict=True):
        if np.isnan(value):
            continue
        size = row.sum()
        reads = np.arange(size + 1)
        if assay.readout == "binary":
            lit = (1 - assay.dropout) * np.where(reads > 0, 1, assay.contamination)
            sound, wrong = (lit if value else 1 - lit), 0.5
        else:
            noise = assay.signal_noise / np.sqrt(wells)
            sound = norm.pdf(value, reads, noise) if assay.readout == "signal" else reads == value
            wrong = 1 / ((abs(value) + 1) * (abs(value) + 2))
        true, false = (
            binom.pmf(reads, reads[:, None], chance) for chance in (assay.sensitivity, assay.false_positive)
        )
        channel = np.array([np.convolve(true[k], false[size - k])[: size + 1] for k in reads])
        weights = weights * ((1 - WRONG_WELL) * (channel @ sound) + WRONG_WELL * wrong)[states @ row]
    return states, weights


def exact_posterior(*arguments, **known):
    states, weights = joint_chances(*arguments, **known)
    return weights @ states / weights.sum()


def exact_ct_posterior(layout, assay, cts):
    """Over a grid of own Cts and every number of copies. It has none of the decoder's allowances for surprises."""
    own = np.linspace(assay.ct_low, assay.ct_high, 21)
    growth = 1 + assay.efficiency
    states = np.array(list(product([0, *3 * growth ** (assay.ct_limit - own)], repeat=layout.sample_count)))
    weights = np.where(states > 0, assay.prevalence / len(own), 1 - assay.prevalence).prod(axis=1)
    counts = np.arange(1, 400)
    for row, ct in zip(layout.matrix().toarray(), cts, strict=True):
        if np.isnan(ct):
            continue
        means, which = np.unique(states @ row / row.sum(), return_inverse=True)
        if np.isinf(ct):
            chance = assay.dropout + (1 - assay.dropout) * np.exp(-means)
        else:
            by_count = norm.pdf(ct, assay.ct_limit - np.log(counts / 3) / np.log(growth), assay.ct_noise)
            chance = poisson.pmf(counts, means[:, None]) @ by_count + assay.contamination / 16
        weights = weights * chance[which]
    return weights @ (states > 0) / weights.sum()
