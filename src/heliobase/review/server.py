"""Serving the page on the loopback interface, until the process is interrupted."""

import logging
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from heliobase.errors import HeliobaseError
from heliobase.jobs.project import Project
from heliobase.review.app import application
from heliobase.review.deciding import why_read_only
from heliobase.review.guard import Guard

log = logging.getLogger(__name__)

_LOOPBACK = "127.0.0.1"


def serve(new_project: Callable[[], Project], port: int, is_read_only: bool, opens: bool) -> None:
    """Prints the page's address once it can be reached."""
    why_not = why_read_only(new_project())  # also fails early, if the database is out of reach
    if is_read_only:
        why_not = "it was started with --read-only"
    with _listening(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
        app = Guard(application(new_project, why_not), token, port)
        # No access log: it would hold the token.
        settings = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
        )
        print(address := f"http://{_LOOPBACK}:{port}/?token={token}", flush=True)
        log.info("serving%s; stop with Ctrl-C", f" read-only, since {why_not}" if why_not else "")
        if opens and _has_screen():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            uvicorn.Server(settings).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        why = os.strerror(error.errno or 0).lower()
        raise HeliobaseError(
            f"cannot listen on port {port}: {why}. Choose another with --port; 0 picks a free one"
        ) from None


def _has_screen() -> bool:
    """Over SSH, a text browser would otherwise take the terminal."""
    return sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))
