"""An analyst's own query, which cannot change anything, write a file or run a program."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import Any

import psycopg
from psycopg.pq import ExecStatus

from heliobase.errors import UsageError
from heliobase.jobs.project import Project
from heliobase.store.database import Connection, Database


@contextmanager
def read_only_query(
    project: Project, query: str, timezone: str
) -> Iterator[tuple[list[str], Iterator[Any]]]:
    """The column names, and the rows as they arrive."""
    with project.connect() as connection, connection.transaction(force_rollback=True):
        connection.execute("SET TRANSACTION READ ONLY")
        connection.execute("SELECT set_config('TimeZone', %s, true)", [timezone])
        Database(connection).execute("give_up_being_superuser")
        names = _columns_of(connection, query)
        if not names:  # COPY, DO, and whatever else acts and does not answer
            raise UsageError(
                "`sql` is read-only, and runs only queries that return rows; "
                "to make a file, redirect its output or use `heliobase export`"
            )
        size = 1000 if psycopg.capabilities.has_stream_chunked() else 1
        rows: Any = connection.cursor().stream(query.encode(), size=size)
        try:
            with closing(rows):
                # The first row is fetched now, so that most errors come before any output.
                yield names, chain(list(islice(rows, 1)), rows)
        except psycopg.errors.ReadOnlySqlTransaction as error:
            raise UsageError(f"`sql` is read-only: {error.diag.message_primary}") from None


def _columns_of(connection: Connection, query: str) -> list[str]:
    """Without running it. Only one command can be prepared, so none can end the transaction."""
    result = connection.pgconn.prepare(b"", query.encode())
    if result.status == ExecStatus.COMMAND_OK:
        result = connection.pgconn.describe_prepared(b"")
    if result.status != ExecStatus.COMMAND_OK:
        raise psycopg.errors.error_from_result(result)
    return [(result.fname(at) or b"").decode() for at in range(result.nfields)]
