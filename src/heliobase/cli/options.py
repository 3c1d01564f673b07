"""Options and state that several commands share."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from heliobase.catalogue.estimators import METHODS
from heliobase.errors import UsageError

if TYPE_CHECKING:
    from heliobase.jobs.project import Project

SET_ASIDE_STATUS = 3
T = TypeVar("T")


@dataclass(frozen=True)
class Globals:
    """The options given before the command."""

    config: Path
    database: str | None


def project_of(context: typer.Context) -> "Project":
    from heliobase.jobs.project import Project

    options: Globals = context.obj
    return Project(options.config, options.database)


def parsed(option: str, parse: Callable[[str], T], text: str) -> T:
    """An option's text through one of the configuration's parsers."""
    try:
        return parse(text)
    except ValueError as error:
        raise UsageError(f"{option}: {error}") from None


def period_of(first: str | None, last: str | None) -> tuple[date | None, date | None]:
    from heliobase.config.period import parse_moment

    return (
        None if first is None else parsed("--from", parse_moment, first),
        None if last is None else parsed("--to", parse_moment, last),
    )


class ComponentName(StrEnum):
    GHI = "ghi"
    DNI = "dni"
    DHI = "dhi"


if TYPE_CHECKING:  # a type checker cannot follow members that are made at run time

    class Method(StrEnum):
        AUTO = "auto"
else:
    Method = StrEnum("Method", {name.upper(): name for name in ("auto", *METHODS)})


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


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
ComponentsOption = Annotated[
    list[ComponentName] | None, typer.Option("--component", help="Only this; may be repeated.")
]
DateOrderOption = Annotated[
    DateOrder | None, typer.Option(help="The order of day, month and year, where it is in doubt.")
]
