"""Irradiance against time, with estimates and their band set apart from readings."""

from collections.abc import Sequence

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from heliobase.report.data import StationData
from heliobase.report.style import (
    ALARM,
    DOUBTED,
    ESTIMATED,
    FROM_REFERENCE,
    MEASURED,
    TITLES,
    date_axis,
    new_figure,
)

_HIGHEST_SHOWN_W_M2 = 1700
_LINES = {
    "measured": ("measured", MEASURED, "-"),
    "suspect": ("measured, in doubt", DOUBTED, "-"),
    "estimated": ("estimated", "#8a5a00", "--"),
    "reference": ("from a reference", FROM_REFERENCE, "--"),
}
"""By kind of value: its label, colour and line."""
_LEGEND = (
    *(
        Line2D([], [], label=label, color=colour, ls=line)
        for label, colour, line in _LINES.values()
    ),
    Patch(color=ESTIMATED, alpha=0.35, linewidth=0, label="95% interval"),
    Line2D([], [], color=ALARM, linestyle="", marker="x", markersize=4, label="unusable reading"),
)


def series_figure(data: StationData, components: Sequence[str]) -> Figure:
    figure, series = new_figure(0.9 + 2.0 * len(components)), data.series()
    rows = figure.subplots(len(components), sharex=True, squeeze=False)[:, 0]
    for axes, component in zip(rows, components, strict=True):
        _draw(axes, series[series["component"] == component])
        axes.set_ylabel(f"{TITLES[component]} (W/m²)")
    date_axis(rows[-1])
    rows[-1].set_xlabel(f"Time ({data.clock})")
    figure.legend(handles=_LEGEND, loc="outside lower center", ncols=len(_LEGEND))
    return figure


def days_figure(days: Sequence[StationData], components: Sequence[str]) -> Figure:
    """A row for each day, a column for each component; daylight only."""
    figure = new_figure(0.7 + 1.9 * len(days))
    grid = figure.subplots(len(days), len(components), squeeze=False, sharey="row")
    for row, day in zip(grid, days, strict=True):
        series = day.series()
        lit = series["time"][(series["value"] > 5) & (series["kind"] != "unusable")]
        for axes, component in zip(row, components, strict=True):
            _draw(axes, series[series["component"] == component])
            axes.set_title(f"{day.days[0]}, {TITLES[component].lower()}")
            axes.xaxis.set_major_locator(mdates.HourLocator(range(0, 24, 3)))  # type: ignore[no-untyped-call]
            axes.xaxis.set_major_formatter(mdates.DateFormatter("%H"))  # type: ignore[no-untyped-call]
            if lit.nunique() > 1:
                axes.set_xlim(lit.min(), lit.max())
        shown = series[series["kind"] != "unusable"]
        top = (shown["value"] + shown["uncertainty"].fillna(0)).max()
        row[0].set(
            ylabel="Irradiance (W/m²)", ylim=(0, np.fmin(1.05 * top + 10, _HIGHEST_SHOWN_W_M2))
        )
    figure.suptitle(days[0].name)
    for axes in grid[-1]:
        axes.set_xlabel(f"Hour ({days[0].clock})")
    figure.legend(handles=_LEGEND, loc="outside lower center", ncols=len(_LEGEND))
    return figure


def _draw(axes: Axes, series: pd.DataFrame) -> None:
    """Lines break wherever a step is not of their kind, so that none is drawn across a gap."""
    spacings = np.diff(np.unique(series["time_s"]))
    step_s = np.median(spacings) if len(spacings) else 1

    def broken(*kinds: str) -> pd.DataFrame:
        own = series[series["kind"].isin(kinds)]
        breaks = own[own["time_s"].diff(-1) < -1.5 * step_s].assign(value=np.nan)
        return pd.concat([own, breaks]).sort_values("time_s", kind="stable")

    estimated, unusable = broken("estimated", "reference"), broken("unusable")
    low, high = (estimated["value"] + sign * estimated["uncertainty"] for sign in (-1, 1))
    axes.fill_between(
        estimated["time"], low.clip(lower=0), high, color=ESTIMATED, alpha=0.35, linewidth=0.8
    )
    size = 0.7 if len(series) > 600 else 2.5
    for kind, (_, colour, line) in _LINES.items():
        if len(own := broken(kind)):
            axes.plot(own["time"], own["value"], f".{line}", color=colour, lw=1, markersize=size)
    shown = unusable["value"].clip(-20, _HIGHEST_SHOWN_W_M2)
    axes.plot(unusable["time"], shown, "x", color=ALARM, markersize=3, markeredgewidth=0.5)
    axes.grid(alpha=0.25)
