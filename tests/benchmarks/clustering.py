"""Time and peak memory of reading and clustering 10,000 and 100,000 joints."""

import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from measuring import HERE, best_of

from ot_slope.inputs.data_file import Source
from ot_slope.models.rock.survey.clustering import cluster
from ot_slope.models.rock.survey.readings import read_poles

sys.path.insert(0, str(HERE.parent))
from support.surveys import as_text, fisher_poles

# Dip direction, dip, K and share of the readings.
SETS = [(340, 75, 40, 0.4), (50, 75, 40, 0.3), (280, 88, 40, 0.2), (180, 20, 60, 0.1)]


def peak_mib(task):
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def measure(readings, file):
    poles, drawn = fisher_poles([(*each[:3], round(each[3] * readings)) for each in SETS], 0)
    file.write_text(as_text(poles))
    tasks = {
        "reading": partial(read_poles, Source(file=file), None),
        "4 sets": partial(cluster, poles, 4),
        "auto": partial(cluster, poles),
    }
    for name, timing in best_of(3, **tasks).items():
        assert name == "reading" or np.mean(timing.value == drawn) > 0.99
        print(f"{readings:>8,} {name:8} {timing.cpu:6.2f} s {peak_mib(tasks[name]):6.1f} MiB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for readings in (10_000, 100_000):
            measure(readings, Path(folder, "joints.csv"))
