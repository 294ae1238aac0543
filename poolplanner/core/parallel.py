"""Spreading independent jobs over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from poolplanner.core.progress import Progress

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")


def thread_count() -> int:
    """Every core that the process may use, unless POOLPLANNER_THREADS says otherwise."""
    chosen = os.environ.get("POOLPLANNER_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[_Job], _Result], jobs: Sequence[_Job], progress: Progress) -> list[_Result]:
    """The results in the order of the jobs. `progress` is called on the caller's thread alone."""
    results: list[_Result] = []
    progress(0.0, "Simulating")
    executor = ThreadPoolExecutor(thread_count())
    try:
        for result in executor.map(work, jobs):
            results.append(result)
            progress(len(results) / len(jobs), "Simulating")
    finally:
        executor.shutdown(cancel_futures=True)
    return results
