"""What follows a change, quickest first. Each stage sends the page the parts that it has made."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

from ot_slope.errors import StudyError
from ot_slope.explore import numbers
from ot_slope.explore.controls import Controls
from ot_slope.explore.pictures import PICTURES, Choice, best_first, picture
from ot_slope.explore.source import METHODS, Run, Source
from ot_slope.explore.worker import Job

Send: TypeAlias = Callable[[dict[str, Any]], None]

_QUICK = ["fosm", "pem", "form"]
_QUICK_SECONDS = 0.3  # one of those that takes longer waits for the study's own run
_PREVIEW_SAMPLES = 10_000
_PAUSE = 0.15  # s; a slider that is being dragged moves again within it
_SLOW = 1.5  # s; a study that takes longer has its figures drawn from a preview first
_PROGRESS_EVERY = 0.3  # s


@dataclass
class Explorer:
    """It orders its work by how long each part took at the last change."""

    source: Source
    controls: Controls
    is_slow: bool = True
    quick: list[str] = field(default_factory=lambda: _QUICK[:1])

    def answer(self, request: Mapping[str, Any], send: Send, job: Job) -> None:
        """`request` has the controls' `positions`, and may name a `limit_state` and a `drawing`."""
        try:
            changes = self.controls.changes(request["positions"])
            self._in_stages(changes, _Reply(self.source, request, send, job))
        except StudyError as error:
            send({"error": str(error)})
        except Exception as error:  # the page lives on, and says so
            logging.getLogger(__name__).exception("The calculation stopped")
            send({"error": f"The calculation stopped: {error!r}"})

    def _in_stages(self, changes: dict[str, Any], reply: "_Reply") -> None:
        source = self.source
        samples = min(source.base.document.analysis.samples, _PREVIEW_SAMPLES)
        preview = partial(source.preview, changes, reply.progress, samples=samples)
        reply.add_preview(preview(methods=self.quick))
        reply.send({"case": source.as_case(changes)})
        reply.job.check(_PAUSE)
        if self.is_slow:
            reply.add_preview(preview(methods=[*self.quick, "mc"]))
            reply.draw()
        start = time.perf_counter()
        whole = source.run(changes, reply.progress)
        self.is_slow = time.perf_counter() - start > _SLOW
        reply.add_whole(whole)
        if not (richest := next((run for run in reply.runs if run.has_all), None)):
            reply.draw(["histograms", "drawing"])
            reply.add_preview(richest := preview(methods=METHODS))
        self.quick = [m for m in _QUICK if m == "fosm" or richest.seconds(m) < _QUICK_SECONDS]
        reply.draw()
        reply.send({"done": True, "drawings": whole.drawings})


class _Reply:
    """The runs of one change so far."""

    def __init__(self, source: Source, request: Mapping[str, Any], send: Send, job: Job) -> None:
        self._source, self._request, self.send, self.job = source, request, send, job
        self._previews: list[Run] = []
        self._whole: list[Run] = []  # the study's own, once there is one
        self._drawn: dict[str, tuple[Run, Choice]] = {}
        self._told = time.perf_counter()

    @property
    def runs(self) -> list[Run]:
        """A later one overrules an earlier."""
        return self._previews + self._whole

    @property
    def limit_state(self) -> str:
        found, chosen = self.runs[-1].found, self._request.get("limit_state", "")
        return chosen if chosen in found.limit_states else found.governing or ""

    def progress(self, label: str, done: float) -> None:
        self.job.check()
        if label and time.perf_counter() - self._told > _PROGRESS_EVERY:
            self._told = time.perf_counter()
            self.send({"progress": f"{label}, {100 * done:.0f} %"})

    def add_preview(self, run: Run) -> None:
        self._previews.append(run)
        self._send_numbers()

    def add_whole(self, run: Run) -> None:
        self._whole.append(run)
        self._send_numbers()

    def _send_numbers(self) -> None:
        parts: dict[str, Any] = {
            "methods": numbers.methods(self.runs, self.limit_state, self._source.base)
        }
        for whole in self._whole:
            parts["summary"] = numbers.summary(whole)
            parts["warnings"] = self._source.doubts + numbers.warnings(whole, self._previews)
        self.send(parts)

    def draw(self, names: Iterable[str] = PICTURES) -> None:
        """Those for which there is now a better run, or another governing limit state."""
        choice = Choice(self.limit_state, self._request.get("drawing", ""))
        for name in names:
            self.job.check()
            runs = best_first(name, self.runs)
            if self._drawn.get(name) != (runs[0], choice):
                self._drawn[name] = runs[0], choice
                self.send({name: picture(name, runs, choice)})
