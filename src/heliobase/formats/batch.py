"""What every reader takes and gives."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from heliobase.arrays import Floats, Ints, Mask
from heliobase.config.source import Source
from heliobase.config.station import Station


@dataclass(frozen=True)
class ReadOptions:
    source: Source
    station: Station
    settled: bool = True
    """False while the file may still be growing, so that half a last line is left for later."""


class Rejection(NamedTuple):
    line: int
    reason: str
    text: str


@dataclass
class Batch:
    """Consecutive lines of one file. Each is a row, or is counted in one of the other fields.

    The channels are any of `COMPONENTS`, or any of `DAILY_CHANNELS` when the step is a day.
    `format`, `step_s` and `instant` are the same for all the batches of a file.
    """

    format: str
    step_s: int
    instant: bool
    times: Ints
    """Seconds since 1970, UTC: the interval's end (of a daily record too), or the instant."""
    lines: Ints
    """Each row's line in the file, counted from 1."""
    values: dict[str, Floats]
    """By channel, the number in the file; NaN where the file says it is missing."""
    units: dict[str, str]
    """By channel, a key of `heliobase.units.UNITS`."""
    network_flags: dict[str, NDArray[np.int16]] = field(default_factory=dict)
    """The network's own quality code, for the formats that have one."""
    network_doubts: dict[str, Mask] = field(default_factory=dict)
    """Where that code calls the reading bad or questionable."""
    rejected: list[Rejection] = field(default_factory=list)
    header_lines: int = 0
    """Titles, headers, unit rows, comments and blank lines."""
    foreign_lines: int = 0
    """Not ours: another array id, another record type, or outside the source's period."""
    waiting_lines: int = 0
    """A last line that looks unfinished and is left for the next run."""
    unterminated: bool = False
    """The batch is just the file's last line, which has no line end and so may yet change."""
    warnings: list[str] = field(default_factory=list)
