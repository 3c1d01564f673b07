"""Reading many small files in one go, which is several times faster than one by one.

Only plain, sound files with the same header take this path, and it gives for them just what
`read_document` would. The others are left to that.
"""

from collections.abc import Sequence

import numpy as np

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import Batch, ReadOptions
from heliobase.formats.header.head import Head
from heliobase.formats.lines.text import Chunk, with_unix_line_ends
from heliobase.formats.reader import column_of_doubtful_dates, fresh_parser
from heliobase.formats.table.parser import Parser


def read_small_files(contents: Sequence[bytes], options: ReadOptions) -> list[Batch | None]:
    """For each file's content its one batch, or None if it must be read on its own."""
    results: list[Batch | None] = [None] * len(contents)
    texts = {at: with_unix_line_ends(data) for at, data in enumerate(contents) if _is_plain(data)}
    if len(texts) < 2:
        return results
    try:
        first = _chunk(next(iter(texts.values())))
        head = Head(first, "")
        parser = fresh_parser(head, options)
        if not _treats_lines_alike(parser, head):
            return results
        header_lines = parser.layout.body_at
        header = first.part(0, header_lines).data
        bodies = {at: text[len(header) :] for at, text in texts.items() if text.startswith(header)}
        chunk = _chunk(b"".join(bodies.values()))
        _, cells, fates = parser.split(chunk)
        batch = parser.batch(chunk, cells, fates, parser.local_stamps(cells, fates))
    except RefusedFileError:
        return results
    if batch.warnings or batch.step_s != options.source.step_or(options.step_s):
        return results
    ends = np.searchsorted(chunk.ends, np.cumsum([len(body) for body in bodies.values()]))
    row_ends = np.searchsorted(batch.lines, ends, side="right").tolist()
    spoilt = set(np.searchsorted(ends, [rejection.line for rejection in batch.rejected]).tolist())
    blanks = np.diff(np.searchsorted(np.flatnonzero(fates.is_header), ends), prepend=0).tolist()
    spacings = np.diff(batch.times)
    line_start = start = 0
    for index, (at, line_end, end) in enumerate(zip(bodies, ends.tolist(), row_ends, strict=True)):
        foreign = line_end - line_start - (end - start) - blanks[index]
        # With no id configured, a file read alone might choose another of its arrays.
        is_sound = index not in spoilt and (options.source.array_id is not None or not foreign)
        # A file that starts and ends in step has no wrong step or midnight for others to hide.
        if is_sound and end - start > 1 and spacings[start] == spacings[end - 2] == batch.step_s:
            results[at] = own = batch.rows(slice(start, end))
            own.lines = own.lines + (header_lines - line_start)
            own.header_lines, own.foreign_lines = header_lines + blanks[index], foreign
        line_start, start = line_end, end
    return results


def _is_plain(content: bytes) -> bool:
    return (
        content.endswith(b"\n")
        and content.isascii()
        and b"\0" not in content
        and b"\x1a" not in content
    )


def _chunk(data: bytes) -> Chunk:
    return Chunk(data, np.arange(1, data.count(b"\n") + 1), is_last=False)


def _treats_lines_alike(parser: Parser, head: Head) -> bool:
    """Whether a line means the same in whichever of the files it stands, and wherever in it."""
    layout = parser.layout
    return (
        bool(layout.channels)
        and layout.rewrite is None
        and not layout.calendar.turns_year
        and parser.zone.utcoffset(None) is not None
        and column_of_doubtful_dates(parser, head) is None
    )
