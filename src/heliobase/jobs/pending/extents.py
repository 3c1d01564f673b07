"""From when to when a station, and each of its components, has been recorded."""

from collections import defaultdict

from heliobase.config.period import EARLIEST_S, LATEST_S
from heliobase.glossary import DAY_S, HOUR_S
from heliobase.jobs.pending.days import midnight_s
from heliobase.jobs.pending.state import clock_pieces
from heliobase.jobs.station_job import StationJob


def update_extents(job: StationJob) -> None:
    """A component that ever has a value runs from the first line with its column to the last."""
    pieces = [(*piece, False) for piece in clock_pieces(job.station)] + [
        (EARLIEST_S, LATEST_S, 0, True)
    ]
    columns = zip(("firsts", "lasts", "offsets", "dailies"), zip(*pieces, strict=True), strict=True)
    rows = job.db.rows("select_extents", **{name: list(values) for name, values in columns})
    valued = {name for row in rows if row.step_s != DAY_S for name in row.valued_channels}
    stamps: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        ends, names = [row.first_s, row.last_s], ["steps", *valued.intersection(row.channels)]
        if row.step_s == DAY_S:
            ends, names = [midnight_s(end // DAY_S, job.station.zone) for end in ends], ["days"]
        for name in ("record", *names):
            stamps[name] += ends
    job.state.set_extents({name: [min(ends), max(ends)] for name, ends in stamps.items()})
    job.state.finest_step_s = min([HOUR_S, job.station.step, *(row.step_s for row in rows)])
