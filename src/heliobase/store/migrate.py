"""Running Alembic. `migrations/env.py` comes back here, so both ways in do the same."""

import sys
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from alembic import command, context, op
from alembic.config import Config
from alembic.util import CommandError
from psycopg import sql

from heliobase.errors import HeliobaseError, UsageError
from heliobase.store.database import Address
from heliobase.store.names import SCHEMA, SCHEMA_LOCK
from heliobase.store.revisions import migrations_folder
from heliobase.store.tables import metadata


class WouldLoseDataError(HeliobaseError):
    """A downgrade has stopped, and changed nothing, because it has not been confirmed."""


def guard_data(has_data_query: str, what: str) -> None:
    """For a migration to call before a downgrade that drops data which cannot be rebuilt."""
    is_confirmed = context.config.attributes.get("may_lose_data") or (
        context.get_x_argument(as_dictionary=True).get("lose_data") == "yes"
    )
    if not (is_confirmed or context.is_offline_mode()) and op.get_bind().scalar(
        sa.text(has_data_query)
    ):
        raise WouldLoseDataError(f"This downgrade would delete {what}")


def run_script(path: Path) -> None:
    """For a migration to run a file of statements, which is sent just as it is written."""
    script = path.read_text("utf-8")
    if context.is_offline_mode():
        op.get_context().impl.static_output(script)
    else:
        op.get_bind().exec_driver_sql(script, execution_options={"no_parameters": True})


def migrate(
    address: Address | None, target: str, is_downgrade: bool = False, may_lose_data: bool = False
) -> None:
    """With no address, print the script for `target`, which may be a range such as 0001:head."""
    config = Config(stdout=sys.stdout)
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    config.attributes.update(address=address, may_lose_data=may_lose_data)
    try:
        (command.downgrade if is_downgrade else command.upgrade)(
            config, target, sql=address is None
        )
    except CommandError as error:
        raise UsageError(str(error)) from None
    except sa.exc.DBAPIError as error:
        raise (error.orig or error) from None


def run_migrations(address: Address | None) -> None:
    """All the steps in one transaction, once no job is running."""
    options: dict[str, Any] = {
        "target_metadata": metadata,
        "include_schemas": True,
        "include_name": lambda name, kind, _: kind != "schema" or name == SCHEMA,
        "version_table_schema": "public",
    }
    if address is None:
        context.configure(dialect_name="postgresql", literal_binds=True, **options)
        with context.begin_transaction():
            context.run_migrations()
        return
    with address.connect(autocommit=False) as connection:
        connection.execute(
            sql.SQL("SET search_path = public; SELECT pg_advisory_lock({}, 0)").format(SCHEMA_LOCK)
        )
        connection.commit()
        engine = sa.create_engine(
            "postgresql+psycopg://", creator=lambda: connection, poolclass=sa.StaticPool
        )
        with engine.begin() as bound:
            context.configure(connection=bound, **options)
            context.run_migrations()
