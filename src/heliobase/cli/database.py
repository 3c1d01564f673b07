"""`db`: administration."""

import logging
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from heliobase.cli.options import project_of
from heliobase.errors import HeliobaseError

log = logging.getLogger(__name__)
app = typer.Typer(help="Administer the database.", no_args_is_help=True)

PASSWORD_VARIABLE = "HELIOBASE_ROLE_PASSWORD"
ShowSql = Annotated[
    bool, typer.Option("--sql", help="Print the script for review, and touch no database.")
]


class Kind(StrEnum):
    ANALYST = "analyst"
    INGEST = "ingest"


@app.command(epilog="Example: heliobase db upgrade 0001:head --sql")
def upgrade(
    context: typer.Context,
    revision: Annotated[
        str, typer.Argument(help="Where to; with --sql it may be FROM:TO.")
    ] = "head",
    show_sql: ShowSql = False,
) -> None:
    """Create the schema, or bring it up to date."""
    from heliobase.store.migrate import migrate
    from heliobase.store.revisions import revision_of

    if show_sql:
        migrate(None, revision)
        return
    project = project_of(context)
    with project.connect_as_is() as connection:
        project.upgrade(connection, revision)
        log.info("the schema is at %s", revision_of(connection))


@app.command(
    epilog="Example: heliobase db downgrade base", context_settings={"ignore_unknown_options": True}
)
def downgrade(
    context: typer.Context,
    revision: Annotated[
        str, typer.Argument(help="Where to; one step back if left out. `base` removes all.")
    ] = "-1",
    yes: Annotated[
        bool, typer.Option("--yes", help="Do not ask, even if data would be lost.")
    ] = False,
    show_sql: ShowSql = False,
) -> None:
    """Take the schema back. Asks first if that would lose data."""
    from heliobase.store.migrate import WouldLoseDataError, migrate
    from heliobase.store.revisions import known_revisions, revision_of

    if show_sql:
        migrate(
            None,
            revision if ":" in revision else f"{known_revisions()[-1]}:{revision}",
            is_downgrade=True,
        )
        return
    project = project_of(context)
    with project.connect_as_is() as connection:
        revision_of(connection)
        try:
            migrate(project.address, revision, is_downgrade=True, may_lose_data=yes)
        except WouldLoseDataError as error:
            if not _confirmed(f"{error}. Go on?"):
                raise HeliobaseError("nothing was changed; --yes goes on without asking") from None
            migrate(project.address, revision, is_downgrade=True, may_lose_data=True)
        log.info("the schema is at %s", revision_of(connection) or "base")


def _confirmed(question: str) -> bool:
    try:
        return typer.confirm(question, err=True)
    except typer.Abort:
        return False


@app.command(epilog='Example: psql "$(heliobase db url)"')
def url(context: typer.Context) -> None:
    """Print the database's URL, without any password. Starts the embedded server."""
    project = project_of(context)
    if project.embedded:
        with project.connect():
            pass
    typer.echo(project.address.url)


@app.command(epilog="Example: heliobase db stop")
def stop(context: typer.Context) -> None:
    """Stop the embedded server. The next command starts it again."""
    was_running = project_of(context).stop_embedded()
    log.info("the embedded server %s", "has stopped" if was_running else "was not running")


@app.command(epilog="Example: heliobase db backup /backups/heliobase.dump")
def backup(context: typer.Context, file: Path) -> None:
    """Write a pg_dump archive. The file appears only once it is whole."""
    from heliobase.store.backup import back_up
    from heliobase.store.revisions import revision_of

    project = project_of(context)
    with project.connect_as_is() as connection:
        if revision_of(connection) is None:
            raise HeliobaseError(
                "the database holds no Heliobase schema, so there is nothing to back up"
            )
        back_up(project.address, connection, file)
    log.info("wrote %s", file)


@app.command(
    epilog="Example: heliobase --database postgresql://lab@db/solar db restore heliobase.dump"
)
def restore(context: typer.Context, file: Path) -> None:
    """Load a backup into an empty database. Refuses to overwrite data."""
    from heliobase.store.backup import restore
    from heliobase.store.database import use_private_schema

    project = project_of(context)
    with project.connect_as_is() as connection:
        restore(project.address, use_private_schema(connection), file)
    log.info("restored %s", file)


@app.command(epilog=f"Example: {PASSWORD_VARIABLE}=... heliobase db role maria --kind analyst")
def role(
    context: typer.Context,
    name: str,
    kind: Annotated[
        Kind, typer.Option(help="An analyst reads the views; ingest also runs the jobs.")
    ] = Kind.ANALYST,
) -> None:
    """Create a role, or reset one's rights. The password comes from the environment or a prompt."""
    from heliobase.store.roles import grant_role

    password = os.environ.get(PASSWORD_VARIABLE)
    if password is None and sys.stdin.isatty():
        password = typer.prompt(
            "Password (empty for none)", "", hide_input=True, show_default=False, err=True
        )
    with project_of(context).database() as db:
        grant_role(db, name, kind is Kind.INGEST, password)
    log.info(
        "%s has the rights of %s", name, "an analyst" if kind is Kind.ANALYST else "the nightly job"
    )
