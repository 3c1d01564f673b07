"""Looking a file over without being told which columns matter."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.errors import RefusedFileError
from heliobase.formats.batch import Batch, ReadOptions, Rejection
from heliobase.formats.header.head import Head
from heliobase.formats.known import campbell
from heliobase.formats.lines.text import chunks_of
from heliobase.formats.lines.unpack import Document
from heliobase.formats.reader import batches_of, fresh_parser, parser_for
from heliobase.formats.table.parser import Parser

_MOST_COLUMNS = 100
_KEPT_REJECTIONS = 5


@dataclass
class Preview:
    parser: Parser
    encoding: str
    channels: dict[str, int]
    """The columns that the source, the format or the names say to read."""
    array_ids: Counter[int]
    times: Ints
    lines: Ints
    columns: dict[int, Floats]
    """The first chunk's rows, for `channels`, or for every column if there are none."""
    first_s: int | None = None
    last_s: int | None = None
    counts: Counter[str] = field(default_factory=Counter)
    rejections: list[Rejection] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take(self, batch: Batch) -> None:
        if len(batch.times):
            first, last = int(batch.times.min()), int(batch.times.max())
            self.first_s = first if self.first_s is None else min(self.first_s, first)
            self.last_s = last if self.last_s is None else max(self.last_s, last)
        self.counts.update(
            rows=len(batch.times),
            header=batch.header_lines,
            foreign=batch.foreign_lines,
            rejected=len(batch.rejected),
        )
        self.rejections = (self.rejections + batch.rejected)[:_KEPT_REJECTIONS]
        self.warnings += batch.warnings


def preview(document: Document, options: ReadOptions, to_the_end: bool = True) -> Preview:
    chunks = chunks_of(document.blocks())
    first = next(chunks, None)
    if first is None:
        raise RefusedFileError("the file is empty")
    head = Head(first, document.name)
    parser = parser_for(head, options, document)
    layout, channels = parser.layout, dict(parser.layout.channels)
    if not channels:
        taken = {*layout.clock.values(), *([] if layout.array_id is None else [0])}
        scout = fresh_parser(Head(first, document.name), options)
        _, cells, fates = scout.split(first.part(layout.body_at))
        narrowest = cells.widths[fates.rows].min(initial=min(layout.width, _MOST_COLUMNS))
        free = [at for at in range(narrowest) if at not in taken]
        layout.channels, parser.is_lenient = {f"column {at + 1}": at for at in free}, True
    batches = batches_of(parser, document, chain([first], chunks if to_the_end else []))
    start = next(batches)
    result = Preview(
        parser,
        first.encoding,
        channels,
        Counter() if layout.array_id is None else campbell.array_ids(head),
        start.times,
        start.lines,
        {layout.channels[key]: values for key, values in start.values.items()},
    )
    for batch in chain([start], batches):
        result.take(batch)
        follows_on = len(result.times) == result.counts["rows"] - 1
        if batch.unterminated and follows_on and batch.values.keys() == start.values.keys():
            result.times, result.lines = (
                np.append(start.times, batch.times),
                np.append(start.lines, batch.lines),
            )
            for key, at in layout.channels.items():
                result.columns[at] = np.append(result.columns[at], batch.values[key])
    return result
