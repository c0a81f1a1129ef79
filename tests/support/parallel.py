"""Studies whose function acts on the process that computes it, and results without their times."""

import os
import signal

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
