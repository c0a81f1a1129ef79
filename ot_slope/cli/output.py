"""What the commands write beside their results: warnings, the report and the exit status."""

import contextlib
import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ot_slope.api import Result

BAD_INPUT, METHOD_FAILED = 2, 3


def warn(texts: Iterable[str]) -> None:
    from ot_slope.report.wording import plain

    for text in texts:
        print(f"Warning: {plain(text)}", file=sys.stderr)


@contextlib.contextmanager
def warnings_as_lines() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn([str(message)])
        yield


def write_report(result: "Result", folder: Path, show: bool) -> None:
    import webbrowser

    with warnings_as_lines():
        page = result.write_report(folder)
    print(f"Wrote {page}", file=sys.stderr)
    if show and not webbrowser.open(page.resolve().as_uri()):
        print("Found no browser; open the page yourself.", file=sys.stderr)
