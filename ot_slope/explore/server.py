"""Serving the page: a change comes in as a Shiny input, and the answers go out as messages."""

import asyncio
import os
import socket
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import uvicorn
from shiny import App, Inputs, Outputs, Session, reactive

from ot_slope.errors import StudyError
from ot_slope.explore.controls import Controls
from ot_slope.explore.guard import HOST, OnlyLocal
from ot_slope.explore.layout import page
from ot_slope.explore.source import Source
from ot_slope.explore.stages import Explorer
from ot_slope.explore.worker import Job, Worker


def serve(study: str, port: int, on_listening: Callable[[str], None]) -> None:
    """Until it is interrupted. `on_listening` is given the address; port 0 is any free one."""
    source = Source(study)
    explorer = Explorer(source, Controls.of(source.base))
    app = App(
        page(source, explorer.controls),
        partial(_session, explorer, Worker()),
        static_assets=Path(__file__).with_name("static"),
    )
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise StudyError(f"--port: cannot listen on {port}: {cause}; choose another") from None
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = listener.getsockname()[1]
        config = uvicorn.Config(
            OnlyLocal(app, port),
            log_level="warning",
            proxy_headers=False,
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=1,
        )
        on_listening(f"http://{HOST}:{port}/")
        uvicorn.Server(config).run([listener])


def _session(
    explorer: Explorer, worker: Worker, inputs: Inputs, _: Outputs, session: Session
) -> None:
    loop, job = asyncio.get_running_loop(), Job()

    def send(number: int, parts: dict[str, Any]) -> None:
        message = session.send_custom_message("answer", {"number": number, "parts": parts})
        asyncio.run_coroutine_threadsafe(message, loop)

    @reactive.effect
    def _on_change() -> None:
        nonlocal job
        request = inputs.request()
        job.cancel()
        job = worker.start(partial(explorer.answer, request, partial(send, request["number"])))

    session.on_ended(lambda: job.cancel())
