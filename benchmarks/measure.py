"""Time and memory."""

import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

Job = Callable[[], Any]
Prepare = Callable[[], Job]  # does the untimed set-up, and returns the job to be timed


class Run(NamedTuple):
    seconds: float
    result: Any


def timed(prepare: Prepare, seconds: float = 0.5) -> Run:
    """The best of as many runs as fit in `seconds`, and at least one."""
    runs: list[float] = []
    deadline = time.perf_counter() + seconds
    with warnings.catch_warnings():  # riccati changes the filters
        while not runs or time.perf_counter() < deadline:
            job, start = prepare(), time.perf_counter()
            result = job()
            runs.append(time.perf_counter() - start)
    return Run(min(runs), result)


def in_turns(*rivals: Prepare, seconds: float = 0.6) -> list[Run]:
    """Each rival's best run. Taking turns evens out drift in the machine's speed."""
    turns = [[timed(prepare, seconds / 4) for prepare in rivals] for _ in range(4)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]


def ready(job: Job) -> Prepare:
    """For a job that has no set-up."""
    return lambda: job


def peak_megabytes(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
