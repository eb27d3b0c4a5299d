import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

SCRATCH = tempfile.TemporaryDirectory()
DSS = Path(sys.executable).with_name("dss")


def new_folder():
    return Path(tempfile.mkdtemp(dir=SCRATCH.name))


def best_seconds(*works, repeats=5):
    """Takes turns, so that a busy moment on the machine hits each alike."""
    times = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times, strict=True):
            began = time.perf_counter()
            work()
            taken.append(time.perf_counter() - began)
    return [min(taken) for taken in times]


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    printed: bytes


def command(*words, workspace, **environment):
    """The seconds and peak megabytes of one `dss` command, and what it printed."""
    environment = os.environ | {"DSS_WORKSPACE": str(workspace)} | environment
    with tempfile.TemporaryFile() as output:
        began, peak = time.perf_counter(), 0
        child = psutil.Popen(
            [DSS, *map(str, words)], env=environment, stdout=output, stderr=subprocess.DEVNULL
        )
        while child.poll() is None:
            peak = max(peak, child.memory_info().rss)
            time.sleep(0.01)
        seconds = time.perf_counter() - began
        assert child.returncode == 0, words
        output.seek(0)
        return Measured(seconds, peak / 1e6, output.read())
