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


_RUN = ot_slope.Study.run  # which a test may replace by `result_of`
DRAWN = ("slipped-cutting", "dyke-after-flood")  # by lessons


@cache
def _run(study):
    return _RUN(ot_slope.load(study))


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
            result, data = pickle.loads(saved)
            return ot_slope.Result(
                RunOutput(result, data or (lambda: _run(study)._output.figure_data))
            )
        # Figures are worked out on demand, and few tests read them.
        output = _run(study)._output
        file.write(pickle.dumps((output.result, output.figure_data if study in DRAWN else None)))
    return _run(study)
