"""Getting small files into memory, and parsing them a few megabytes at a time on both cores."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

from heliobase.formats.batch import Batch, ReadOptions
from heliobase.formats.limits import CHUNK_BYTES
from heliobase.formats.lines.unpack import is_packed
from heliobase.formats.small_files import read_small_files
from heliobase.jobs.ingest.discovery import Found
from heliobase.jobs.station_job import StationJob

_PARSERS = 2


@dataclass
class Loaded:
    """A file, with its content if it is small and plain, and its batch if that came quickly."""

    found: Found
    content: bytes | None = None
    batch: Batch | None = None


def load(job: StationJob, changed: list[Found]) -> Iterator[Loaded]:
    """In the order given."""
    with ThreadPoolExecutor(_PARSERS) as pool:
        ahead: deque[Future[list[Loaded]]] = deque()
        for group in _groups(changed):
            ahead.append(pool.submit(_parsed, job, [Loaded(it, _content(job, it)) for it in group]))
            if len(ahead) > _PARSERS:
                yield from ahead.popleft().result()
        while ahead:
            yield from ahead.popleft().result()


def _groups(changed: list[Found]) -> Iterator[list[Found]]:
    group: list[Found] = []
    size = 0
    for found in changed:
        if group and (size + found.size > CHUNK_BYTES or found.source is not group[0].source):
            yield group
            group, size = [], 0
        group.append(found)
        size += found.size
    yield group


def _content(job: StationJob, found: Found) -> bytes | None:
    if found.size > CHUNK_BYTES:
        return None
    try:
        content = (job.config.folder / found.path).read_bytes()
    except OSError:
        return None  # reported when it is opened again
    return None if is_packed(content) else content


def _parsed(job: StationJob, group: list[Loaded]) -> list[Loaded]:
    if whole := [(loaded, loaded.content) for loaded in group if loaded.content]:
        station = job.station
        options = ReadOptions(group[0].found.source, station.zone, station.label, station.step)
        batches = read_small_files([content for _, content in whole], options)
        for (loaded, _), batch in zip(whole, batches, strict=True):
            loaded.batch = batch
    return group
