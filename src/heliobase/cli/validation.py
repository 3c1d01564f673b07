"""`validate`: the estimators' error on withheld readings."""

import logging
from enum import StrEnum
from typing import Annotated

import typer

from heliobase.cli.options import (
    ComponentName,
    ComponentsOption,
    Format,
    FormatOption,
    FromOption,
    Method,
    StationOption,
    ToOption,
    parsed,
    period_of,
    project_of,
)
from heliobase.cli.output import print_table
from heliobase.cli.progress import shown_progress
from heliobase.errors import UsageError

log = logging.getLogger(__name__)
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
    station: StationOption = None,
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
    from heliobase.jobs import validate as jobs
    from heliobase.jobs.station_job import StationJob
    from heliobase.science.validation import Case, Score

    project = project_of(context)
    name, shown = project.config.only(station), [str(one) for one in components or ComponentName]
    start, end = period_of(first, last)
    if (start is None) != (end is None):
        raise UsageError("give both --from and --to, or neither")
    with project.store() as db, shown_progress() as progress:
        job = StationJob.resumed(project.config, name, db, progress=progress)
        if start and end:
            stretches = [
                one
                for method in methods or [Method.AUTO]
                for one in jobs.withhold_stretch(job, start, end, method.value, shown)
            ]
        else:
            seconds = [
                parsed("--gap", parse_duration, text) for text in lengths or ()
            ] or jobs.DEFAULT_LENGTHS_S
            lost = [str(loss) for loss in losses or (Loss.ALL, Loss.GHI, Loss.DNI_DHI)]
            scores = jobs.score_station(
                job, [str(one) for one in methods or Method], lost, seconds, holes, seed
            )
    if not (start and end):
        rows = [(*case, *score) for case, score in scores.items() if case.component in shown]
        print_table((*Case._fields, *Score._fields), rows, style, decimals=2)
    elif style is Format.TABLE:
        print_table(
            _STRETCH_COLUMNS, [row for one in stretches for row in one.rows], style, decimals=2
        )
        for one in stretches:
            print(
                "\n{}: MBE {:.2f} W/m² ({:.2f}%), RMSE {:.2f} W/m² ({:.2f}%)".format(
                    one.component, *one.errors
                )
            )
    else:
        steps = [(*row, *one.errors) for one in stretches for row in one.rows]
        print_table((*_STRETCH_COLUMNS, *_ERROR_COLUMNS), steps, style)
