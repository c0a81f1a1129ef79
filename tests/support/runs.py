"""Results that several tests read, so that no study runs twice. Readers must not change them."""

import os
import pickle
from functools import cache
from pathlib import Path

import ot_slope
from ot_slope.report.run_output import RunOutput

try:
    import fcntl
except ImportError:  # on Windows each process runs its own
    fcntl = None

# Names the folder through which the workers of one pytest run share results; see conftest.py.
SHARED_FOLDER = "OT_SLOPE_TEST_RESULTS"


@cache
def _run(study):
    return ot_slope.load(study).run()


@cache
def result_of(study):
    """Of a bundled study, by name. One that another worker ran has no exports, and is run again
    if its figures need more than the result."""
    if not (fcntl and SHARED_FOLDER in os.environ):
        return _run(study)
    with Path(os.environ[SHARED_FOLDER], study).open("a+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.seek(0)
        if saved := file.read():
            output = RunOutput(pickle.loads(saved), lambda: _run(study)._output.figure_data)
            return ot_slope.Result(output)
        # Pickling the whole would work out its figures, which few tests read.
        file.write(pickle.dumps(_run(study)._result))
    return _run(study)
