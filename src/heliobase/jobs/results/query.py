"""An analyst's own query, which cannot change anything."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg

from heliobase.errors import UsageError
from heliobase.jobs.project import Project


@contextmanager
def read_only_query(
    project: Project, query: str, timezone: str
) -> Iterator[tuple[list[str], Iterator[Any]]]:
    """The column names, and the rows as they are read."""
    with project.connect() as connection, connection.transaction(force_rollback=True):
        connection.execute("SET TRANSACTION READ ONLY")
        connection.execute("SELECT set_config('TimeZone', %s, true)", [timezone])
        try:
            # A prepared statement holds one command only, so none can end the transaction first.
            cursor = connection.execute(query.encode(), prepare=True)
        except psycopg.errors.ReadOnlySqlTransaction as error:
            raise UsageError(f"`sql` is read-only: {error.diag.message_primary}") from None
        names = [column.name for column in cursor.description or ()]
        yield names, iter(cursor if cursor.description else ())
