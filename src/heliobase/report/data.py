"""What the figures show, read from the public views for one station and period."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from heliobase.arrays import Floats
from heliobase.config.fields import parse_zone, standard_offset_s
from heliobase.config.period import stamp_bounds
from heliobase.errors import UsageError
from heliobase.glossary import DAY_S, HOUR_S
from heliobase.science.geometry import Location, Sun, sun_over
from heliobase.store.database import Database

_FINEST_CELL_S = 600
_MOST_POINTS = 150_000


@dataclass
class StationData:
    """Times in the frames are the station's standard time, without a zone."""

    db: Database
    row: Any
    """The station's row of `stations`."""
    first: date | None = None
    last: date | None = None

    @property
    def name(self) -> str:
        return str(self.row.station)

    @property
    def site(self) -> Location:
        return Location(self.row.latitude, self.row.longitude, self.row.altitude_m)

    @property
    def zone(self) -> tzinfo:
        return parse_zone(self.row.timezone)

    @property
    def offset_s(self) -> int:
        return standard_offset_s(self.zone)

    @property
    def step_s(self) -> int:
        return min(int(self.row.step_s), HOUR_S)

    @cached_property
    def bounds(self) -> tuple[int, int]:
        """The first and last stamp of the period, as far as the record reaches."""
        first_s, last_s = stamp_bounds(self.first, self.last, self.zone)
        if first_s > last_s:
            raise UsageError("--from is after --to")
        if self.row.first_time is None:
            return 1, 0
        return max(first_s, int(self.row.first_time.timestamp())), min(
            last_s, int(self.row.last_time.timestamp())
        )

    @property
    def is_empty(self) -> bool:
        return self.bounds[0] > self.bounds[1]

    @cached_property
    def days(self) -> tuple[date, date]:
        first, last = (datetime.fromtimestamp(stamp - 1, self.zone).date() for stamp in self.bounds)
        return first, last

    def between(self, first: date | None, last: date | None) -> "StationData":
        return StationData(self.db, self.row, first, last)

    def rows(self, statement: str, **values: object) -> list[Any]:
        return list(self._cursor(statement, **values))

    def frame(self, statement: str, **values: object) -> pd.DataFrame:
        cursor = self._cursor(statement, **values)
        return pd.DataFrame(
            cursor.fetchall(), columns=[column.name for column in cursor.description]
        )

    @cached_property
    def daily(self) -> pd.DataFrame:
        frame = self.frame("report_days").astype(
            {"energy_mj_m2": float, "synthetic_fraction": float}
        )
        return frame.assign(day=pd.to_datetime(frame["day"]))

    @cached_property
    def components(self) -> list[str]:
        return [name for name in ("ghi", "dni", "dhi") if name in set(self.daily["component"])]

    def series(self) -> pd.DataFrame:
        """Every reading, usable or not, and every estimate."""
        frame = self.frame("report_series").astype(
            {"value": float, "uncertainty": float, "time_s": int}
        )
        return frame.assign(time=pd.to_datetime(frame["time_s"] + self.offset_s, unit="s"))

    @cached_property
    def cells(self) -> tuple[int, dict[str, Floats]]:
        """The first day, and by component the mean irradiance by time of day and day."""
        cell_s = next(
            s
            for s in (600, 720, 900, 1200, 1800, HOUR_S)
            if s % self.step_s == 0 and s >= _FINEST_CELL_S
        )
        first, last = ((stamp + self.offset_s - 1) // DAY_S for stamp in self.bounds)
        grids = {}
        for row in self.rows("report_cells", cell_s=cell_s, origin_s=first * DAY_S - self.offset_s):
            cells = np.full((last - first + 1) * DAY_S // cell_s, np.nan)
            cells[np.frombuffer(row.cells, ">i4")] = np.frombuffer(row.means, ">f8")
            grids[row.component] = cells.reshape(last - first + 1, -1).T
        return first, grids

    @cached_property
    def readings(self) -> tuple[Sun, Floats, Floats]:
        """Evenly thinned readings of the three components, and 1 where each is usable."""
        every = max(1, (self.bounds[1] - self.bounds[0]) // self.step_s // _MOST_POINTS) | 1
        table = (
            np.array(self.rows("report_readings", every=every, step_s=self.step_s), float)
            .reshape(-1, 7)
            .T
        )
        return sun_over(self.site, table[0].astype(np.int64), self.step_s), table[1:4], table[4:]

    def _cursor(self, statement: str, **values: object) -> Any:
        period = dict(
            zip(
                ("first_s", "last_s", "first_day", "last_day"),
                (*self.bounds, *self.days),
                strict=True,
            )
        )
        return self.db.execute(statement, name=self.name, **period, **values)
