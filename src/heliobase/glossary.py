"""Names shared by every layer."""

from typing import Literal

Component = Literal["ghi", "dni", "dhi"]
COMPONENTS: tuple[Component, ...] = ("ghi", "dni", "dhi")
GHI, DNI, DHI = range(3)
"""Row of each component in an array of shape (3, steps)."""

CHANNELS = (*COMPONENTS, "sunshine")
"""What a column of readings can hold. A daily record holds `sunshine`, and `ghi` as energy."""

DAY_ROLES = ("date", "year", "month", "day", "day_of_year")
TIME_ROLES = ("time", "hhmm", "hour", "minute", "minute_of_day", "second")
CLOCK_ROLES = DAY_ROLES + TIME_ROLES
"""The parts of a stamp that a column can hold. `time` is the whole stamp, or the time of day."""

FORMAT_NAMES = (
    *("campbell-array", "toa5", "csv", "sonda", "inmet", "bsrn"),
    *("pangaea", "surfrad", "solrad", "midc", "srml"),
)

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86400

TEST_NAMES = (
    *("physical_limit", "rare_limit", "closure", "diffuse_ratio", "kn_above_kt", "kn_limit"),
    *("kt_limit", "clear_but_diffuse", "tracker_off", "tracker_stopped", "shade_off", "stuck"),
    *("night_light", "others_impossible", "network"),
)
"""Failures that a station's configuration can make unusable, or leave as only suspect."""
FLAG_NAMES = ("unusable", "marked_bad", "marked_good", "not_installed", "uncalibrated", *TEST_NAMES)
"""A flag's place here is its bit in the database, so new ones go at the end."""
FLAG_BITS = {name: 1 << place for place, name in enumerate(FLAG_NAMES)}
