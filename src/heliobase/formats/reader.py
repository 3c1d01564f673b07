"""Reading one document from start to end, in bounded memory."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from heliobase.errors import RefusedFileError
from heliobase.formats import limits
from heliobase.formats.batch import Batch, Growth, ReadOptions
from heliobase.formats.cells.numbers import is_number
from heliobase.formats.cells.splitting import split_line
from heliobase.formats.clock import dates
from heliobase.formats.clock.stamps import date_texts
from heliobase.formats.header.columns import matches_of
from heliobase.formats.header.head import Head, is_data, plain_name
from heliobase.formats.known.delimited import is_legend
from heliobase.formats.lines.text import Chunk, chunks_of
from heliobase.formats.lines.unpack import Document
from heliobase.formats.registry import FORMATS, format_of
from heliobase.formats.table.fates import Fates
from heliobase.formats.table.parser import Parser
from heliobase.glossary import HOUR_S


def read_document(document: Document, options: ReadOptions) -> Iterator[Batch]:
    """The document's lines, as batches. May raise `RefusedFileError` after some were given."""
    chunks = chunks_of(document.blocks())
    first = next(chunks, None)
    if first is None:
        return
    head = Head(first, document.name)
    if _has_no_readings_yet(head, options):
        yield _lines_only(head, options)
        return
    parser = parser_for(head, options, document)
    if not parser.layout.channels:
        named = ", ".join(repr(name) for name in parser.layout.names[:30] if name)
        raise RefusedFileError(
            "which columns to read is not known; set columns = { ghi = …, dni = …, dhi = … }"
            + (f" from {named}" if named else " by position")
        )
    yield from batches_of(parser, document, chain([first], chunks))


def fresh_parser(head: Head, options: ReadOptions) -> Parser:
    name = format_of(head, options)
    return Parser(name, FORMATS[name].layout(head, options), head, options)


def parser_for(head: Head, options: ReadOptions, document: Document) -> Parser:
    """Work out the format, the layout and the order of day and month."""
    parser = fresh_parser(head, options)
    if (at := column_of_doubtful_dates(parser, head)) is not None:
        scout = fresh_parser(Head(head.chunk, head.name), options)
        parser.layout.calendar.date_order = _date_order(scout, document, at)
    return parser


def column_of_doubtful_dates(parser: Parser, head: Head) -> int | None:
    """The column of dates, if they could be day-first or month-first and nothing says which."""
    layout = parser.layout
    at = layout.clock.get("date", layout.clock.get("time") if len(layout.clock) == 1 else None)
    if layout.calendar.date_order is not None or at is None:
        return None
    cells = (row[at] for row in head.data_rows(layout.body_at) if at < len(row))
    return at if any(re.match(r"\d\d?([-/. ]) ?\d\d?\1 ?\d", cell) for cell in cells) else None


def batches_of(parser: Parser, document: Document, chunks: Iterator[Chunk]) -> Iterator[Batch]:
    rows = rejected = foreign = 0
    skip = parser.layout.body_at
    for chunk in chunks:
        rest: Chunk | None = chunk
        while rest is not None:
            batch, body, rest = _parse_to_next_header(parser, rest.part(skip))
            batch.header_lines += skip
            rows, rejected = rows + len(batch.times), rejected + len(batch.rejected)
            foreign += batch.foreign_lines
            if rejected > max(limits.MAX_REJECTED_LINES, rows) and batch.rejected:
                line, reason, _ = batch.rejected[0]
                raise RefusedFileError(f"{reason}; most lines are rejected like this one", line)
            if body.is_last and foreign and not rows and parser.options.source.array_id:
                batch.warnings.append(f"no line of array {parser.layout.array_id} was read")
            yield from _with_last_line_apart(batch, body, parser) if body.unterminated else [batch]
            skip = 0
            if rest is not None:
                parser = _parser_after_header(parser, rest, document)
                skip = parser.layout.body_at


def _parse_to_next_header(parser: Parser, chunk: Chunk) -> tuple[Batch, Chunk, Chunk | None]:
    """The batch, the lines it was made of, and the rest if a different header starts there."""
    calendar = replace(parser.layout.calendar)
    _, cells, fates = parser.split(chunk)
    stamps = parser.local_stamps(cells, fates)
    header_at = _excuse_headers(parser, chunk, fates)
    if header_at is None:
        return parser.batch(chunk, cells, fates, stamps), chunk, None
    parser.layout.calendar = calendar
    batch, body, _ = _parse_to_next_header(parser, chunk.part(0, header_at))
    return batch, body, chunk.part(header_at)


def _excuse_headers(parser: Parser, chunk: Chunk, fates: Fates) -> int | None:
    """Take back the rejection of lines that hold no readings. Stops at a header that differs."""
    layout = parser.layout
    used = (*layout.clock.values(), *layout.channels.values())
    keys = [layout.names[at] for at in used if at < len(layout.names)]
    for row in sorted(fates.reasons):
        line = chunk.line(row)
        cells = split_line(line, layout.delimiter)
        plain = plain_name(line)
        is_note = line.lstrip().startswith("#") or plain.startswith("toa5")
        is_blank = not line.strip(' \t\f\xa0,;|"-=_')
        has_stamp = any("".join(cells[at : at + 1]) for at in layout.clock.values())
        is_units = is_legend(cells) or not (
            has_stamp or any(map(is_number, cells)) or len(cells) < layout.width
        )
        if is_note or is_blank or (plain and (plain in layout.preamble or is_units)):
            fates.excuse(row)
        elif sum(bool(matches_of(key, cells)) for key in keys) >= 2 and not is_data(cells):
            return row
    return None


def _parser_after_header(old: Parser, rest: Chunk, document: Document) -> Parser:
    """Joined files can change their columns halfway."""
    source = old.options.source.model_copy(update={"format": old.format})
    options = replace(old.options, source=source, step_s=old.step_s)
    head = Head(rest, document.name)
    if _has_no_readings_yet(head, options):
        old.layout.body_at = len(head.lines)
        return old
    layout = FORMATS[old.format].layout(head, options)
    layout.calendar.date_order = old.layout.calendar.date_order
    layout.body_at = max(layout.body_at, 1)
    layout.preamble |= old.layout.preamble - {plain_name("".join(old.layout.names))}
    for key, at in layout.channels.items():
        before, after = (names[at : at + 1] for names in (old.layout.names, layout.names))
        if isinstance(source.columns.get(key), int) and before != after:
            raise RefusedFileError(
                f"a new header moves column {at + 1}; give {key} by name", head.number(0)
            )
    return Parser(old.format, layout, head, options)


def _date_order(parser: Parser, document: Document, column: int) -> str | None:
    """A first pass over the dates, for as long as their order is in doubt."""
    texts: dict[str, None] = {}
    skip = parser.layout.body_at
    for chunk in chunks_of(document.blocks()):
        _, cells, fates = parser.split(chunk.part(skip))
        skip = 0
        found = date_texts(cells.column(column, fates.rows))
        texts |= dict.fromkeys(filter(dates.is_date, found))
        if order := dates.settle_order(list(texts), is_whole_file=False):
            return order
    return dates.settle_order(list(texts), is_whole_file=True)


def _with_last_line_apart(batch: Batch, chunk: Chunk, parser: Parser) -> Iterator[Batch]:
    """Give a last line with no line end a batch of its own, or leave it for the next run."""
    growth, number = parser.options.growth, int(chunk.numbers[-1:].sum())
    is_row = len(batch.lines) > 0 and batch.lines[-1] == number
    if not is_row:
        if growth is not Growth.SETTLED and batch.rejected and batch.rejected[-1].line == number:
            batch.rejected.pop()
            batch.waiting_lines = 1
        yield batch
        return
    before, last = batch.rows(slice(-1)), batch.rows(slice(-1, None))
    before.rejected, before.warnings = batch.rejected, batch.warnings
    before.header_lines, before.foreign_lines = batch.header_lines, batch.foreign_lines
    if growth is Growth.GROWING or (growth is Growth.FRESH and _looks_cut(chunk, parser)):
        before.waiting_lines = 1
        yield before
    else:
        yield before
        yield replace(last, unterminated=True)


def _looks_cut(chunk: Chunk, parser: Parser) -> bool:
    """Whether the line ends in a reading with fewer decimals than those above it."""
    count = len(chunk.numbers)
    *above, last = (
        split_line(chunk.line(row), parser.layout.delimiter)
        for row in range(max(0, count - 21), count)
    )
    if len(last) - 1 not in (*parser.layout.channels.values(), *parser.layout.clock.values()):
        return False

    def decimals(cell: str) -> int:
        return len(re.sub(r"^[^.,]*", "", cell)) if re.search(r"\d", cell) else -1

    longer = [decimals(row[-1]) > decimals(last[-1]) for row in above if len(row) == len(last)]
    return sum(longer) > 0.8 * len(longer)


def _has_no_readings_yet(head: Head, options: ReadOptions) -> bool:
    """A whole file that is blank, or only the header that a logger writes first."""
    if not head.chunk.is_last or len(head.chunk.numbers) > 20:
        return False
    if len(head.lines) == 1 and head.chunk.unterminated and options.growth is not Growth.SETTLED:
        return not is_data(head.row(0)) or len(head.row(0)) < max(
            (at for at in options.source.columns.values() if isinstance(at, int)), default=0
        )
    if any(is_data(head.row(at)) for at in range(len(head.lines))):
        return False
    text = plain_name("".join(head.lines))
    names = [plain_name(name) for name in options.source.columns.values() if isinstance(name, str)]
    return not text or text.startswith("toa5") or any(name in text for name in names)


def _lines_only(head: Head, options: ReadOptions) -> Batch:
    waiting = int(head.chunk.unterminated and options.growth is not Growth.SETTLED)
    nothing = np.empty(0, np.int64)
    return Batch(
        options.source.format or "csv",
        options.source.step_or(options.step_s) or HOUR_S,
        False,
        nothing,
        nothing,
        values={},
        units={},
        header_lines=len(head.lines) - waiting,
        waiting_lines=waiting,
    )
