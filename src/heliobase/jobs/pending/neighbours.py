"""Making pending what a station's neighbours have changed."""

from heliobase.catalogue.quality_tests import REACH_DAYS
from heliobase.jobs.pending.changes import ChangeLog
from heliobase.jobs.pending.days import ALL_DAYS
from heliobase.jobs.pending.state import CORRECT_REACH_DAYS, State
from heliobase.store.database import Database

NOT_LOADED = 0
"""Stands for the id of a neighbour that the database does not have."""


def hear_neighbours(db: Database, state: State) -> None:
    """Before their readings are read, so that a change made in between is heard next time."""
    heard = {}
    for name in state.station.neighbours:
        row = db.row("select_station", name=name)
        is_loaded = row is not None and row.state is not None
        log = ChangeLog.of(row.state) if is_loaded else ChangeLog()
        heard[name] = [row.id if is_loaded else NOT_LOADED, log.count]
        known_id, known_count = state.heard.get(name, (NOT_LOADED, 0))
        own, checked = log.since(known_count) if known_id == heard[name][0] else (ALL_DAYS,) * 2
        # The neighbour's days may be those of another zone.
        state.unwitnessed |= own.widened(REACH_DAYS + 1)
        state.invalidate_estimates(own.widened(CORRECT_REACH_DAYS + 1) | checked.widened(2))
    state.heard = heard
