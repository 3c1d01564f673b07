"""A break of years, stored as one gap for each component rather than as a gap a day."""

import numpy as np

from heliobase.glossary import COMPONENTS, DAY_S, HOUR_S
from heliobase.jobs.derive.writer import Writer
from heliobase.jobs.pending.days import Days, midnight_s
from heliobase.science.geometry import daily_sun
from heliobase.store import bulk

_REASON = "a break of over a year, in which nothing was recorded"


def write_breaks(writer: Writer, cleared: Days) -> None:
    """Those that start on one of the days whose gaps have been cleared."""
    station, state = writer.job.station, writer.job.state
    step_s = min(station.step, HOUR_S)
    for first, last in state.breaks:
        start_s, end_s = (
            midnight_s(first, station.zone) + step_s,
            midnight_s(last + 1, station.zone),
        )
        spanning = [
            name
            for name in COMPONENTS
            if name in state.extents and state.extents[name][0] < start_s < state.extents[name][1]
        ]
        if spanning and cleared & Days.of([(first, first)]):
            daytime_h = daily_sun(station, np.arange(start_s, end_s, DAY_S) + DAY_S // 2).length_h
            columns = {
                "time": bulk.stamps(start_s),
                "end_time": bulk.stamps(end_s),
                "component": bulk.texts(spanning),
                "steps": bulk.integers(round(daytime_h.sum() * HOUR_S / step_s)),
                "filled_steps": bulk.integers(0),
                "cause": bulk.texts(["absent"], 0),
                "reason": bulk.texts([_REASON], 0),
            }
            writer.insert("gap", len(spanning), columns)
