"""`sunshine`: fitting and saving the sunshine models."""

import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from heliobase.cli.options import (
    SET_ASIDE_STATUS,
    DateOrderOption,
    Format,
    FormatOption,
    FromOption,
    StationOption,
    ToOption,
    parsed,
    period_of,
    project_of,
)
from heliobase.cli.output import print_table
from heliobase.cli.pipeline import carry_out

log = logging.getLogger(__name__)
app = typer.Typer(help="Daily global energy from sunshine hours.", no_args_is_help=True)


class Model(StrEnum):
    ANGSTROM = "angstrom"
    SPLINE = "spline"
    AUTO = "auto"


class Period(StrEnum):
    MONTH = "month"
    YEAR = "year"


class Sunshine(StrEnum):
    RECORDER = "recorder"
    DNI = "dni"


def _knots(text: str) -> tuple[list[float], list[float] | None]:
    pairs = [[float(number) for number in knot.split(":")] for knot in text.split(",")]
    return [pair[0] for pair in pairs], [y for pair in pairs for y in pair[1:]] or None


def _column(text: str | None) -> str | int | None:
    return int(text) if text and text.isdecimal() else text


@app.command(epilog="Example: heliobase sunshine fit jaboticabal-1983.csv --model angstrom")
def fit(
    context: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(help="Daily records; the station's days if left out.")
    ] = None,
    model: Annotated[
        Model, typer.Option(help="`auto` chooses by cross-validation, and may pool months.")
    ] = Model.AUTO,
    by: Annotated[
        Period, typer.Option(help="A curve for each month, or one for the year.")
    ] = Period.MONTH,
    knots: Annotated[
        str | None,
        typer.Option(
            help='For the spline: "0,0.2,0.6,1" to fit, or "0:0.2,0.5:0.55,1:0.75" to pass through.'
        ),
    ] = None,
    straight: Annotated[
        int, typer.Option(help="With --knots, the straight segment, counted from 1.")
    ] = 2,
    save: Annotated[
        bool, typer.Option("--save", help="Use the fit for the station's incomplete days.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the days and the curves to PNG, SVG or PDF.")
    ] = None,
    station: StationOption = None,
    sunshine: Annotated[
        Sunshine | None, typer.Option(help="The recorder's if there is any, else from DNI.")
    ] = None,
    first: FromOption = None,
    last: ToOption = None,
    latitude: Annotated[
        float | None, typer.Option(min=-90, max=90, help="Of FILE's site, if it holds hours.")
    ] = None,
    sunshine_column: Annotated[str | None, typer.Option(help="FILE's sunshine hours.")] = None,
    ghi_column: Annotated[str | None, typer.Option(help="FILE's daily global radiation.")] = None,
    units: Annotated[
        str | None, typer.Option(help="Of that radiation: MJ/m2, J/cm2, cal/cm2, kWh/m2.")
    ] = None,
    date_order: DateOrderOption = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Fit daily clearness to relative sunshine, and print a row for each month."""
    from heliobase.jobs.analysis import sunshine as jobs
    from heliobase.jobs.setup.inspection import source_from
    from heliobase.jobs.station_job import StationJob
    from heliobase.science.sunshine.models import fit_models, overall_cv_rmse, table_of

    project = project_of(context)
    name = project.config.only(station) if save or station or file is None else ""
    if file is None:
        with project.store() as db:
            pairs = jobs.pairs_from_station(
                StationJob.resumed(project.config, name, db), sunshine and sunshine.value
            )
    else:
        named = {"sunshine": _column(sunshine_column), "ghi": _column(ghi_column)}
        columns = {key: column for key, column in named.items() if column}
        source = source_from(
            {"columns": columns, "units": units and {"ghi": units}, "date_order": date_order}
        )
        site = project.config.stations[name].latitude if name and latitude is None else latitude
        pairs = jobs.pairs_from_file(file, source, site)
    pairs = pairs.between(*period_of(first, last))
    xs, ys = parsed("--knots", _knots, knots) if knots else (None, None)
    fits = fit_models(
        pairs.months, pairs.xi, pairs.eta, model.value, by is Period.MONTH, xs, ys, straight
    )
    print_table(*table_of(fits, model.value), style, decimals=4)
    log.info("cross-validated RMSE in the clearness index, all days: %.4f", overall_cv_rmse(fits))
    for one in fits:
        if one.curve is None:
            log.warning(
                "month %d has too few days (%d); --model auto pools the months", one.month, one.n
            )
    if plot:
        from heliobase.report.style import save_figure
        from heliobase.report.sunshine import sunshine_figure

        save_figure(
            sunshine_figure(pairs.months, pairs.xi, pairs.eta, fits, name or str(file)), plot
        )
    if save:
        carry_out(context, jobs.save(name, fits, pairs.source), None)
    if pairs.set_aside:
        raise typer.Exit(SET_ASIDE_STATUS)


@app.command(epilog="Example: heliobase sunshine forget --station botucatu")
def forget(context: typer.Context, station: StationOption = None) -> None:
    """Stop estimating a station's days from sunshine."""
    from heliobase.jobs.analysis import sunshine as jobs

    carry_out(context, jobs.save(project_of(context).config.only(station), [], ""), None)
