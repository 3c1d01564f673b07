"""A station's best values as arrays, read from the public views a packed column at a time.

That is ten times as fast as row by row, since no Python object is made for a value.
"""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask
from heliobase.glossary import COMPONENTS, DAY_S
from heliobase.store.database import Database

MEASURED = "measured"
_POSTGRES_EPOCH_S = 946_684_800
_STEPS_AT_A_TIME, _STRETCHES_AHEAD = 100_000, 5
_LONGEST_STRETCH_S = 366 * DAY_S


class Series(NamedTuple):
    """The stamps that have some value, in order. The other arrays are by component and stamp."""

    times: Ints
    """Seconds since 1970."""
    values: Floats
    half_widths: Floats
    methods: Ints
    """Places in `method_names`; 0 where there is no estimate."""
    method_names: list[str]

    @property
    def is_synthetic(self) -> Mask:
        return self.methods > 0


def read_series(db: Database, station: Any, first_s: int, last_s: int) -> Iterator[Series]:
    """In stretches of bounded size. `station` is a row of `stations`; both ends are included."""
    if station.first_time is None:
        return
    span_s = min(_STEPS_AT_A_TIME * station.step_s, _LONGEST_STRETCH_S)
    start = max(first_s, int(station.first_time.timestamp()))
    stop = min(last_s, int(station.last_time.timestamp()))
    cuts = [first_s, *range(start + span_s, stop, span_s), last_s + 1]
    stretches = (within(db, station.station, low, high - 1) for low, high in pairwise(cuts))
    server = ThreadPoolExecutor(1)  # packs the next stretches while the caller uses this one
    try:
        asked = (server.submit(_read_stretch, stretch) for stretch in stretches)
        waiting = deque(islice(asked, _STRETCHES_AHEAD))
        while waiting:
            series = waiting.popleft().result()
            waiting.extend(islice(asked, 1))
            if len(series.times):
                yield series
    finally:
        server.shutdown(cancel_futures=True)


def within(db: Database, name: str, first_s: int, last_s: int) -> Database:
    """For the statements of series.sql."""
    first, last = (datetime.fromtimestamp(stamp, UTC) for stamp in (first_s, last_s))
    return db.bound(name=name, first=first, last=last)


def unpack_stamps(packed: bytes | None) -> Ints:
    microseconds = np.frombuffer(packed or b"", ">i8").astype(np.int64)
    return microseconds // 1_000_000 + _POSTGRES_EPOCH_S


def _read_stretch(db: Database) -> Series:
    packed_times, *packed_values = db.row("pack_best_values")
    times = unpack_stamps(packed_times)
    order = np.argsort(times, kind="stable")
    times = times[order]
    values = np.array([np.frombuffer(one or b"", ">f8")[order] for one in packed_values], float)
    half_widths, methods = np.full(values.shape, np.nan), np.zeros(values.shape, np.int64)
    estimates = db.rows("pack_estimates")
    names = [MEASURED, *sorted({group.method for group in estimates})]
    for group in estimates:
        at = COMPONENTS.index(group.component), np.searchsorted(times, unpack_stamps(group.times))
        half_widths[at] = np.frombuffer(group.half_widths, ">f8")
        methods[at] = names.index(group.method)
    return Series(times, values, half_widths, methods, names)
