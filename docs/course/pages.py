"""Remake the lessons' pages and figures from their scripts: all of them, or those named."""

import io
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

from matplotlib import pyplot
from PIL import Image

LESSONS = sorted(Path(__file__).parent.glob("[0-9]*.py"), key=lambda p: int(p.stem.split("_")[0]))
CELL = re.compile(r"^# %%( \[markdown\])?\n(.*?)(?=^# %%|\Z)", flags=re.M | re.S)


def run(script):
    """Runs a lesson cell by cell. Returns its page, its variables and the figures that it shows."""
    source = script.read_text("utf-8")
    parts = [f"<!-- Made from {script.name} by pages.py. Edit the script, and run that. -->"]
    variables, figures = {"__name__": "__main__"}, []

    def show():
        figures.append(pyplot.gcf())
        pyplot.close()

    pyplot.switch_backend("Agg")
    for cell in CELL.finditer(source):
        is_text, body = cell[1], cell[2].rstrip()
        if is_text:
            parts.append(re.sub(r"^# ?", "", body, flags=re.M))
            continue
        lines_above = "\n" * source.count("\n", 0, cell.start(2))  # for tracebacks
        shown = len(figures)
        with patch.object(pyplot, "show", show), redirect_stdout(io.StringIO()) as output:
            exec(compile(lines_above + body, script, "exec"), variables)
        parts.append(f"```python\n{body}\n```")
        if printed := re.sub(r" +$", "", output.getvalue(), flags=re.M).strip("\n"):
            parts.append(f"```text\n{printed}\n```")
        if len(figures) > shown:
            parts.append(f"![The figure that this code draws]({script.stem}.png)")
    parts.append(
        f"This lesson is also [a script]({script.name}) to [run](index.md#running-a-lesson)."
    )
    return "\n\n".join(parts) + "\n", variables, figures


def save_small(figure, path):
    """With a palette, which takes about a third of the space."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=90, bbox_inches="tight")
    Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
        path, optimize=True
    )


if __name__ == "__main__":
    for script in [Path(name) for name in sys.argv[1:]] or LESSONS:
        page, _, (figure,) = run(script)
        script.with_suffix(".md").write_text(page, "utf-8", newline="\n")
        save_small(figure, script.with_suffix(".png"))
