"""Running a command from a cold shell, with its time and peak memory."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(*command, limit=None):
    """The run, or None if it took more than `limit` seconds."""
    start = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        text=True,
        process_group=0 if limit else None,
    ) as process:
        timer = threading.Timer(
            limit or threading.TIMEOUT_MAX, os.killpg, [process.pid, signal.SIGKILL]
        )
        timer.start()
        output = process.stdout.read()
        timer.cancel()
        if limit and time.perf_counter() - start >= limit:
            return None
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
    return Run(time.perf_counter() - start, kilobytes / 1024, output)


def facetlab(*arguments):
    """The run of a facetlab command, and its JSON."""
    run = measure(sys.executable, "-m", "facetlab", *arguments, "--json")
    return run, json.loads(run.output)


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells):
    row(*cells)
    print("|" + "---|" * len(cells))
