"""`bsrn`: the station-to-archive format. UTC; the stamp is the start of the interval.

Logical record 0100 has two lines a minute: day, minute, global and direct on the first, diffuse on
the second. Each becomes a row of its own, so that every reading points to the line that holds it.
"""

import re
from datetime import UTC

from heliobase.errors import RefusedFileError
from heliobase.formats.batch import ReadOptions
from heliobase.formats.clock.stamps import Calendar
from heliobase.formats.header.head import Head
from heliobase.formats.layout import FOREIGN_LINE, Layout, Place
from heliobase.glossary import COMPONENTS

_FIRST_LINE_CELLS, _SECOND_LINE_CELLS = 10, 11


def recognise(head: Head) -> bool:
    return re.match(r"\*[CU]0001", head.first_line) is not None


def layout(head: Head, options: ReadOptions) -> Layout:
    text = head.chunk.data.decode()
    month = re.search(r"\*[CU]0001\s+(\d+)\s+(\d\d?)\s+(\d{4})\b", text)
    if month is None:
        raise RefusedFileError("no record 0001 with the station, month and year, as BSRN's have")
    wanted = [key for key in options.source.columns if key in COMPONENTS] or COMPONENTS
    return Layout(
        "\t",
        body_at=0,
        clock={"day": 0, "minute_of_day": 1},
        channels={key: 2 + at for at, key in enumerate(COMPONENTS) if key in wanted},
        width=5,
        names=["day", "minute", "global", "direct", "diffuse"],
        units=dict.fromkeys(range(2, 5), "W/m2"),
        header_start=r"^\*[CU]0001",
        calendar=Calendar(year=int(month[3]), month=int(month[2])),
        zone=UTC,
        label="start",
        finds_step=True,
        rewrite=_BasicMeasurements(),
        place=_place(text, month[1]),
    )


class _BasicMeasurements:
    """Rewrites the lines of record 0100 as rows of one table, and marks the rest as not ours."""

    def __init__(self) -> None:
        self._is_inside = False
        self._stamp: list[str] = []

    def __call__(self, line: str) -> str:
        if line.startswith(("*U", "*C")):
            self._is_inside = line[2:6] == "0100"
            return ""
        if not self._is_inside:
            return FOREIGN_LINE
        cells = line.split()
        stamp, self._stamp = self._stamp, []
        if len(cells) == _FIRST_LINE_CELLS and line[:8].strip():
            self._stamp = cells[:2]
            return "\t".join([*cells[:3], cells[6], ""])
        if len(cells) == _SECOND_LINE_CELLS and stamp:
            return "\t".join([*stamp, "", "", cells[0]])
        self._stamp = stamp if not cells else []
        return " ".join(cells)


def _place(text: str, number: str) -> Place | None:
    """Record 0004 counts latitude from the South Pole and longitude from 180° W."""
    match = re.search(r"\*[CU]0004.*\n(?:.*\n){5} *(\d+\.\d+) +(\d+\.\d+) +(-?\d+)", text)
    if match is None:
        return None
    latitude, longitude = round(float(match[1]) - 90, 3), round(float(match[2]) - 180, 3)
    return Place(f"bsrn {number}", latitude, longitude, float(match[3]))
