"""Finding a station's files, and which of them need reading. Opens none of them."""

import glob
import hashlib
import logging
import os
import stat
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from heliobase.config.file import Config
from heliobase.config.source import Source
from heliobase.config.station import Station
from heliobase.errors import UsageError
from heliobase.glossary import DAY_S
from heliobase.jobs.station_job import StationJob

log = logging.getLogger(__name__)

SETTLED_AFTER_S = 2 * DAY_S
"""A file untouched for this long is no longer being written."""


@dataclass
class Found:
    """A file on disk, as one source sees it."""

    path: str
    """Relative to the configuration if it lies below it."""
    source: Source
    source_number: int
    """Counts the sources that match this path, since several may read different columns of it."""
    settings: str
    """A digest of everything in the configuration that bears on how it is read."""
    size: int
    mtime_ns: int
    is_forced: bool = False

    @property
    def is_settled(self) -> bool:
        return time.time() - self.mtime_ns / 1e9 > SETTLED_AFTER_S


def stored_path(config: Config, path: str) -> str:
    """The name that the database knows a file by."""
    name = os.path.normpath(os.path.join(config.folder, path))  # noqa: PTH118
    return name.removeprefix(f"{config.folder}{os.sep}")


def spellings_of(config: Config, given: str) -> list[str]:
    """What a path typed by the user may mean: one from the current folder, or a stored name."""
    path = Path(given)
    ways = (given, str(path.absolute()), str(path.parent.resolve() / path.name))
    return [printable(stored_path(config, way)) for way in ways]


def printable(path: str) -> str:
    """A name that is not UTF-8 cannot be stored as it is."""
    return path if path.isascii() else os.fsencode(path).decode(errors="backslashreplace")


def files_of(config: Config, name: str) -> Iterator[Found]:
    """In order of precedence: by source, then by path."""
    station = config.stations[name]
    matches: Counter[str] = Counter()
    for source in station.all_sources:
        settings, count = _settings_digest(station, source), 0
        for path in paths_of(config, source):
            try:
                found = os.stat(f"{config.folder}{os.sep}{path}" if path[0] != os.sep else path)  # noqa: PTH116
            except OSError:
                log.warning("%s: %s vanished or is a broken link", name, printable(path))
                continue
            if stat.S_ISREG(found.st_mode):
                yield Found(path, source, matches[path], settings, found.st_size, found.st_mtime_ns)
                matches[path] += 1
                count += 1
        if not count:
            log.warning("%s: no file matches %r in %s", name, source.path, config.folder)


def changed_files(job: StationJob, reread: Sequence[str]) -> list[Found]:
    """The files that are new, differ in size or time, have new settings, or are in `reread`."""
    known: dict[tuple[str, int], list[Any]] = defaultdict(list)
    for row in job.db.rows("select_file_stats"):
        known[row.path, row.source_number].append(row)
    forced = [spelling for given in reread for spelling in spellings_of(job.config, given)]
    changed = []
    for found in files_of(job.config, job.name):
        name = printable(found.path)
        found.is_forced = any(is_named(name, spelling) for spelling in forced)
        rows = known.get((name, found.source_number))
        if found.is_forced or not rows or any(_has_changed(found, row) for row in rows):
            changed.append(found)
    return changed


def refuse_unknown_files(
    config: Config, stations: Sequence[str] | None, words: Sequence[str]
) -> None:
    sources = [
        source for station in config.select(stations).values() for source in station.all_sources
    ]
    paths = [printable(path) for source in sources if words for path in paths_of(config, source)]
    for word in words:
        if not any(is_named(path, way) for way in spellings_of(config, word) for path in paths):
            raise UsageError(f"no source in {config.path} matches {word}")


def is_named(path: str, spelling: str) -> bool:
    """Whether the user's word is this file, a folder that holds it, or a pattern for it."""
    return path == spelling or path.startswith(spelling + os.sep) or fnmatch(path, spelling)


def _has_changed(found: Found, row: Any) -> bool:
    now = (found.size, found.mtime_ns, found.settings)
    then = (row.disk_bytes, row.disk_mtime_ns, row.tried_settings)
    return now != then or (row.waiting_lines > 0 and found.is_settled)


def paths_of(config: Config, source: Source) -> list[str]:
    def matching(pattern: str) -> set[str]:
        pattern = os.path.expanduser(pattern)  # noqa: PTH111
        if (config.folder / pattern).exists():  # its name may hold [ or ?
            pattern = glob.escape(pattern) + ("/**" if (config.folder / pattern).is_dir() else "")
        paths = glob.glob(pattern, root_dir=config.folder, recursive=True)  # noqa: PTH207
        return {stored_path(config, path) for path in paths}

    paths = matching(source.path) - {config.path.name}
    for pattern in source.exclude:
        paths -= matching(pattern)
    # Excel leaves a lock file named so beside a workbook that is open.
    return sorted(path for path in paths if f"{os.sep}~$" not in f"{os.sep}{path}")


def _settings_digest(station: Station, source: Source) -> str:
    """Keys left at their defaults are left out, so that a new key does not have all reread."""
    own = source.model_dump_json(exclude={"path", "exclude", "keep_bytes"}, exclude_defaults=True)
    text = f"{own} {station.timezone} {source.label or station.label} {source.step or station.step}"
    return hashlib.sha256(text.encode()).hexdigest()[:16]
