"""The roles an admin can hand out. Neither owns anything, so neither can alter the schema."""

from psycopg import sql

from heliobase.errors import UsageError
from heliobase.store.database import Database, statement
from heliobase.store.names import SCHEMA

_LONGEST_NAME_BYTES = 63


def grant_role(db: Database, name: str, may_ingest: bool, password: str | None) -> None:
    """Create the role if it is new, and give it exactly the rights of its kind."""
    if not 0 < len(name.encode()) <= _LONGEST_NAME_BYTES:
        raise UsageError(f"a role's name has 1 to {_LONGEST_NAME_BYTES} bytes")
    connection = db.connection
    names = {"role": name, "schema": SCHEMA, "database": connection.info.dbname}
    with connection.transaction():
        is_admin = db.value("role_is_admin", name=name, schema=SCHEMA)
        if is_admin:
            raise UsageError(f"{name} is a superuser or owns the schema; choose another name")
        if is_admin is None:
            connection.execute(statement("create_role", role=name))
        if password:
            # Only the salted hash travels, so the server's log cannot hold the password.
            hashed = connection.pgconn.encrypt_password(password.encode(), name.encode())
            connection.execute(
                sql.SQL("ALTER ROLE {} PASSWORD {}").format(sql.Identifier(name), hashed.decode())
            )
        connection.execute(statement("grant_reading_only", **names))
        if may_ingest:
            connection.execute(statement("grant_ingest", **names))
