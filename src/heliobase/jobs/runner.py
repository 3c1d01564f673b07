"""A recorded run over some stations: each in one transaction, under its own lock.

So a reader sees a station wholly before a run or wholly after it, a killed run leaves nothing to
clean up, and one station's failure costs the others nothing.
"""

import logging
import os
import socket
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from enum import IntEnum
from typing import Any

import psycopg
from psycopg.types.json import Jsonb

from heliobase import __version__
from heliobase.catalogue.quality_tests import FLAG_BITS
from heliobase.errors import HeliobaseError, UsageError
from heliobase.jobs.ingest.discovery import changed_files
from heliobase.jobs.project import Project
from heliobase.jobs.station_job import Counts, Progress, StationJob, no_progress
from heliobase.store.database import Database, describe
from heliobase.store.locks import station_held
from heliobase.store.names import RUN_LOCK

log = logging.getLogger(__name__)

DRY_RUN_COLUMNS = (
    *("station", "file", "format", "lines", "stored_lines", "repeated_lines", "conflicting_lines"),
    *("empty_lines", "foreign_lines", "rejected_lines", "waiting_lines", "refusal"),
)


class Stage(IntEnum):
    CHECK = 1
    CORRECT = 2
    AGGREGATE = 3


@dataclass(frozen=True)
class Request:
    command: str
    stations: Sequence[str] | None = None
    ingests: bool = False
    until: Stage = Stage.AGGREGATE
    method: str | None = None
    """How to fill gaps; None keeps to the way they were last filled."""
    reread: Sequence[str] = ()
    is_dry: bool = False
    waits: bool = True
    decide: Callable[[StationJob], None] | None = None
    """Records an operator's decision, and makes the days it affects pending."""


@dataclass
class RunResult:
    """What a run did, by station."""

    run_id: int
    counts: dict[str, Counts] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    files: list[Any] = field(default_factory=list)
    """For a dry run, the `DRY_RUN_COLUMNS` that `files` would have had."""

    @property
    def outcome(self) -> str:
        """`done`, `set_aside` (done, but some input was) or `failed`."""
        if self.errors:
            return "failed"
        return "set_aside" if any(c.has_set_aside for c in self.counts.values()) else "done"


def run(project: Project, request: Request, progress: Progress = no_progress) -> RunResult:
    names = list(project.config.select(request.stations))
    with project.store() as db:
        if request.is_dry:
            with db.connection.transaction(force_rollback=True):
                return _run(project, db, names, request, progress)
        return _run(project, db, names, request, progress)


def _run(
    project: Project, db: Database, names: list[str], request: Request, progress: Progress
) -> RunResult:
    run_id = db.value(
        "start_run",
        command=request.command,
        version=__version__,
        configuration=project.config.text,
        process=f"{socket.gethostname()}:{os.getpid()}",
        stations=names,
        space=RUN_LOCK,
    )
    db.execute("name_flags", bits=list(FLAG_BITS.values()), names=list(FLAG_BITS))
    # The planner takes a station it has no statistics of for one row. So every statement here has
    # an index, and finds related rows by a subquery: as a join, it might scan the station per row.
    db.connection.execute("SET enable_seqscan = off")
    result = RunResult(run_id)
    for name in names:
        try:
            _run_station(project, db, name, request, progress, result)
        except UsageError as error:
            result.errors[name] = str(error)
            _finish(db, result)
            raise
        except Exception as error:
            result.errors[name] = _explained(error)
            is_bug = not isinstance(error, HeliobaseError | psycopg.Error | OSError | MemoryError)
            log.error("%s: %s", name, result.errors[name], exc_info=is_bug)
            if db.connection.broken:
                return result
    _finish(db, result)
    return result


def _run_station(
    project: Project,
    db: Database,
    name: str,
    request: Request,
    progress: Progress,
    result: RunResult,
) -> None:
    if (row := db.row("select_station", name=name)) is None:
        db.execute("insert_station", name=name)
        row = db.row("select_station", name=name)
    waits = request.waits and not request.is_dry
    with station_held(db, name, row.id, waits), db.connection.transaction():
        job = StationJob.resumed(project.config, name, db, result.run_id, progress)
        _work(job, request)
        job.db.execute("save_station_state", state=Jsonb(job.state.to_json()))
        for row in job.db.rows("select_files_of_run") if request.is_dry else ():
            result.files.append([getattr(row, column) for column in DRY_RUN_COLUMNS])
    result.counts[name] = job.counts


def _work(job: StationJob, request: Request) -> None:
    """The numeric libraries are imported only once there is something for them to do."""
    state = job.state
    if request.decide:
        request.decide(job)
    if request.method:
        state.use_method(request.method)
    if request.ingests and (changed := changed_files(job, request.reread)):
        from heliobase.jobs.ingest.versions import ingest

        ingest(job, changed)
    pending = (state.unchecked, state.uncorrected, state.unaggregated)[request.until - 1]
    if pending:
        from heliobase.jobs.derive.stages import derive

        derive(
            job,
            corrects=request.until >= Stage.CORRECT,
            aggregates=request.until is Stage.AGGREGATE,
        )


def _finish(db: Database, result: RunResult) -> None:
    db.execute(
        "finish_run",
        run_id=result.run_id,
        outcome=result.outcome,
        counts=Jsonb({name: asdict(counts) for name, counts in result.counts.items()}),
        errors=Jsonb(result.errors),
    )


def _explained(error: Exception) -> str:
    if isinstance(error, psycopg.Error):
        return describe(error)
    return str(error) if isinstance(error, HeliobaseError) else f"{type(error).__name__}: {error}"
