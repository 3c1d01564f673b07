"""The quality tests, and the flags that they raise. A new test is a function and a line here."""

from typing import Literal, NamedTuple

from heliobase.glossary import DHI, DNI, GHI

STAGES = ("alone", "logger", "together")
"""In order. A stage sees only the readings that those before it have left usable, so that a wrong
reading cannot drag a sound one down with it."""


class Flag(NamedTuple):
    name: str
    effect: Literal["unusable", "doubt", "note"] | None = None
    """What a failure does unless the station says otherwise. None for a flag that is no test's."""
    stage: str | None = None
    function: str | None = None
    """Below `heliobase.science.quality`. It gives a `Verdict`."""
    components: tuple[int, ...] = (GHI, DNI, DHI)
    """Those that a failure flags, unless the verdict has a row for each."""


FLAGS = (
    Flag("unusable"),
    Flag("marked_bad"),
    Flag("marked_good"),
    Flag("not_installed"),
    Flag("uncalibrated"),
    Flag("physical_limit", "unusable", "alone", "limits.physical_limit"),
    Flag("rare_limit", "note", "alone", "limits.rare_limit"),
    Flag("closure", "note", "together", "comparisons.closure"),
    Flag("diffuse_ratio", "note", "together", "comparisons.diffuse_ratio", (GHI, DHI)),
    Flag("kn_above_kt", "note", "together", "comparisons.kn_above_kt", (GHI, DNI)),
    Flag("kn_limit", "unusable", "alone", "limits.kn_limit", (DNI,)),
    Flag("kt_limit", "note", "together", "comparisons.kt_limit", (GHI,)),
    Flag("clear_but_diffuse", "note", "together", "comparisons.clear_but_diffuse", (DHI,)),
    Flag("tracker_off", "note", "together", "tracker.tracker_off", (DNI, DHI)),
    Flag("tracker_stopped", "unusable", "together", "tracker.tracker_stopped", (DNI, DHI)),
    Flag("shade_off", "unusable", "together", "tracker.shade_off", (DHI,)),
    Flag("stuck", "unusable", "alone", "limits.stuck"),
    Flag("night_light", "unusable", "alone", "limits.night_light"),
    Flag("others_impossible", "unusable", "logger", "limits.others_impossible"),
    Flag("network", "unusable"),
    Flag("in_doubt"),
)
"""A flag's place here is its bit in a 32-bit column, so new ones go at the end."""

FLAG_NAMES = tuple(flag.name for flag in FLAGS)
FLAG_BITS = {name: 1 << place for place, name in enumerate(FLAG_NAMES)}
TEST_NAMES = tuple(flag.name for flag in FLAGS if flag.effect)
"""Failures that a station's configuration can skip, make unusable or leave usable."""
UNUSABLE_TESTS = tuple(flag.name for flag in FLAGS if flag.effect == "unusable")
DOUBTING_TESTS = tuple(flag.name for flag in FLAGS if flag.effect == "doubt")

WITNESSED_FLAGS = tuple(flag.name for flag in FLAGS if flag.stage == "witnessed")
"""The flags that rest on a reference. No other flag does, so neighbours can witness each other."""
REACH_DAYS = 1
"""A reading can change the flags of its solar day, which lies within a day of its own."""
