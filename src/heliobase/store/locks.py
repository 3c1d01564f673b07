"""The advisory lock that gives a station to one run at a time."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psycopg

from heliobase.errors import HeliobaseError
from heliobase.store.database import Database
from heliobase.store.names import RUN_LOCK, STATION_LOCK

log = logging.getLogger(__name__)


@contextmanager
def station_held(db: Database, name: str, station_id: int, waits: bool) -> Iterator[None]:
    """Inside a transaction, as in a dry run, the lock stays until the session ends."""
    _lock_station(db, name, station_id, waits)
    try:
        yield
    finally:
        if db.connection.info.transaction_status == psycopg.pq.TransactionStatus.IDLE:
            with suppress(psycopg.OperationalError):
                db.execute("release_lock", space=STATION_LOCK, key=station_id)


def _lock_station(db: Database, name: str, station_id: int, waits: bool) -> None:
    if db.value("try_lock", space=STATION_LOCK, key=station_id):
        return
    holder = db.row(
        "select_holder_of_station", space=STATION_LOCK, run_space=RUN_LOCK, station_id=station_id
    )
    who = "another run"
    if holder:
        since = f"{holder.started_at:%Y-%m-%d %H:%M:%S} UTC"
        who = f"run {holder.id} ({holder.command}, process {holder.process}, since {since})"
    if not waits:
        raise HeliobaseError(f"the station is held by {who}")
    log.info("%s: waiting for %s, which holds the station", name, who)
    db.execute("wait_for_lock", space=STATION_LOCK, key=station_id)
