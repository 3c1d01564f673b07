"""`validate`: the estimators' error on withheld readings."""

from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from heliobase.cli.options import (
    ComponentName,
    ComponentsOption,
    Format,
    FormatOption,
    FromOption,
    Method,
    ToOption,
    parsed,
    period_of,
    project_of,
)
from heliobase.cli.output import print_table
from heliobase.cli.progress import shown_progress
from heliobase.errors import HeliobaseError, UsageError

if TYPE_CHECKING:
    from heliobase.jobs.project import Project

app = typer.Typer()

_STRETCH_COLUMNS = (
    "time",
    "component",
    "measured_w_m2",
    "estimated_w_m2",
    "error_w_m2",
    "uncertainty_w_m2",
    "method",
)
_ERROR_COLUMNS = ("mbe_w_m2", "mbe_percent", "rmse_w_m2", "rmse_percent")


class Loss(StrEnum):
    ALL = "all"
    GHI = "ghi"
    DNI = "dni"
    DHI = "dhi"
    DNI_DHI = "dni+dhi"


@app.command(epilog='Example: heliobase validate --from "2005-07-02 12:05" --to "2005-07-02 12:45"')
def validate(
    context: typer.Context,
    station: Annotated[str | None, typer.Option(help="Only this station.")] = None,
    methods: Annotated[
        list[Method] | None, typer.Option("--method", help="May be repeated; all if left out.")
    ] = None,
    components: ComponentsOption = None,
    losses: Annotated[
        list[Loss] | None,
        typer.Option("--lost", help="What to withhold together; may be repeated."),
    ] = None,
    lengths: Annotated[
        list[str] | None, typer.Option("--gap", help='A length such as "45min"; may be repeated.')
    ] = None,
    holes: Annotated[
        int, typer.Option(min=1, help="About how many gaps of each length to cut.")
    ] = 400,
    seed: Annotated[int, typer.Option(min=0, help="The same seed cuts the same gaps.")] = 0,
    first: FromOption = None,
    last: ToOption = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Withhold measured readings and score their estimates. Changes nothing stored.

    With --from and --to, withholds that one stretch and prints measured beside estimated.
    """
    from heliobase.config.fields import parse_duration
    from heliobase.jobs.analysis import validate as jobs
    from heliobase.jobs.station_job import StationJob
    from heliobase.science.validation import Case, Score

    project, shown = project_of(context), [str(one) for one in components or ComponentName]
    if first or last:
        _print_stretch(
            project, station, period_of(first, last), methods or [Method.AUTO], shown, style
        )
        return
    seconds = [parsed("--gap", parse_duration, text) for text in lengths or ()]
    plan = jobs.Plan(
        [str(method) for method in methods or Method],
        [str(loss) for loss in losses or (Loss.ALL, Loss.GHI, Loss.DNI_DHI)],
        seconds or jobs.DEFAULT_LENGTHS_S,
        holes,
        seed,
    )
    with project.store() as db, shown_progress() as progress:
        rows = [
            (name, *case, *score)
            for name in project.config.select([station] if station else None)
            for case, score in jobs.score_station(
                StationJob.resumed(project.config, name, db, progress=progress), plan
            ).items()
            if case.component in shown
        ]
    if not rows:
        raise HeliobaseError("there are too few usable daytime readings to withhold any")
    print_table(("station", *Case._fields, *Score._fields), rows, style, decimals=2)


def _print_stretch(
    project: "Project",
    station: str | None,
    period: tuple[date | None, date | None],
    methods: list[Method],
    components: list[str],
    style: Format,
) -> None:
    from heliobase.jobs.analysis.validate import withhold_stretch
    from heliobase.jobs.station_job import StationJob

    first, last = period
    if first is None or last is None:
        raise UsageError("give both --from and --to, or neither")
    with project.store() as db:
        job = StationJob.resumed(project.config, project.config.only(station), db)
        stretches = [
            one
            for method in methods
            for one in withhold_stretch(job, first, last, method.value, components)
        ]
    if style is not Format.TABLE:
        rows = [(*row, *one.errors) for one in stretches for row in one.rows]
        print_table((*_STRETCH_COLUMNS, *_ERROR_COLUMNS), rows, style)
        return
    for one in stretches:
        print_table(_STRETCH_COLUMNS, one.rows, style, decimals=2)
        print("MBE {:.2f} W/m² ({:.2f}%), RMSE {:.2f} W/m² ({:.2f}%)\n".format(*one.errors))
