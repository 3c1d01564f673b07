"""The routes: GET reads, POST decides, and each error is a line of plain text."""

import importlib.util
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, PlainTextResponse, Response
from starlette.routing import Route

from heliobase.errors import HeliobaseError, UsageError
from heliobase.jobs.project import Project
from heliobase.review import answers, deciding, downloads, parameters

_STATIC = Path(__file__).with_name("static")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_LONGEST_BODY_BYTES = 32_000

Work = Callable[[Project, Any], Any]
_READINGS: dict[str, tuple[type[BaseModel], Work]] = {
    "attention": (parameters.Attention, answers.of_attention),
    "overview": (parameters.Overview, answers.of_overview),
    "curves": (parameters.Curves, answers.of_curves),
    "point": (parameters.Point, answers.of_point),
    "attention.csv": (parameters.Attention, downloads.of_attention),
    "overview.csv": (parameters.Overview, downloads.of_overview),
    "curves.csv": (parameters.Curves, downloads.of_curves),
}
_DECISIONS: dict[str, tuple[type[BaseModel], Work]] = {
    "mark": (parameters.Mark, deciding.mark),
    "mark/withdraw": (parameters.Withdrawal, deciding.withdraw_mark),
    "acknowledge": (parameters.Acknowledgement, deciding.acknowledge),
    "acknowledge/withdraw": (parameters.Withdrawal, deciding.withdraw_acknowledgement),
}


def application(new_project: Callable[[], Project], why_read_only: str | None) -> Starlette:
    """Each request has a project of its own, and so the configuration as it is then.

    One kept from the start would undo, with its next mark, whatever had been configured since.
    """

    def archive(request: Request) -> Response:
        return _json({"stations": answers.stations(new_project()), "read_only": why_read_only})

    def reader(name: str, model: type[BaseModel], work: Work) -> Route:
        def read(request: Request) -> Response:
            given = {key: text for key, text in request.query_params.items() if key != "token"}
            answer = work(new_project(), model.model_validate(given))
            if not name.endswith(".csv"):
                return _json(answer)
            return Response(answer, 200, {"Content-Disposition": "attachment"}, "text/csv")

        return Route(f"/api/{name}", read)

    def decider(name: str, model: type[BaseModel], work: Work) -> Route:
        async def decide(request: Request) -> Response:
            if why_read_only:
                raise HTTPException(403, f"This page is read-only: {why_read_only}.")
            asked = model.model_validate_json(await _body(request))
            return _json(await run_in_threadpool(work, new_project(), asked))

        return Route(f"/api/{name}", decide, methods=["POST"])

    routes = [
        _file("/", _STATIC / "index.html"),
        _file("/plotly.min.js", _plotly(), "private, max-age=86400"),
        *(_file(f"/{path.name}", path) for path in _STATIC.iterdir() if path.suffix in _TYPES),
        Route("/api/archive", archive),
        *(reader(name, *how) for name, how in _READINGS.items()),
        *(decider(name, *how) for name, how in _DECISIONS.items()),
    ]
    return Starlette(
        routes=routes, exception_handlers=dict.fromkeys((HeliobaseError, ValidationError), _told)
    )


def _plotly() -> Path:
    """The script that the plotly package ships. The package itself is never imported."""
    package = importlib.util.find_spec("plotly")
    assert package is not None
    return Path(str(package.origin)).with_name("package_data") / "plotly.min.js"


def _file(address: str, path: Path, caching: str = "no-store") -> Route:
    headers = {"Cache-Control": caching}
    return Route(address, lambda _: FileResponse(path, 200, headers, _TYPES[path.suffix]))


def _json(answer: object) -> Response:
    return Response(answers.as_json(answer), media_type="application/json")


async def _body(request: Request) -> bytes:
    """Only as JSON, which no form of another site can send."""
    if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
        raise HTTPException(415, "send the decision as application/json")
    body = b""
    async for part in request.stream():
        if len(body := body + part) > _LONGEST_BODY_BYTES:
            raise HTTPException(413, f"a decision has at most {_LONGEST_BODY_BYTES} bytes")
    return body


def _told(request: Request, error: Exception) -> Response:
    if isinstance(error, ValidationError):
        return PlainTextResponse(parameters.explained(error), 400)
    return PlainTextResponse(str(error), 400 if isinstance(error, UsageError) else 503)
