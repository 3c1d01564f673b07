"""Commands that list what the archive holds."""

import logging
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from heliobase.cli.options import (
    ComponentsOption,
    Format,
    FormatOption,
    FromOption,
    StationsOption,
    ToOption,
    parsed,
    period_of,
    project_of,
)
from heliobase.cli.output import print_table

log = logging.getLogger(__name__)
app = typer.Typer()


def print_relation(
    context: typer.Context,
    relation: str,
    style: Format,
    stations: Sequence[str] | None,
    period: tuple[str | None, str | None] = (None, None),
    hidden: Sequence[str] = (),
    **more: Any,
) -> None:
    """`hidden` columns are left out of the aligned table only."""
    from heliobase.jobs.results.selection import Filter, Selection

    with project_of(context).database() as db:
        selection = Selection(db, relation, Filter(stations or (), *period_of(*period), **more))
        shown = [
            at
            for at, column in enumerate(selection.columns)
            if style is not Format.TABLE or column.name not in hidden
        ]
        rows = ([row[at] for at in shown] for row in selection.rows())
        print_table([selection.columns[at].name for at in shown], rows, style)


@app.command(epilog="Example, for a monitor: heliobase status --check --stale-after 36h")
def status(
    context: typer.Context,
    stations: StationsOption = None,
    check: Annotated[
        bool,
        typer.Option(
            "--check",
            help="Exit 1 if data or a file is stale, or the last run failed or was killed.",
        ),
    ] = False,
    stale_after: Annotated[
        str | None, typer.Option(help="In place of each station's stale_after.")
    ] = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """The state of each station."""
    from heliobase.config.fields import parse_duration
    from heliobase.jobs.results.status import COLUMNS, status_of

    limit = None if stale_after is None else parsed("--stale-after", parse_duration, stale_after)
    rows = status_of(project_of(context), stations, limit)
    if style is Format.TABLE and 0 < len(rows) <= 3:
        turned = [[column, *(row[column] for row in rows)] for column in COLUMNS]
        print_table(turned[0], turned[1:], style)
    else:
        print_table(COLUMNS, [list(row.values()) for row in rows], style)
    if check and (not rows or any(row["problem"] for row in rows)):
        raise typer.Exit(1)


@app.command(epilog="Example: heliobase gaps --open --from 2005-07-01 --to 2005-07-31")
def gaps(
    context: typer.Context,
    stations: StationsOption = None,
    first: FromOption = None,
    last: ToOption = None,
    components: ComponentsOption = None,
    open_only: Annotated[
        bool, typer.Option("--open", help="Only those not wholly filled.")
    ] = False,
    style: FormatOption = Format.TABLE,
) -> None:
    """The gaps: their cause, how they were filled, or why they stayed open."""
    from heliobase.jobs.results.status import note_pending_work

    names = [str(name) for name in components or ()]
    print_relation(
        context, "gaps", style, stations, (first, last), components=names, open_only=open_only
    )
    note_pending_work(project_of(context), stations)


@app.command(epilog="Example: heliobase faults --from 2017-01-01")
def faults(
    context: typer.Context,
    stations: StationsOption = None,
    first: FromOption = None,
    last: ToOption = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Episodes that need a technician: a stopped tracker, a wrong clock, an outage."""
    print_relation(context, "faults", style, stations, (first, last), hidden=["magnitude"])


@app.command(epilog="Example: heliobase rejected --station botucatu")
def rejected(
    context: typer.Context, stations: StationsOption = None, style: FormatOption = Format.TABLE
) -> None:
    """The lines and the single cells that could not be read, and why."""
    print_relation(context, "rejected_lines", style, stations, hidden=["file_id"])


@app.command(epilog="Example: heliobase runs --limit 5")
def runs(
    context: typer.Context,
    limit: Annotated[int, typer.Option(min=1, help="How many of the latest.")] = 20,
    style: FormatOption = Format.TABLE,
) -> None:
    """The latest runs and their outcomes."""
    with project_of(context).database() as db:
        cursor = db.execute("select_runs", limit=limit)
        print_table([column.name for column in cursor.description or ()], cursor, style)
