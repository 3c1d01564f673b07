"""The days and their fitted curves, a panel for each month, as in the INPE report's figures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from heliobase.arrays import Floats, Ints
from heliobase.report.maps import MONTHS
from heliobase.report.style import ALARM, MEASURED, new_figure
from heliobase.science.sunshine.models import MonthFit


def sunshine_figure(
    months: Ints, xi: Floats, eta: Floats, fits: Sequence[MonthFit], title: str
) -> Figure:
    columns = min(4, len(fits))
    rows = -(-len(fits) // columns)
    figure = new_figure(5.0, 6.5) if len(fits) == 1 else new_figure(0.8 + 2.3 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    x = np.linspace(0, 1, 201)
    for axes, fit in zip(grid, fits, strict=False):
        own = (months == fit.month) | (fit.month == 0)
        axes.plot(
            xi[own],
            eta[own],
            "o",
            color=MEASURED,
            markersize=3,
            markeredgewidth=0,
            alpha=0.8 if fit.n < 200 else 0.25,
        )
        name = MONTHS[fit.month - 1] if fit.month else "Whole year"
        axes.set(
            title=f"{name}: n = {fit.n}" + (f", r = {fit.r:.2f}" if fit.curve else ""),
            ylim=(0, 0.9),
        )
        if curve := fit.curve:
            axes.plot(x, curve.clearness(x), color="black", linewidth=1.3)
            if curve.model == "spline":
                axes.plot(
                    curve.knots,
                    curve(curve.knots),
                    "x",
                    color=ALARM,
                    markersize=7,
                    markeredgewidth=1.6,
                )
    for axes in grid[len(fits) :]:
        axes.set_visible(False)
    figure.suptitle(
        title
        + (
            " (× marks the knots)"
            if any(f.curve and f.curve.model == "spline" for f in fits)
            else ""
        )
    )
    figure.supxlabel("Relative sunshine ξ = n/N (ratio)")
    figure.supylabel("Clearness η = Q/Q₀ (ratio)")
    return figure
