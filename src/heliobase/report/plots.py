"""The figures of `heliobase plot`."""

from collections.abc import Sequence
from datetime import date

from matplotlib.figure import Figure

from heliobase.config.fields import suggestion
from heliobase.errors import HeliobaseError, UsageError
from heliobase.report.data import StationData
from heliobase.report.energy import energy_figure
from heliobase.report.maps import heat_map_figure
from heliobase.report.series import series_figure
from heliobase.store.database import Database

_FIGURES = {"series": series_figure, "heatmap": heat_map_figure, "energy": energy_figure}
_LONGEST_SERIES_STEPS = 600_000


def plot(
    db: Database,
    kind: str,
    station: str | None,
    first: date | None,
    last: date | None,
    components: Sequence[str],
) -> Figure:
    rows = {row.station: row for row in db.rows("select_stations")}
    if not rows:
        raise HeliobaseError("nothing is loaded yet; run `heliobase run` first")
    if station is None and len(rows) > 1:
        raise UsageError(f"name one station with --station: {', '.join(rows)}")
    if station is not None and station not in rows:
        raise UsageError(f"nothing is loaded for {station!r}; {suggestion(station, rows)}")
    data = StationData(db, rows[station or next(iter(rows))], first, last)
    if kind == "series" and not (first or last or data.is_empty):
        lit = data.totals("day").query("coverage > 0")["start"]
        day = lit.max().date() if len(lit) else data.days[1]
        data = data.between(day, day)
    if data.is_empty or not (components or data.components):
        raise HeliobaseError(f"{data.name} has nothing in that period; see `heliobase status`")
    if kind == "series" and data.bounds[1] - data.bounds[0] > _LONGEST_SERIES_STEPS * data.step_s:
        raise UsageError("that period has too many steps to draw one by one; try `plot heatmap`")
    figure = _FIGURES[kind](data, components or data.components)
    figure.suptitle(f"{data.name}, {' to '.join(map(str, dict.fromkeys(data.days)))}")
    return figure
