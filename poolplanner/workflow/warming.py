"""Compiling the hot loops ahead of need."""

import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from poolplanner.core.assay import DECODERS, Assay, Goal
from poolplanner.core.decoders.bayes import decode_bayes
from poolplanner.core.decoders.evidence import log_evidence
from poolplanner.core.decoders.sampler import advance
from poolplanner.core.designs.family import Family
from poolplanner.core.layout import Layout
from poolplanner.core.parallel import thread_count
from poolplanner.core.procedure import Procedure
from poolplanner.core.simulation import Experiment

_MOST_SECONDS = 30
_sharing = threading.Lock()


def compile_kernels() -> None:
    """Run each kernel once. The first time on a machine takes a while; later it loads from numba's cache."""
    share_first_compile()
    layout = Family.single_channel(40, 8).layout(20)
    for decoder in DECODERS:
        Experiment(Procedure(Assay(0.02), Goal(), decoder), (0,)).score_block(layout, 0, 2)
    compile_sampler()
    Experiment(Procedure(Assay(0.1), rounds=2), (0,)).score_block(
        Family.single_channel(40, 8).layout(10), 0, 4
    )
    log_evidence(layout, Assay(0.02), np.ones(20))


def share_first_compile() -> None:
    """Halve the wait for a machine's first plan: a second process compiles the sampler into numba's cache.

    numba compiles one function at a time in a process, so a thread would not do. If that process fails, the
    sampler is compiled here when it is needed.
    """
    # A standalone app, or a program that embeds Python, has no interpreter to start.
    has_interpreter = Path(sys.executable or "").name.lower().startswith("python")
    with _sharing, suppress(OSError, subprocess.TimeoutExpired):
        if not (has_interpreter and thread_count() > 1 and _awaits_compiling(advance)):
            return
        helper = subprocess.Popen(
            [sys.executable, "-c", f"from {__name__} import compile_sampler; compile_sampler()"],
            cwd=Path(__file__).parents[2],  # So that it imports this very copy of the package.
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        try:
            # No well is lit, so this leaves the sampler out. It comes first as the helper needs a part of it.
            decode_bayes(Layout.individual(2), Assay(), np.zeros((1, 2)), effort="search")
            Family.single_channel(40, 8).layout(20)
            helper.wait(_MOST_SECONDS)
        finally:
            helper.kill()
            helper.wait()


def _awaits_compiling(kernel: Any) -> bool:
    """Whether a kernel that can be kept on disk is neither there, in its present form, nor in memory."""
    if not hasattr(kernel, "stats") or kernel.signatures or kernel.stats.cache_path is None:
        return False
    source = Path(kernel.__code__.co_filename)
    indexes = Path(kernel.stats.cache_path).glob(f"{source.stem}.{kernel.__name__}-*.nbi")
    return all(index.stat().st_mtime < source.stat().st_mtime for index in indexes)


def compile_sampler() -> None:
    decode_bayes(Layout.individual(2), Assay(readout="ct"), np.full((1, 2), 25.0), effort="search")
