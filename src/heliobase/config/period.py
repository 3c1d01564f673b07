"""A stretch of time written with `from` and `to`, in the configuration or on the command line."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Annotated, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from heliobase.config.fields import Table

EARLIEST_S = -(2**33)
LATEST_S = 2**33
"""Stand for an open end: the years 1697 and 2242, in seconds since 1970."""


def parse_moment(value: object) -> date:
    """A date, or a datetime where the text has a time of day."""
    try:
        text = str(value)
        moment = (datetime if re.search(r"\d[T ]\d", text) else date).fromisoformat(text)
    except ValueError:
        raise ValueError(
            f'{value!r} is not a date; write it like 2005-07-02 or "2005-07-02 12:05"'
        ) from None
    if not 1700 <= moment.year <= 2240:
        raise ValueError(f"{value!r} is out of range; leave an open end out")
    return moment


def seconds_at(moment: date, zone: tzinfo) -> int:
    """Seconds since 1970 at a datetime, or at the start of a date; `zone` if it names none."""
    clock = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return int(clock.replace(tzinfo=clock.tzinfo or zone).timestamp())


def stamp_bounds(first: date | None, last: date | None, zone: tzinfo) -> tuple[int, int]:
    """The first and last stamp of a period, both included, in seconds since 1970.

    A date stands for that whole day, whose stamps run from just after 00:00 to 24:00.
    """
    low, high = EARLIEST_S, LATEST_S
    if first is not None:
        low = seconds_at(first, zone) + (0 if isinstance(first, datetime) else 1)
    if last is not None:
        high = seconds_at(last if isinstance(last, datetime) else last + timedelta(days=1), zone)
    return max(low, EARLIEST_S), min(high, LATEST_S)


Moment = Annotated[date, PlainValidator(parse_moment), PlainSerializer(str)]


class Period(Table):
    """Both ends are included; an end left out is open."""

    first: Moment | None = Field(None, alias="from")
    last: Moment | None = Field(None, alias="to")

    def bounds(self, zone: tzinfo) -> tuple[int, int]:
        return stamp_bounds(self.first, self.last, zone)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        low, high = self.bounds(UTC)
        if low > high:
            raise ValueError("'from' is after 'to'")
        return self
