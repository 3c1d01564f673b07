"""Names shared by every layer."""

from typing import Literal

Component = Literal["ghi", "dni", "dhi"]
COMPONENTS: tuple[Component, ...] = ("ghi", "dni", "dhi")
GHI, DNI, DHI = range(3)
"""Row of each component in an array of shape (3, steps)."""

DAILY_CHANNELS = ("sunshine", "daily_ghi")
"""What a daily record can hold: hours of sunshine and the day's global energy."""

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86400
