"""Cutting joined files at their headers, so that each header governs the lines below it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from heliobase.errors import RefusedFileError
from heliobase.formats import limits
from heliobase.formats.cells.splitting import lines_of, matching, split_line
from heliobase.formats.header.columns import matches_of
from heliobase.formats.header.head import Head, is_data, plain_name
from heliobase.formats.layout import Layout
from heliobase.formats.lines.text import Chunk
from heliobase.formats.lines.unpack import Document
from heliobase.formats.registry import layout_of
from heliobase.formats.table.parser import Parser
from heliobase.formats.unfinished import has_no_readings_yet


class Section(NamedTuple):
    """Consecutive lines of one layout, and how many lines of header came just before them."""

    parser: Parser
    header_lines: int
    body: Chunk


def sections_of(chunks: Iterator[Chunk], parser: Parser, document: Document) -> Iterator[Section]:
    skip, is_at_header = parser.layout.body_at, True
    while (chunk := next(chunks, None)) is not None:
        while (at := _next_header(chunk.part(skip), parser.layout, is_at_header)) is not None:
            yield Section(parser, skip, chunk.part(skip, skip + at))
            chunk = chunk.part(skip + at)
            if len(chunk.numbers) < limits.HEAD_LINES and (more := next(chunks, None)):
                chunk = chunk.followed_by(more)
            parser = _parser_below(Head(chunk, document.name), parser)
            skip, is_at_header = parser.layout.body_at, True
        yield Section(parser, skip, chunk.part(skip))
        skip, is_at_header = 0, False


def _next_header(body: Chunk, layout: Layout, is_at_header: bool) -> int | None:
    """The index of the first line of a header that is not just the present one again."""
    if layout.header_start:
        starts = np.flatnonzero(matching(lines_of(body), layout.header_start)).tolist()
        if is_at_header and not layout.body_at:
            del starts[:1]  # the present header, which is read as part of the body
        return next(iter(starts), None)
    used = (*layout.clock.values(), *layout.channels.values())
    keys = [layout.names[at] for at in used if at < len(layout.names)]
    for row in _lines_naming(body, keys):
        line = body.line(row)
        cells = split_line(line, layout.delimiter)
        is_header = sum(bool(matches_of(key, cells)) for key in keys) >= 2 and not is_data(cells)
        if is_header and plain_name(line) not in layout.preamble:
            return row
    return None


def _lines_naming(body: Chunk, names: list[str]) -> list[int]:
    """A quick sieve: the lines that start with no digit and hold a word of one of the names."""
    words = {word for name in names for word in re.findall(r"[a-z]+", name.lower())[:1]}
    first_bytes = np.frombuffer(body.data, np.uint8)[np.append(0, body.ends + 1)[:-1]]
    if not words or ((first_bytes >= ord("0")) & (first_bytes <= ord("9"))).all():
        return []
    pattern = rf"(?i)^\W*([^\d\W].*[^a-z])?({'|'.join(sorted(words))})([^a-z]|$)"
    return np.flatnonzero(matching(lines_of(body), pattern)).tolist()


def _parser_below(head: Head, old: Parser) -> Parser:
    source = old.options.source.model_copy(update={"format": old.format})
    options = replace(old.options, source=source, step_s=old.step_s)
    if has_no_readings_yet(head, options):
        old.layout.body_at = len(head.lines)
        return old
    layout = layout_of(old.format, head, options)
    layout.calendar.date_order = old.layout.calendar.date_order
    if not layout.header_start:
        layout.body_at = max(layout.body_at, 1)
    layout.preamble |= old.layout.preamble - {plain_name("".join(old.layout.names))}
    for key, at in layout.channels.items():
        before, after = (names[at : at + 1] for names in (old.layout.names, layout.names))
        if isinstance(source.columns.get(key), int) and before != after:
            raise RefusedFileError(
                f"a new header moves column {at + 1}; give {key} by name", head.number(0)
            )
    return Parser(old.format, layout, head, options)
