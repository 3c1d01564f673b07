"""Options and state that several commands share."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from heliobase.jobs.project import Project

SET_ASIDE_STATUS = 3


@dataclass(frozen=True)
class Globals:
    """The options given before the command."""

    config: Path
    database: str | None


def project_of(context: typer.Context) -> "Project":
    from heliobase.jobs.project import Project

    options: Globals = context.obj
    return Project(options.config, options.database)


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the table.")]
StationOption = Annotated[
    str | None, typer.Option("--station", help="The station; needless if there is only one.")
]
StationsOption = Annotated[
    list[str] | None, typer.Option("--station", help="Only this station; may be repeated.")
]
FromOption = Annotated[
    str | None, typer.Option("--from", help='First day or stamp, in station time: "2005-07-02".')
]
ToOption = Annotated[
    str | None, typer.Option("--to", help='Last day or stamp, included: "2005-07-02 12:45".')
]
