"""Fewer points than there are readings, with no peak lost. Pure functions on columns."""

import numpy as np

from heliobase.arrays import Floats, ratio
from heliobase.glossary import DAY_S, HOUR_S, MINUTE_S
from heliobase.review.station_period import Columns

MOST_BINS = 1500
_WIDTHS_S = (
    *(minutes * MINUTE_S for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * HOUR_S for hours in (1, 2, 3)),
)
_EXTREMES = {"low": np.fmin, "high": np.fmax, "unusable": np.fmax}


def bin_width_s(span_s: int, least_s: int) -> int:
    """The shortest round width, of at least `least_s`, that makes no more than `MOST_BINS`."""
    needed = max(span_s / MOST_BINS, least_s)
    return next((it for it in _WIDTHS_S if it >= needed), int(-(-needed // DAY_S)) * DAY_S)


def merged(columns: Columns, times: Floats) -> Columns:
    """A row for each distinct time: the extreme of `low`, `high` and `unusable`, else the mean."""
    order = np.argsort(times, kind="stable")
    distinct, starts = np.unique(times[order], return_index=True)

    def reduced(name: str, values: Floats) -> Floats:
        if name in _EXTREMES:
            return np.asarray(_EXTREMES[name].reduceat(values, starts))
        counts = np.add.reduceat(~np.isnan(values), starts, dtype=float)
        return ratio(np.add.reduceat(np.nan_to_num(values), starts), counts)

    others = {name: reduced(name, columns[name][order]) for name in columns if name != "time"}
    return {"time": distinct} | others


def binned(columns: Columns, origin_s: int, width_s: int) -> Columns:
    """Bins of `width_s` from `origin_s`, stamped at their ends as readings are."""
    return merged(columns, origin_s + np.ceil((columns["time"] - origin_s) / width_s) * width_s)


def with_breaks(columns: Columns, step_s: int) -> Columns:
    """An empty row in each jump of the times, so that no line is drawn across it.

    A stretch of a longer step, from another logger, has no jumps: its spacings are all alike.
    """
    times = columns["time"]
    spacings = np.diff(times)
    around = np.pad(spacings, 1)
    is_regular = (spacings <= HOUR_S) & ((spacings == around[:-2]) | (spacings == around[2:]))
    jumps = np.flatnonzero((spacings > 1.5 * step_s) & ~is_regular)
    return {
        name: np.insert(values, jumps + 1, times[jumps] + step_s if name == "time" else np.nan)
        for name, values in columns.items()
    }
