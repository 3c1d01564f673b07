"""The clocks of networks that keep no zone of the IANA's list."""

from collections.abc import Callable
from datetime import datetime, timedelta, tzinfo


class YearlyClock(tzinfo):
    """A clock without daylight saving, whose offset from UTC can change at New Year."""

    def __init__(self, name: str, offset_in: Callable[[int], timedelta]) -> None:
        self._name, self._offset_in = name, offset_in

    def utcoffset(self, moment: datetime | None) -> timedelta | None:
        return None if moment is None else self._offset_in(moment.year)

    def dst(self, moment: datetime | None) -> timedelta:
        return timedelta()

    def tzname(self, moment: datetime | None) -> str:
        return self._name

    def __str__(self) -> str:
        return self._name


def standard_time(zone: tzinfo) -> tzinfo | None:
    """The station's zone without its daylight saving; None if it is a fixed offset already."""
    if zone.utcoffset(None) is not None:
        return None

    def lesser_offset(year: int) -> timedelta:
        return min(zone.utcoffset(datetime(year, month, 1)) or timedelta() for month in (1, 7))

    return YearlyClock(f"standard time of {zone}", lesser_offset)
