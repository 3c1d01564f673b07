"""Which schema a database has, found without loading Alembic."""

from functools import cache
from pathlib import Path

import psycopg

from heliobase.errors import HeliobaseError
from heliobase.store.database import Connection

LEAST_MAJOR = 15


def migrations_folder() -> Path:
    """Inside the package when installed from a wheel, and at the top of a checkout."""
    packaged = Path(__file__).with_name("migrations")
    return packaged if packaged.is_dir() else Path(__file__).parents[3] / "migrations"


@cache
def known_revisions() -> list[str]:
    """Oldest first. A migration's file name starts with its revision."""
    return sorted(
        path.name.split("_")[0] for path in migrations_folder().glob("versions/[0-9]*.py")
    )


def revision_of(connection: Connection) -> str | None:
    """None for a database without the schema. Refuses one that a later Heliobase made."""
    major = connection.info.server_version // 10000
    if major < LEAST_MAJOR:
        raise HeliobaseError(
            f"the server is PostgreSQL {major}; Heliobase needs {LEAST_MAJOR} or later"
        )
    try:
        row = connection.execute("SELECT version_num FROM public.alembic_version").fetchone()
    except psycopg.errors.UndefinedTable:
        return None
    return None if row is None else refuse_unknown(row[0], "the database")


def refuse_unknown(revision: str, what: str) -> str:
    if revision not in known_revisions():
        raise HeliobaseError(
            f"{what} has schema {revision}, which is newer than this Heliobase knows "
            f"({known_revisions()[-1]}); upgrade Heliobase"
        )
    return revision
