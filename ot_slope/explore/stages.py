"""What follows a change, quickest first. Each stage sends the page the parts that it has made."""

import logging
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ot_slope.errors import StudyError
from ot_slope.explore import numbers
from ot_slope.explore.controls import Controls
from ot_slope.explore.pictures import PICTURES, Choice, picture
from ot_slope.explore.source import Run, Source
from ot_slope.explore.worker import Job
from ot_slope.study.case import Case

Send: TypeAlias = Callable[[dict[str, Any]], None]

_QUICK = ["fosm", "pem", "form"]
_PREVIEW_SAMPLES = 10_000
_PAUSE = 0.15  # s; a slider that is being dragged moves again within it
_SLOW = 1.5  # s; a study that takes longer has its figures drawn from a preview first
_PROGRESS_EVERY = 0.3  # s


@dataclass
class Explorer:
    source: Source
    controls: Controls
    is_slow: bool = field(init=False)  # as its last whole run was

    def __post_init__(self) -> None:
        self.is_slow = bool(self.source.base.whole_slope or self.source.base.document.observations)

    def answer(self, request: Mapping[str, Any], send: Send, job: Job) -> None:
        """`request` has the controls' `positions`, and may name a `limit_state` and a `drawing`."""
        try:
            changes = self.controls.changes(request["positions"])
            self._in_stages(changes, _Reply(self.source.base, request, send, job))
        except StudyError as error:
            send({"error": str(error)})
        except Exception as error:  # the page lives on, and says so
            logging.getLogger(__name__).exception("The calculation stopped")
            send({"error": f"The calculation stopped: {error!r}"})

    def _in_stages(self, changes: dict[str, Any], reply: "_Reply") -> None:
        source, progress = self.source, reply.progress
        quick = source.preview(changes, progress, methods=_QUICK)
        reply.add(quick, case=source.as_case(changes))
        reply.job.check(_PAUSE)
        previewed, has_all = None, source.base.methods.keys() >= set(numbers.METHODS)
        if self.is_slow or not has_all:
            samples = min(source.base.document.analysis.samples, _PREVIEW_SAMPLES)
            reply.add(source.preview(changes, progress, methods=numbers.METHODS, samples=samples))
            reply.draw(PICTURES)
            previewed = reply.limit_state
        start = time.perf_counter()
        whole = source.run(changes, progress)
        self.is_slow = time.perf_counter() - start > _SLOW
        warnings = source.doubts + numbers.warnings(whole, reply.runs)
        reply.add(whole, final=True, summary=numbers.summary(whole), warnings=warnings)
        if previewed != reply.limit_state:
            reply.draw(PICTURES)
        else:  # the preview's stay, but for those to which the study's own run adds
            reply.draw(["drawing"] + ["importance"] * (has_all or bool(source.base.whole_slope)))
        reply.send({"done": True, "drawings": whole.drawings})


class _Reply:
    """The runs of one change so far."""

    def __init__(self, base: Case, request: Mapping[str, Any], send: Send, job: Job) -> None:
        self._base, self._request, self.send, self.job = base, request, send, job
        self.runs: list[Run] = []
        self._told = time.perf_counter()

    @property
    def limit_state(self) -> str:
        found, chosen = self.runs[-1].found, self._request.get("limit_state", "")
        return chosen if chosen in found.limit_states else found.governing or ""

    def progress(self, label: str, done: float) -> None:
        self.job.check()
        if label and time.perf_counter() - self._told > _PROGRESS_EVERY:
            self._told = time.perf_counter()
            self.send({"progress": f"{label}, {100 * done:.0f} %"})

    def add(self, run: Run, final: bool = False, **parts: Any) -> None:
        self.runs.append(run)
        self.send(
            {"methods": numbers.methods(self.runs, self.limit_state, self._base, final), **parts}
        )

    def draw(self, names: Iterable[str]) -> None:
        choice = Choice(self.limit_state, self._request.get("drawing", ""))
        for name in names:
            self.job.check()
            self.send({name: picture(name, self.runs, choice)})
