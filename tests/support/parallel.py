"""Studies whose function acts on the process that computes it, and results without their times."""

import multiprocessing
import os
import signal
from multiprocessing import forkserver

import ot_slope


def untimed(result):
    data = result.to_dict() if isinstance(result, ot_slope.Result) else result
    if isinstance(data, dict):
        return {key: untimed(value) for key, value in data.items() if key != "seconds"}
    return [untimed(item) for item in data] if isinstance(data, list) else data


def study_that(acts, methods=("fosm", "mc"), samples=3000, **more):
    """`acts(r)` is called at each point that another process computes."""
    home = os.getpid()

    def margin(r, s):
        if os.getpid() != home:
            acts(r)
        return r, s

    variables = {"r": {"mean": 10, "sd": 2}, "s": {"mean": 6, "sd": 1}}
    analysis = {"methods": list(methods), "samples": samples}
    return ot_slope.Study.from_function(margin, variables, analysis=analysis, **more)


def quick_starts():
    """A context whose processes need import nothing, for tests that kill one after another."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    own = ["ot_slope.api", "ot_slope.methods", "ot_slope.workers.processes"]
    context.set_forkserver_preload(["distributed", "pytest", *own])
    forkserver.ensure_running()  # now, as Dask would set a list of its own
    return context


class Killing:
    """Progress that has the next worker to compute kill itself, once some samples are in."""

    def __init__(self, folder):
        self.order, self.done = order, done = folder / "order", folder / "done"
        self.given = False

        def acts(r):
            try:
                order.rename(done)  # only one worker can succeed
            except FileNotFoundError:
                return
            os.kill(os.getpid(), signal.SIGKILL)

        self.study = study_that(acts, samples=20_000)

    def __call__(self, label, done):
        if label == "Monte Carlo" and done > 0.02 and not self.given:
            self.given = True
            self.order.touch()
