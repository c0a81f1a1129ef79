"""Writing the report of `rigid-block`, beside release 0.1.0. It needs the git history."""

import subprocess
import sys
import tempfile

from measuring import HERE

RELEASE, TARGET, ROUNDS = "a8cfcd8", 0.5, 5
# In a new process, as the command does it: the figures' numbers and Matplotlib's import count.
_TIMED = """
import sys, time, ot_slope
result = ot_slope.load("rigid-block").run()
for _ in range(2):
    start = time.perf_counter()
    result.write_report(sys.argv[1])
    print(time.perf_counter() - start)
"""


def seconds(checkout):
    """Of the first report in a process, and of the second."""
    with tempfile.TemporaryDirectory() as out:
        printed = subprocess.check_output([sys.executable, "-c", _TIMED, out], cwd=checkout)
    return [float(line) for line in printed.split()]


if __name__ == "__main__":
    root = HERE.parents[1]
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=root)
        subprocess.run(["tar", "-x", "-C", released], input=archive, check=True)
        rounds = [seconds(root) + seconds(released) for _ in range(ROUNDS)]
    best = [min(column) for column in zip(*rounds, strict=True)]
    for name, ours, theirs in zip(("first", "second"), best[:2], best[2:], strict=True):
        print(f"{name} report: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f}×")
    sys.exit(best[0] > TARGET * best[2])
