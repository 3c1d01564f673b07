"""What the database holds and the configuration no longer accounts for, with what to do."""

import logging
import shlex

from heliobase.config.file import Config
from heliobase.store.database import Database

log = logging.getLogger(__name__)


def remind_of_stations(config: Config, db: Database) -> None:
    """Name the stations that are in the database and not in the configuration."""
    loaded = {row.station: row for row in db.rows("select_stations")}
    for name, row in loaded.items():
        if name not in config.stations:
            at_its_site = [
                other
                for other, station in config.stations.items()
                if (station.latitude, station.longitude) == (row.latitude, row.longitude)
            ]
            new = shlex.quote(at_its_site[0]) if len(at_its_site) == 1 else "NEW"
            log.warning(
                "%s is in the database but not in %s; if it has a new name, use "
                "`heliobase station rename %s %s`; if it is not wanted, "
                "`heliobase station remove %s`",
                *(name, config.path.name, shlex.quote(name), new, shlex.quote(name)),
            )
