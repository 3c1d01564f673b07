"""Best totals by day or month, with their interval and the parts not soundly measured."""

from collections.abc import Sequence

import matplotlib.dates as mdates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from heliobase.arrays import Floats
from heliobase.report.data import StationData
from heliobase.report.style import DOUBTED, ESTIMATED, MEASURED, TITLES, day_axis, new_figure

_LONGEST_BY_DAY = 100
_LEGEND = (
    Patch(color=MEASURED, label="measured"),
    Patch(color=DOUBTED, label="in doubt, by share of daytime"),
    Patch(color=ESTIMATED, label="estimated"),
    Line2D([], [], color="black", linestyle="", marker="|", markersize=10, label="95% interval"),
    Line2D([], [], color="black", linestyle="", marker="x", markersize=4, label="no total"),
)


def energy_figure(data: StationData, components: Sequence[str]) -> Figure:
    """By day for a short period, else by month."""
    is_short = (data.days[1] - data.days[0]).days <= _LONGEST_BY_DAY
    unit, width_days = ("day", 0.85) if is_short else ("month", 26)
    periods = data.totals(unit)
    figure = new_figure(0.9 + 1.7 * len(components))
    rows = figure.subplots(len(components), sharex=True, squeeze=False)[:, 0]
    for axes, component in zip(rows, components, strict=True):
        own = periods[periods["component"] == component]
        starts = mdates.date2num(own["start"].to_numpy())  # type: ignore[no-untyped-call]
        total, half_width = own["total_mj_m2"].to_numpy(), own["half_width_mj_m2"].to_numpy()
        measured = total * (1 - own["estimated"].to_numpy())
        sound = np.maximum(measured - total * own["suspect"].to_numpy(), 0)
        for heights, colour in ((total, ESTIMATED), (measured, DOUBTED), (sound, MEASURED)):
            _bars(axes, starts, starts + width_days, np.nan_to_num(heights), colour)
        middles = starts + width_days / 2
        axes.vlines(middles, total - half_width, total + half_width, color="black", linewidth=0.9)
        unknown = middles[np.isnan(total)]
        axes.plot(unknown, 0 * unknown, "kx", markersize=4, clip_on=False, in_layout=False)
        axes.set(ylabel=f"MJ/m² per {unit}", title=TITLES[component], ylim=(0, None))
        axes.grid(axis="y", alpha=0.25)
    rows[-1].xaxis_date()
    day_axis(rows[-1])
    rows[-1].set_xlabel("Date")
    figure.legend(handles=_LEGEND, loc="outside lower center", ncols=len(_LEGEND))
    return figure


def _bars(axes: Axes, lefts: Floats, rights: Floats, heights: Floats, colour: str) -> None:
    """As one collection, since `Axes.bar` takes a millisecond for each."""
    corners = [(lefts, 0 * heights), (lefts, heights), (rights, heights), (rights, 0 * heights)]
    bars = np.transpose(corners, (2, 0, 1))
    axes.add_collection(PolyCollection(list(bars), facecolor=colour, linewidth=0))
    axes.autoscale_view()
