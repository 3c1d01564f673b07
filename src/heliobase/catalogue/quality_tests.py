"""The quality tests, and the flags that they raise."""

TEST_NAMES = (
    *("physical_limit", "rare_limit", "closure", "diffuse_ratio", "kn_above_kt", "kn_limit"),
    *("kt_limit", "clear_but_diffuse", "tracker_off", "tracker_stopped", "shade_off", "stuck"),
    *("night_light", "others_impossible", "network"),
)
"""Failures that a station's configuration can make unusable, or leave as only suspect."""
FLAG_NAMES = ("unusable", "marked_bad", "marked_good", "not_installed", "uncalibrated", *TEST_NAMES)
"""A flag's place here is its bit in the database, so new ones go at the end."""
FLAG_BITS = {name: 1 << place for place, name in enumerate(FLAG_NAMES)}

WITNESSED_FLAGS: tuple[str, ...] = ()
"""The flags that rest on a reference. No other flag does, so neighbours can witness each other."""
REACH_DAYS = 1
"""A reading can change the flags of its solar day, which lies within a day of its own."""
