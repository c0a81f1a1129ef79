"""What more processes gain, and what a block costs to send beside what it costs to compute.

python tests/benchmarks/parallel.py speed-up [SAMPLES]    (Linux, on an idle machine)
python tests/benchmarks/parallel.py blocks
"""

import json
import os
import subprocess
import sys
import time
from functools import partial

from measuring import OT_SLOPE, best_of

STUDIES = (
    "rigid-block", "sau-mau-ping", "hoek-bray-wedge", "mine-slope-vector", "fill-on-soft-clay",
    "kitaura", "braced-wall", "sakurai-doi", "cho",
)  # fmt: skip
SECONDS = 30


def command(samples, jobs):
    """Cho's slope by the whole command; one job is held to one core."""
    core = {min(os.sched_getaffinity(0))}
    printed = subprocess.check_output(
        [*OT_SLOPE, "run", "cho", "--json", "--samples", str(samples), "--jobs", str(jobs)],
        preexec_fn=partial(os.sched_setaffinity, 0, core) if jobs == 1 else None,
    )
    return json.loads(printed)


def untimed(data):
    if isinstance(data, dict):
        return {key: untimed(value) for key, value in data.items() if key != "seconds"}
    return data


def speed_up(samples=None, rounds=2):
    print(f"Load before: {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    if samples is None:
        start = time.perf_counter()
        states = command(6000, 1)["limit_states"].values()
        sampling = sum(state["methods"]["mc"]["seconds"] for state in states)
        fixed = time.perf_counter() - start - sampling
        samples = int(round(6000 * max(SECONDS - fixed, 1) / sampling, -3))
    found = best_of(rounds, one=partial(command, samples, 1), two=partial(command, samples, 2))
    one, two = found["one"], found["two"]
    assert untimed(one.value) == untimed(two.value)
    print(f"{int(samples):,} samples, best of {rounds}, with the same result")
    print(f"one job on one core: {one.wall:.1f} s ({one.cpu:.1f} s of processor time)")
    print(f"--jobs 2: {two.wall:.1f} s ({two.cpu:.1f} s of processor time)")
    print(f"{one.wall / two.wall:.2f} times as fast")


def block_costs():
    """In processor time, so that other work on the machine matters little."""
    import ot_slope
    from ot_slope.methods.sampling.monte_carlo import MonteCarlo
    from ot_slope.workers.global_settings import one_blas_thread
    from ot_slope.workers.pickling import dumps, loads

    print("| Study | Samples in a block | To compute | To send | Out and back | Model, sent once |")
    for name in STUDIES:
        states = list(ot_slope.load(name).limit_states.values())
        shared = [states[0].joint, *(state.kernel for state in states)]
        blocks = MonteCarlo(states[0], samples=10**7)._blocks()
        work = partial(MonteCarlo._work, states, blocks)
        once = best_of(3, copy=lambda s=shared: loads(dumps(s)))["copy"]
        size = len(dumps(shared))
        with one_blas_thread():
            computed = best_of(4, block=partial(work, len(blocks) - 2))["block"]

        def there_and_back(work=work, tallies=computed.value, shared=shared):
            messages = [dumps(item, shared) for item in (work, tallies)]
            for message in messages:
                loads(message, shared)
            return sum(map(len, messages))

        sent = best_of(20, trip=there_and_back)["trip"]
        print(
            f"| `{name}` | {blocks.size:,} | {1e3 * computed.cpu:.3g} ms | {1e3 * sent.cpu:.2g} ms "
            f"| {sent.value / 1e3:.0f} kB | {size / 1e3:,.0f} kB, {1e3 * once.cpu:.0f} ms |"
        )


def round_trips():
    """Of a task that does nothing."""
    from distributed import Client, LocalCluster

    from ot_slope.workers.choice import workers_for

    def timed(name, **choice):
        with workers_for(**choice) as workers:
            trip = best_of(200, trip=lambda: list(workers.map(int, [0])))["trip"]
        print(f"An empty task's round trip, {name}: {1e3 * trip.wall:.1f} ms")

    timed("local processes", jobs=2)
    private = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs=private,
        ) as cluster,
        Client(cluster) as client,
    ):
        timed("Dask on this machine", executor=client)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["speed-up", *samples]:
            speed_up(*samples[:1])
        case ["blocks"]:
            block_costs()
            round_trips()
        case _:
            sys.exit(__doc__)
