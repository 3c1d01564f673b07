"""The report: one HTML file with its pictures inside it."""

import base64
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
from matplotlib.figure import Figure

from heliobase import __version__
from heliobase.config.quality import Quality
from heliobase.files import written_atomically
from heliobase.report.data import StationData
from heliobase.report.energy import energy_figure, months_of, years_of
from heliobase.report.maps import calendar_figure, heat_map_figure
from heliobase.report.quality import quality_figure
from heliobase.report.series import days_figure
from heliobase.report.style import TITLES, as_png
from heliobase.store.database import Database

_CORRECTED_DAYS = 4


class Picture(NamedTuple):
    title: str
    caption: str
    png_base64: str


def write_report(
    db: Database,
    statuses: Sequence[dict[str, Any]],
    first: date | None,
    last: date | None,
    target: Path,
) -> None:
    """`statuses` are rows of `heliobase status`, one for each station to show."""
    with db.connection.transaction():
        db.connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        rows = {row.station: row for row in db.rows("select_stations")}
        stations = [
            {"status": status}
            | (_section(StationData(db, rows[name], first, last)) if name in rows else {})
            for status in statuses
            for name in [status["station"]]
        ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["local"] = lambda moment, zone: f"{moment.astimezone(zone):%Y-%m-%d %H:%M}"
    page = environment.get_template("page.html").render(
        stations=stations,
        titles=TITLES,
        version=__version__,
        now=datetime.now(UTC),
        first=first,
        last=last,
    )
    with written_atomically(target) as draft:
        draft.write_text(page, "utf-8")


def _section(data: StationData) -> dict[str, Any]:
    section: dict[str, Any] = {"data": data, "inputs": data.rows("report_input_problems")}
    if data.is_empty or not data.components:
        return section
    years = years_of(months_of(data))
    return section | {
        "faults": data.rows("report_faults"),
        "open_gaps": data.rows("report_open_gaps"),
        "years": {
            year: {
                name: row for (_, name), row in zip(own.index, own.to_dict("records"), strict=True)
            }
            for year, own in years.groupby("year")
        },
        "pictures": {
            key: Picture(title, caption, base64.b64encode(as_png(figure)).decode())
            for key, title, caption, figure in _figures(data)
        },
    }


def _figures(data: StationData) -> Iterator[tuple[str, str, str, Figure]]:
    has_steps = bool(data.cells[1])
    if has_steps:
        caption = "Readings and estimates. Light outside the dashed lines means a wrong clock."
        yield "heat", "Irradiance by day and time", caption, heat_map_figure(data, data.components)
    caption = "Each day's energy total. An incomplete day has readings, but no total."
    yield "calendar", "Measured, estimated and missing", caption, calendar_figure(data)
    caption = "The interval is what the estimates add; it leaves out the sensors' own uncertainty."
    yield "energy", "Energy", caption, energy_figure(data, data.components)
    if not has_steps:
        return
    caption = (
        "Readings only, evenly thinned if there are many. The limits are drawn for perihelion."
    )
    yield "quality", "Quality", caption, quality_figure(data, _quality(data))
    estimated = data.daily[(data.daily["synthetic_fraction"] > 0) & ~data.daily["is_synthetic"]]
    worst = estimated.groupby("day")["uncertainty_j_m2"].sum().nlargest(_CORRECTED_DAYS)
    if days := [data.between(day.date(), day.date()) for day in worst.index]:
        caption = "The days whose estimates add the most uncertainty."
        yield "days", "The most corrected days", caption, days_figure(days, data.components)


def _quality(data: StationData) -> Quality:
    """The thresholds that the station was last checked with."""
    limits = ("physical_limit", "rare_limit", "least_ghi", "closure", "diffuse_ratio", "kt_limit")
    return Quality.model_validate({key: data.row.quality[key] for key in limits})
