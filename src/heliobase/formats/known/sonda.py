"""`sonda`: INPE's SONDA network. UTC; the stamp is taken as the end of the minute.

Without a header a line is `id;year;day;[date and time;]minute of day;ghi;dni;dhi;…`.
"""

import re
from collections import Counter
from datetime import UTC

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.header import columns
from heliobase.formats.header.head import Head, kind_of
from heliobase.formats.known import delimited
from heliobase.formats.layout import Layout

_HEADER = r"^\W*(id|acronym)\W.*\bmin\b.*\bglo_avg\b"
_SENTINELS = (3333.0, -5555.0)


def recognise(head: Head) -> bool:
    if head.find(_HEADER, within=5) is not None:
        return True
    first = head.find(r"^\W*[\d.]+\W+(19|20)\d\d(\.0)?\W+\d{1,3}\W+\d", within=5)
    rows = [] if first is None else [row for row in head.data_rows(first) if len(row) >= 7]
    minutes = [int(float(row[3])) for row in rows if re.fullmatch(r"[0-9]{1,4}(\.0)?", row[3])]
    # A Campbell array starts alike, but its HHMM never ends in 60 to 99.
    counts_minutes = 10 * sum(minute % 100 >= 60 for minute in minutes) > len(minutes)
    return bool(rows) and (
        "N/S" in rows[0]
        or kind_of(rows[0][3]) == "stamp"
        or (counts_minutes and max(minutes) < 1441)
    )


def layout(head: Head, options: ReadOptions) -> Layout:
    if (header_at := head.find(_HEADER, within=5)) is not None:
        result = delimited.layout(head, options, header_at)
        result.warnings.clear()
    else:
        body_at = head.find(r"^\W*\d") or 0
        rows = [row for row in head.data_rows(body_at) if len(row) >= 7]
        if not rows:
            raise RefusedFileError("no line is id;year;day;minute;ghi;dni;dhi, as SONDA's are")
        minute = 4 if kind_of(rows[0][3]) == "stamp" else 3
        chosen = columns.locate(options.source.columns, [], None)[1]
        result = Layout(
            head.delimiter,
            body_at,
            clock={"year": 1, "day_of_year": 2, "minute_of_day": minute},
            channels=chosen or {"ghi": minute + 1, "dni": minute + 2, "dhi": minute + 3},
            width=Counter(map(len, rows)).most_common(1)[0][0],
        )
    result.zone, result.label, result.finds_step = UTC, "end", True
    result.sentinels = _SENTINELS
    return result
