"""What the database holds and the configuration no longer accounts for, with what to do."""

import logging
import shlex
from collections.abc import Iterator, Sequence
from typing import Any

from heliobase.config.file import Config
from heliobase.store.database import Database

log = logging.getLogger(__name__)

_NAMED_FILES = 5


def remind_of_stations(config: Config, db: Database) -> None:
    """Name the stations that are in the database and not in the configuration."""
    for row in db.rows("select_stations"):
        if row.station not in config.stations:
            at_its_site = [
                name
                for name, station in config.stations.items()
                if (station.latitude, station.longitude) == (row.latitude, row.longitude)
            ]
            old = shlex.quote(row.station)
            new = shlex.quote(at_its_site[0]) if len(at_its_site) == 1 else "NEW"
            renaming = f"if it has a new name, use `heliobase station rename {old} {new}`"
            removing = f"if it is not wanted, `heliobase station remove {old}`"
            told = "%s is in the database but not in %s; %s; %s"
            log.warning(told, row.station, config.path.name, renaming, removing)


def remind_of_files(db: Database, station: str) -> None:
    for text in _reminders(unsettled_files(db, station), shlex.quote(station)):
        log.warning("%s: %s", station, text)


def unsettled_files(db: Database, station: str) -> list[Any]:
    """Those whose readings stand, although the configuration would not have them read so."""
    return db.rows("select_unsettled_files", name=station)


def named(files: Sequence[Any]) -> str:
    each = (it.file if it.is_whole else f"{it.file} (file_id {it.file_id})" for it in files)
    names = list(dict.fromkeys(each))
    more = f" and {len(names) - _NAMED_FILES} more" if len(names) > _NAMED_FILES else ""
    return ", ".join(names[:_NAMED_FILES]) + more


def _reminders(files: Sequence[Any], station: str) -> Iterator[str]:
    def undoing(own: Sequence[Any]) -> str:
        word = shlex.quote(own[0].file) if own[0].is_whole else own[0].file_id
        command = f"`heliobase undo --file {word} --station {station}`"
        return command + (" and so on (a folder or a glob will do)" if own[1:] else "")

    if own := [file for file in files if not file.has_source]:
        yield (
            f"loaded, but now excluded or matched by no source: {named(own)}; the readings still "
            f"stand, and no corrected setting reaches them; take them back with {undoing(own)}, "
            "or let a source's path match them again"
        )
    if own := [file for file in files if file.has_source and file.stale]:
        changed = ", ".join(sorted({file.stale for file in own}))
        yield (
            f"stale: {named(own)}; a changed setting ({changed}) cannot be applied without the "
            "bytes, which are neither stored nor on disk; put the files back, or let the readings "
            f"stand with `heliobase files accept {shlex.quote(own[0].file)} --station {station}`, "
            f"or take them back with {undoing(own)}"
        )
    if own := [file for file in files if file.has_source and not file.stale]:
        yield (
            f"refused, so what was read before still stands: {named(own)}; `heliobase files` "
            f"says why; mend the source, or take the readings back with {undoing(own)}"
        )
