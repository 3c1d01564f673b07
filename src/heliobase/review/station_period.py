"""A station and a period of it, as the page looks at them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime, tzinfo
from functools import cached_property
from typing import Any, Self

import numpy as np
from starlette.exceptions import HTTPException

from heliobase.arrays import Floats
from heliobase.config.fields import parse_zone, suggestion
from heliobase.config.period import stamp_bounds
from heliobase.errors import UsageError
from heliobase.glossary import COMPONENTS
from heliobase.jobs.pending.days import date_of, day_of_stamp
from heliobase.jobs.project import Project
from heliobase.science.geometry import Location
from heliobase.store.database import Database

Json = dict[str, Any]
Columns = dict[str, Floats]


@contextmanager
def reading(project: Project) -> Iterator[Database]:
    """One snapshot, in which nothing can be changed. It waits for no run."""
    with project.database() as db, db.connection.transaction():
        db.connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        yield db


@dataclass(frozen=True)
class StationPeriod:
    db: Database
    station: Any
    """A row of `review_stations`."""
    first_s: int
    last_s: int
    """The first and last stamp, both included."""

    @classmethod
    def of(
        cls, db: Database, name: str, first: date | None = None, last: date | None = None
    ) -> Self:
        """An end left out is that of the station's archive."""
        station = db.row("review_stations", name=name)
        if station is None or station.first_day is None:
            known = [row.station for row in db.rows("review_stations", name=None) if row.first_day]
            advice = suggestion(name, known) if known and not station else "run `heliobase run`"
            raise HTTPException(404, f"nothing is worked out for {name!r}; {advice}")
        period = (first or station.first_day, last or station.last_day)
        first_s, last_s = stamp_bounds(*period, parse_zone(station.timezone))
        if first_s > last_s:
            raise UsageError("'from' is after 'to'")
        return cls(db, station, first_s, last_s)

    def at(self, name: str) -> "StationPeriod | None":
        """The same period at another station."""
        station = self.db.row("review_stations", name=name)
        return replace(self, station=station) if station else None

    @cached_property
    def zone(self) -> tzinfo:
        return parse_zone(self.station.timezone)

    @property
    def site(self) -> Location:
        return Location(self.station.latitude, self.station.longitude, self.station.altitude_m)

    @property
    def components(self) -> list[str]:
        return [name for name in COMPONENTS if name in self.station.components]

    @property
    def span_s(self) -> int:
        return self.last_s - self.first_s + 1

    @property
    def days(self) -> tuple[date, date]:
        first, last = (day_of_stamp(s, self.zone) for s in (self.first_s, self.last_s))
        return date_of(first), date_of(last)

    @cached_property
    def offset_s(self) -> int:
        """The offset from UTC in mid-period. An axis keeps to one, so that no hour comes twice."""
        offset = self.moment((self.first_s + self.last_s) // 2).utcoffset()
        return int(offset.total_seconds()) if offset else 0

    def moment(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(seconds, self.zone)

    def json_rows(self, statement: str, **values: object) -> list[Json]:
        """The rows, with their stamps in station time."""
        return [
            {key: self._local(value) for key, value in row._asdict().items()}
            for row in self.db.rows(statement, **self._bound | values)
        ]

    def columns(self, statement: str, **values: object) -> dict[str, Columns]:
        """Rows of a key and of columns packed as float8, which spares an object per value."""
        return {
            key: {
                name: np.frombuffer(packed, ">f8").astype(float)
                for name, packed in zip(row._fields[1:], columns, strict=True)
            }
            for row in self.db.rows(statement, **self._bound | values)
            for key, *columns in [row]
        }

    @property
    def _bound(self) -> dict[str, object]:
        first_day, last_day = self.days
        stamps = {"first_s": self.first_s, "last_s": self.last_s}
        return {"name": self.station.station, "first_day": first_day, "last_day": last_day} | stamps

    def _local(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._local(item) for item in value]
        return value.astimezone(self.zone) if isinstance(value, datetime) else value
