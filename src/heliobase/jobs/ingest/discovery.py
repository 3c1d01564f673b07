"""Finding a station's files, and which of them need reading. Opens none of them."""

import logging
import os
import stat
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from errno import ELOOP, ENOENT
from fnmatch import fnmatch
from typing import Any, NamedTuple

from heliobase.config.file import Config
from heliobase.config.source import Source
from heliobase.glossary import DAY_S
from heliobase.jobs.ingest.patterns import Pattern, Reached, Walk, hint_for
from heliobase.jobs.ingest.sources import (
    NO_SOURCE,
    READER_VERSION,
    Configured,
    governors_of,
    sources_of,
)
from heliobase.jobs.station_job import StationJob

log = logging.getLogger(__name__)

SETTLED_AFTER_S = 2 * DAY_S
"""A file untouched for this long is no longer being written."""


@dataclass
class Found:
    """A file, as one source sees it."""

    path: str
    """Relative to the configuration if it lies below it."""
    by: Configured
    source_number: int
    size: int
    mtime_ns: int | None
    is_forced: bool = False
    stored: Sequence[Any] = ()
    """For a file that is read from the database and not from disk, the rows that share its copy."""

    @property
    def is_settled(self) -> bool:
        return time.time() - (self.mtime_ns or 0) / 1e9 > SETTLED_AFTER_S


def stored_path(config: Config, path: str) -> str:
    """The name that the database knows a file by."""
    name = os.path.normpath(os.path.join(config.folder, path))  # noqa: PTH118
    return name.removeprefix(f"{config.folder}{os.sep}")


def spellings_of(config: Config, given: str) -> list[str]:
    """What a path typed by the user may mean: a stored name, or one from the current folder."""
    folder, name = os.path.split(given)
    ways = (given, os.path.abspath(given), f"{os.path.realpath(folder)}{os.sep}{name}")  # noqa: PTH100
    return [printable(stored_path(config, way)) for way in ways]


def printable(path: str) -> str:
    """A name that is not UTF-8 cannot be stored as it is."""
    return path if path.isascii() else os.fsencode(path).decode(errors="backslashreplace")


class Named:
    """The files that a user's words name: each is a file, a folder that holds some, or a glob."""

    def __init__(self, config: Config, words: Sequence[str]) -> None:
        self.exactly = {way for word in words for way in spellings_of(config, word)}
        self._globs = [way for way in self.exactly if {*way} & {*"*?["}]
        self._takes_all = str(config.folder) in self.exactly

    def __contains__(self, path: str) -> bool:
        if not self.exactly:
            return False
        ends = [at for at, letter in enumerate(path + os.sep) if letter == os.sep]
        return (
            any(path[:end] in self.exactly for end in ends)
            or any(fnmatch(path, it) for it in self._globs)
            or (self._takes_all and path[0] != os.sep)
        )


def paths_of(config: Config, source: Source) -> list[str]:
    folder = str(config.folder)
    walk = Walk([Pattern(folder, text) for text in source.exclude])
    return [path for path, _ in _reached(config, walk, Pattern(folder, source.path))]


def _reached(config: Config, walk: Walk, pattern: Pattern) -> Iterator[tuple[str, Reached]]:
    below = f"{config.folder}{os.sep}"
    for file in walk.files(pattern):
        path = file.path.removeprefix(below)
        # Excel leaves a lock file named so beside a workbook that is open.
        if path != config.path.name and f"{os.sep}~$" not in f"{os.sep}{path}":
            yield path, file


class OnDisk(NamedTuple):
    path: str
    by: Configured
    stat: os.stat_result


def files_on_disk(job: StationJob, sources: Sequence[Configured]) -> Iterator[OnDisk]:
    """In order of precedence: by source, then by path. Reports what cannot be looked at."""
    config = job.config
    unreadable: dict[str, OSError] = {}
    names: dict[tuple[str, str], str] = {}
    for by in sources:
        walk, count = Walk(by.excluded), 0
        for path, file in _reached(config, walk, by.pattern):
            try:
                found = os.stat(file.path)  # noqa: PTH116
            except OSError as error:
                if error.errno in (ENOENT, ELOOP):
                    log.warning("%s: %s vanished or is a broken link", job.name, printable(path))
                else:
                    walk.unreadable[file.path] = error
                continue
            if stat.S_ISREG(found.st_mode):
                count += 1
                if names.setdefault((file.real_path, by.settings), path) == path:
                    yield OnDisk(path, by, found)
        unreadable |= walk.unreadable
        if not count and not walk.unreadable:
            text, folder = by.source.path, str(config.folder)
            hint = hint_for(folder, text)
            log.warning("%s: no file matches %r in %s%s", job.name, text, folder, hint)
    for path, cause in unreadable.items():
        job.counts.refused_files += 1
        told = "%s: %s cannot be read: %s; mend its permissions, or add it to `exclude`"
        log.warning(told, job.name, printable(stored_path(config, path)), cause.strerror)


class Inventory:
    """The disk and the ledger, side by side with the configuration."""

    def __init__(self, job: StationJob, reread: Sequence[str]) -> None:
        self.forced = Named(job.config, reread)
        self.rows = job.db.rows("select_file_stats")
        sources = sources_of(job.config, job.name)
        files = list(files_on_disk(job, sources))
        self.on_disk: dict[str, list[Configured]] = defaultdict(list)
        for file in files:
            self.on_disk[printable(file.path)].append(file.by)
        self._latest: dict[str, dict[int, Any]] = defaultdict(dict)
        current: dict[tuple[str, int], list[Any]] = defaultdict(list)
        for row in self.rows:
            self._latest[row.path][row.source_number] = row
            if row.is_current:
                current[row.path, row.source_number].append(row)
        self.governors = governors_of(job.config, sources, self.on_disk, self._latest)
        seen = [self._found(file) for file in files]
        rows = [current.get((printable(it.path), it.source_number), []) for it in seen]
        changed = {it.path for it, own in zip(seen, rows, strict=True) if _has_changed(it, own)}
        # What one source now reads may explain why another has come to read nothing.
        self.changed = [
            found
            for found, own in zip(seen, rows, strict=True)
            if found.path in changed and (_has_changed(found, own) or any(it.refusal for it in own))
        ]
        """The files on disk that are to be opened."""
        self.reads_anew = any(map(self._is_behind, self.rows))
        """Some file in the ledger is to be read again, whatever the disk holds."""

    @property
    def may_move_readings(self) -> bool:
        """A file that is stale or refused may at last be read with its new settings."""
        behind = (
            row.settings not in (None, row.tried_settings)
            for row in self.rows
            if row.tried_settings != NO_SOURCE
        )
        return self.reads_anew or (bool(self.changed) and any(behind))

    def source_of(self, row: Any) -> Configured | None:
        return self.governors[row.path].get(row.source_number)

    def is_new_source(self, path: str, source_number: int) -> bool:
        """Whether it did not read this path in the last run."""
        row = self._latest.get(path, {}).get(source_number)
        return row is None or row.tried_settings == NO_SOURCE

    def is_due(self, row: Any) -> bool:
        """Whether a file's settings or its reader have changed, or the operator asks for it."""
        by = self.source_of(row)
        if by is None:
            return False
        was_not_opened = row.disk_mtime_ns is None and row.settings not in (None, by.settings)
        return (
            (row.tried_settings, row.reader_version) != (by.settings, READER_VERSION)
            or (was_not_opened and row.path not in self.on_disk)
            or (row.is_current and row.path in self.forced)
        )

    def _is_behind(self, row: Any) -> bool:
        numbers = self.governors[row.path] if row.copy_id else ()
        return self.is_due(row) or any(self.is_new_source(row.path, it) for it in numbers)

    def _found(self, file: OnDisk) -> Found:
        name = printable(file.path)
        number = next(number for number, by in self.governors[name].items() if by is file.by)
        size, mtime_ns = file.stat.st_size, file.stat.st_mtime_ns
        return Found(file.path, file.by, number, size, mtime_ns, name in self.forced)


def _has_changed(found: Found, rows: Sequence[Any]) -> bool:
    """A zip has a row for each member."""
    now = (found.size, found.mtime_ns, found.by.settings, READER_VERSION)
    for row in rows:
        then = (row.disk_bytes, row.disk_mtime_ns, row.tried_settings, row.reader_version)
        if now != then or (row.waiting_lines > 0 and found.is_settled and not row.refusal):
            return True
    lacks_bytes = found.by.source.keep_bytes and not any(it.copy_id or it.refusal for it in rows)
    return found.is_forced or not rows or lacks_bytes
