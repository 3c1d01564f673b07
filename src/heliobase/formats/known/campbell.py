"""`campbell-array`: the mixed arrays of the 21X, CR10, CR10X and CR23X loggers.

A line is: array id, an optional year of two or four digits, day of year, HHMM, optional seconds,
then the values. There is no header, and arrays of several ids and widths share a file.
"""

import re
from collections import Counter
from itertools import islice, pairwise

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.cells.splitting import split_line
from heliobase.formats.header import columns
from heliobase.formats.header.head import Head, plain_name
from heliobase.formats.known.delimited import calendar_without_years
from heliobase.formats.layout import Layout
from heliobase.glossary import DAY_ROLES, MINUTE_S

_RECORD = re.compile(r'\s*"?\+?(\d{1,4})(?:\.0*)?"?(?:[,;\t| ]+"?\+?\d{1,4}(?:\.0*)?"?){2}[,;\t| ]')
_SAMPLE_LINES = 40
Rows = list[list[str]]


def recognise(head: Head) -> bool:
    lines = [line for line in head.lines[:_SAMPLE_LINES] if line.strip()]
    ids = [match[1] for match in map(_RECORD.match, lines) if match]
    has_header = any(
        len(re.findall(r"[A-Za-z]\w*\W*[,;\t|]", line)) >= 3 and not _RECORD.match(line)
        for line in lines[:5]
    )
    # A first column of years or of line numbers is not an array id.
    is_id = bool(ids) and int(ids[0]) < 1800 and len(set(ids)) <= max(3, len(ids) // 4)
    return is_id and 2 * len(ids) >= len(lines) and not has_header


def layout(head: Head, options: ReadOptions) -> Layout:
    given, channels = columns.locate(options.source.columns, [], None)
    array_id = options.source.array_id
    if array_id is None:
        array_id = _only_array(head, options, max(channels.values(), default=0))
    rows = _rows_of(head, array_id)
    # What starts like a number is a damaged line, to be rejected rather than passed over.
    body_at = head.find(r"^\W*\d|[^\s -~]|\x1a") or 0
    result = Layout(
        head.delimiter,
        body_at,
        clock={"year": 1, "day_of_year": 2, "hhmm": 3},
        channels=channels,
        width=Counter(map(len, rows)).most_common(1)[0][0] if rows else 0,
        preamble=frozenset(plain_name(line) for line in head.lines[:body_at]),
        array_id=array_id,
    )
    if given.keys() & set(DAY_ROLES):
        result.clock = given
    elif rows:
        result.clock = _clock(rows, options) | given
    if "year" not in result.clock:
        result.calendar = calendar_without_years(head, options, result.warnings)
    return result


def array_ids(head: Head) -> Counter[int]:
    return Counter(int(match[1]) for match in map(_RECORD.match, head.lines) if match)


def _only_array(head: Head, options: ReadOptions, last_column: int) -> int:
    """The id to read when none is configured: the one that has the columns and the step."""
    ids = [array_id for array_id, _ in array_ids(head).most_common()]
    if not ids:
        raise RefusedFileError("no line starts with an array id and a stamp")
    step_s = options.source.step_or(options.step_s)
    if len(ids) == 1 or step_s is None:
        return ids[0]
    fitting = []
    for array_id in ids:
        rows = _rows_of(head, array_id)
        minutes = max((_minutes(rows, at) for at in (2, 1)), key=_progress)
        is_wide = any(len(row) > last_column for row in rows)
        if is_wide and step_s in (MINUTE_S * (b - a) for a, b in pairwise(minutes)):
            fitting.append(array_id)
    if len(fitting) != 1:
        listed = ", ".join(map(str, sorted(ids)))
        raise RefusedFileError(f"the file mixes arrays {listed}; choose one with array_id")
    return fitting[0]


def _rows_of(head: Head, array_id: int) -> Rows:
    pattern = re.compile(rb'^[ \t"+]*0*%d(?:\.0*)?"?[,;\t| ].*' % array_id, re.MULTILINE)
    lines = islice(pattern.finditer(head.chunk.data), _SAMPLE_LINES)
    return [split_line(line[0].decode(), head.delimiter) for line in lines]


def _clock(rows: Rows, options: ReadOptions) -> dict[str, int]:
    """With a year or without: whichever makes the stamps advance."""
    seconds = [_whole(row, 1) for row in rows]
    has_long_year = 2 * sum(second is not None and second > 366 for second in seconds) > len(rows)
    if options.is_daily:
        has_year = has_long_year or (len(set(seconds)) < len(seconds) / 2)
        return {"year": 1, "day_of_year": 2} if has_year else {"day_of_year": 1}
    can_be_year = 2 * sum(second is not None and second < 100 for second in seconds) > len(rows)
    with_year, without = _minutes(rows, 2), _minutes(rows, 1)
    has_year = has_long_year or (can_be_year and _progress(with_year) >= _progress(without))
    at = 2 if has_year else 1
    clock = {"day_of_year": at, "hhmm": at + 1} | ({"year": 1} if has_year else {})
    minutes = with_year if has_year else without
    repeats_minutes = len(set(minutes)) <= 0.6 * len(minutes)
    has_seconds = all(
        re.fullmatch(r"[0-5]?\d(\.\d*)?|\.\d+", cell) for cell in _cells(rows, at + 2)
    )
    varies = len({tuple(row[at : at + 3]) for row in rows}) > len(set(minutes))
    return clock | ({"second": at + 2} if repeats_minutes and has_seconds and varies else {})


def _cells(rows: Rows, at: int) -> list[str]:
    return [row[at] for row in rows if at < len(row)]


def _whole(row: list[str], at: int) -> int | None:
    match = re.fullmatch(r"\+?([0-9]{1,4})(\.0*)?", row[at]) if at < len(row) else None
    return int(match[1]) if match else None


def _minutes(rows: Rows, day_at: int) -> list[int]:
    """Minutes since New Year, for the rows that have a day and an HHMM there."""
    pairs = ((_whole(row, day_at), _whole(row, day_at + 1)) for row in rows)
    return [
        day * 1440 + hhmm // 100 * 60 + hhmm % 100
        for day, hhmm in pairs
        if day and day <= 366 and hhmm is not None and hhmm <= 2400 and hhmm % 100 < 60
    ]


def _progress(minutes: list[int]) -> tuple[int, int]:
    return sum(0 < abs(b - a) <= 60 for a, b in pairwise(minutes)), len(minutes)
