"""β following a slider on the live page, against a whole `ot-slope run rigid-block`.

The browser times it, from the slider's event until FORM's new β is in the page.
"""

import shutil
import subprocess
import time
from statistics import median

from measuring import OT_SLOPE, run_quietly
from playwright.sync_api import sync_playwright

ROUNDS = 7
MOVE = """value => new Promise(resolve => {
    const slider = document.querySelector('[data-key="friction.mean"] [type=range]');
    const table = document.getElementById("methods"), start = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input", {bubbles: true}));
    new MutationObserver((_, observer) => {
        observer.disconnect();
        resolve((performance.now() - start) / 1000);
    }).observe(table, {childList: true, subtree: true});
})"""


def one_round(page, value):
    """Seconds for a whole run, and for β in each state of the page."""
    page.wait_for_selector("body[data-state=done]")
    start = time.perf_counter()
    run_quietly(*OT_SLOPE, "run", "rigid-block")
    found = {"whole run": time.perf_counter() - start, "at rest": page.evaluate(MOVE, value)}
    found["dragging"] = median(page.evaluate(MOVE, value + n / 10) for n in range(1, 6))
    page.wait_for_selector("#histograms:not(.stale)")
    return found | {"while drawing": page.evaluate(MOVE, value + 0.7)}


if __name__ == "__main__":
    command = [*OT_SLOPE, "explore", "rigid-block", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as playwright:
                page = playwright.chromium.launch(
                    executable_path=shutil.which("chromium")
                ).new_page()
                page.goto(server.stdout.readline())
                rounds = [one_round(page, 36 + n) for n in range(ROUNDS)]
        finally:
            server.kill()
    medians = {name: median(each[name] for each in rounds) for name in rounds[0]}
    for name, seconds in medians.items():
        print(f"{name:14} {1000 * seconds:5.0f} ms ({seconds / medians['whole run']:.3f}×)")
