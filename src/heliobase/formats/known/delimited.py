"""`csv`: any table of delimited or aligned text, with or without a header."""

import re
from collections import Counter
from pathlib import PurePath

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.cells.splitting import SPACES, WIDE_SPACES, split_line
from heliobase.formats.clock.stamps import Calendar
from heliobase.formats.header import columns
from heliobase.formats.header.head import Head, is_data, kind_of, plain_name
from heliobase.formats.header.time_columns import find_clock, zone_in_names
from heliobase.formats.layout import Layout
from heliobase.formats.table.notes import PROCESSING, is_legend
from heliobase.glossary import COMPONENTS
from heliobase.units import unit_named

_STAMP_GAP = re.compile(r"(?<=\d) +(?=\d\d?:\d\d)|(?<=:\d\d) +(?=[AaPp][Mm]\b)")
_HALF_DAY_GAP = re.compile(r"(?<=:\d\d) +(?=[AaPp][Mm]\b)")


def recognise(head: Head) -> bool:
    return True


def layout(head: Head, options: ReadOptions, header_at: int | None = None) -> Layout:
    """The layout of a table. `header_at` is for the formats that know where their header is."""
    if head.delimiter in (SPACES, WIDE_SPACES):
        _align(head, options)
    data_at, width = _first_data_line(head)
    if header_at is None:
        header_at = _header_line(head, options, data_at, width)
    names = [] if header_at is None else _names(head.row(header_at))
    if header_at is None:
        # What starts like a number is a damaged line, to be rejected rather than passed over.
        body_at = head.find(r"^\W*\d", within=data_at + 1) or 0
    else:
        body_at = header_at + 1
        while body_at < len(head.lines) and is_legend(head.row(body_at)):
            body_at += 1
    rows = head.data_rows(max(body_at, data_at)) or head.data_rows(data_at)
    line = None if header_at is None else head.number(header_at)
    _refuse_misaligned(rows, names, line)
    given, channels = columns.locate(options.source.columns, names, line)
    clock = find_clock(given, names, rows, set(channels.values()), options.is_daily)
    legends = [] if header_at is None else [head.row(at) for at in range(header_at + 1, body_at)]
    result = Layout(
        head.delimiter,
        body_at,
        clock,
        channels,
        width=len(names) or width,
        names=names,
        preamble=frozenset(plain_name(text) for text in head.lines[:body_at]),
        units=_units(names, legends),
        zone=zone_in_names(clock, names),
        rewrite=head.rewrite,
    )
    if not channels:
        _channels_by_name(result, options)
    if not clock.keys() & {"date", "year"} and clock.keys() & {"day", "day_of_year"}:
        result.calendar = calendar_without_years(head, options, result.warnings)
    _warn_of_unknown_units(result, legends, options)
    return result


def calendar_without_years(head: Head, options: ReadOptions, warnings: list[str]) -> Calendar:
    """The year of the first line: from the source, else from the name of the file or its folder."""
    year = options.source.year
    for part in reversed(PurePath(head.name).parts[-2:]):
        # A whole date in a name is the day of the download, which may be in the next year.
        found = set(re.findall(r"(?<!\d)((?:19|20)\d\d)(?!\d|[-_.]\d\d[-_.]\d\d)", part))
        if year is None and len(found) == 1:
            year = int(found.pop())
            warnings.append(f"the lines have no year; {year} is taken from the path")
    if year is None:
        raise RefusedFileError("the lines have no year; set the first line's, as in year = 1997")
    return Calendar(year=year, turns_year=True)


def _first_data_line(head: Head) -> tuple[int, int]:
    """Its index and width. A title can hold a date and numbers, but is narrower than the table."""
    last = range(max(0, len(head.lines) - 30), len(head.lines))
    widths = Counter(len(head.row(at)) for at in last if is_data(head.row(at)))
    usual = widths.most_common(1)[0][0] if widths else 0
    data = (at for at in range(len(head.lines)) if is_data(head.row(at)))
    for at in data:
        row = head.row(at)
        is_title = kind_of(row[0]) == "text" and not any(
            is_data(other) and kind_of(other[0]) == "text" for other in map(head.row, last[-3:])
        )
        following = [len(head.row(after)) for after in range(at, len(head.lines))[:5]]
        if not is_title and (len(row) >= usual or following == [len(row)] * 5):
            return at, len(row) if following == [len(row)] * 5 else usual
    raise RefusedFileError(f"no line of readings in the first {len(head.lines)} lines")


def _header_line(head: Head, options: ReadOptions, data_at: int, width: int) -> int | None:
    """The line with most of the names asked for; else the fullest line of text above the data."""
    wanted = [name for name in options.source.columns.values() if isinstance(name, str)]

    def merit(at: int) -> tuple[int, bool, int, int]:
        row = head.row(at)
        found = sum(bool(columns.matches_of(name, row)) for name in wanted)
        texts = sum(kind_of(cell) == "text" for cell in row)
        return found, 2 * texts > width and not is_legend(row), min(texts, width - 1), at

    above = [at for at in range(data_at) if not plain_name(head.lines[at]).startswith("toa5")]
    best = max(above, key=merit, default=None)
    return best if best is not None and any(merit(best)[:2]) else None


def _names(cells: list[str]) -> list[str]:
    names = [cells[0].lstrip("#% "), *cells[1:]]
    while len(names) > 1 and not names[-1]:
        names.pop()
    return names


def _refuse_misaligned(rows: list[list[str]], names: list[str], line: int | None) -> None:
    if names and len(rows) > 1 and all(any(row[len(names) :]) for row in rows):
        raise RefusedFileError(
            f"the header has {len(names)} columns but the lines have {len(rows[0])}; "
            "is a name missing, or are decimal commas mixed with comma separators?",
            line,
        )


def _units(names: list[str], legends: list[list[str]]) -> dict[int, str]:
    found = [(at, columns.unit_in_name(name)) for at, name in enumerate(names)]
    found += [(at, unit_named(cell)) for row in legends[:1] for at, cell in enumerate(row)]
    return {at: unit for at, unit in found if unit}


def _warn_of_unknown_units(result: Layout, legends: list[list[str]], options: ReadOptions) -> None:
    for key, at in result.channels.items():
        text = legends[0][at] if legends and at < len(legends[0]) else ""
        is_known = at in result.units or key in options.source.units
        if re.search(r"\w", text) and not is_known and plain_name(text) not in PROCESSING:
            result.warnings.append(f"{key}'s unit {text!r} is unknown and read as W/m2; set units")


def _channels_by_name(result: Layout, options: ReadOptions) -> None:
    """With no `columns` configured, take the columns whose names leave no doubt."""
    allowed = ("sunshine", "ghi") if options.is_daily and not options.is_reference else COMPONENTS
    for key, found in columns.candidates_by_name(result.names, result.units).items():
        named = ", ".join(repr(result.names[at]) for at in found)
        if key in allowed and len(found) > 1:
            result.warnings.append(f"{key} is not read: it could be {named}; set columns")
        elif key in allowed:
            result.channels[key] = found[0]
            if not plain_name(named).startswith(key):
                result.warnings.append(f"{key} is taken from {named}; set columns to confirm it")


def _align(head: Head, options: ReadOptions) -> None:
    """Split a table aligned with spaces so that its lines have as many cells as its header."""
    head.split_on(SPACES)
    data_at, width = _first_data_line(head)
    header_at = _header_line(head, options, data_at, 2)
    header = "" if header_at is None else head.lines[header_at].lstrip("#% ")
    line = head.lines[data_at]
    for delimiter, gap in ((SPACES, _HALF_DAY_GAP), (SPACES, _STAMP_GAP), (WIDE_SPACES, None)):
        joined = gap.sub("_", line) if gap else line
        if not header or len(split_line(joined, delimiter)) == len(split_line(header, delimiter)):
            head.split_on(delimiter, gap if joined != line else None)
            return
    if len(header.split()) > width:
        raise RefusedFileError(
            "the header's names hold spaces, and so do not line up with the columns; "
            "separate the columns with two spaces or a tab",
            head.number(header_at or 0),
        )
