"""Energy by day, month and year, with its estimated share and uncertainty."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from heliobase.report.data import StationData
from heliobase.report.style import ESTIMATED, MEASURED, TITLES, day_axis, new_figure

_LONGEST_BY_DAY = 100
_SCALED = "#9ECAE1"


def months_of(data: StationData) -> pd.DataFrame:
    """Whole months that the period touches. The energy is scaled where a few days are missing."""
    numbers = dict.fromkeys(("energy_mj_m2", "synthetic_fraction", "uncertainty_mj_m2"), float)
    months = data.frame("report_months").astype(numbers)
    return months.assign(start=pd.to_datetime(months["month"]))


def years_of(months: pd.DataFrame) -> pd.DataFrame:
    """By year and component. A year has a total only if all twelve months have one."""
    valued = months.assign(
        year=months["start"].dt.year,
        synthetic=months["energy_mj_m2"] * months["synthetic_fraction"],
        variance=months["uncertainty_mj_m2"] ** 2,
    )
    years = valued.groupby(["year", "component"]).agg(
        months=("energy_mj_m2", "count"),
        scaled_months=("is_scaled", "sum"),
        energy_mj_m2=("energy_mj_m2", "sum"),
        synthetic=("synthetic", "sum"),
        variance=("variance", "sum"),
    )
    return years.assign(
        energy_mj_m2=years["energy_mj_m2"].where(years["months"] == 12),
        synthetic_fraction=years["synthetic"]
        / years["energy_mj_m2"].where(years["energy_mj_m2"] > 0),
        uncertainty_mj_m2=np.sqrt(years["variance"]),
    )


def energy_figure(data: StationData, components: Sequence[str]) -> Figure:
    """By day for a short period, else by month."""
    if (data.days[1] - data.days[0]).days <= _LONGEST_BY_DAY:
        unit, width_days = "day", 0.85
        periods = data.daily.assign(
            start=data.daily["day"],
            is_scaled=False,
            uncertainty_mj_m2=data.daily["uncertainty_j_m2"] / 1e6,
        )
    else:
        unit, width_days, periods = "month", 26, months_of(data)
    figure = new_figure(0.9 + 1.7 * len(components))
    rows = figure.subplots(len(components), sharex=True, squeeze=False)[:, 0]
    for axes, component in zip(rows, components, strict=True):
        own = periods[periods["component"] == component]
        known, width = own.dropna(subset="energy_mj_m2"), pd.Timedelta(days=width_days)
        total, middle = known["energy_mj_m2"], known["start"] + width / 2
        axes.bar(middle, total, width_days, color=ESTIMATED)
        colours = list(np.where(known["is_scaled"], _SCALED, MEASURED))
        axes.bar(
            middle, total * (1 - known["synthetic_fraction"]), width_days, color=colours or None
        )
        axes.errorbar(
            middle, total, known["uncertainty_mj_m2"], fmt="none", color="black", linewidth=0.8
        )
        unknown = own["start"][own["energy_mj_m2"].isna()] + width / 2
        axes.plot(
            unknown,
            np.zeros(len(unknown)),
            "x",
            color="black",
            markersize=4,
            clip_on=False,
            in_layout=False,
        )
        axes.set(ylabel=f"MJ/m² per {unit}", title=TITLES[component], ylim=(0, None))
        axes.grid(axis="y", alpha=0.25)
    day_axis(rows[-1])
    rows[-1].set_xlabel("Date")
    handles = [
        Patch(color=MEASURED, label="measured"),
        Patch(color=ESTIMATED, label="estimated"),
        *([Patch(color=_SCALED, label="scaled up for missing days")] if unit == "month" else []),
        Line2D(
            [], [], color="black", linestyle="", marker="|", markersize=10, label="95% interval"
        ),
        Line2D([], [], color="black", linestyle="", marker="x", markersize=4, label="no total"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure
