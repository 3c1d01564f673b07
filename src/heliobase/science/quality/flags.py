"""Running every test, and turning the failures into flags."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from heliobase.arrays import Mask
from heliobase.catalogue.quality_tests import FLAG_BITS
from heliobase.config.quality import Quality
from heliobase.glossary import DHI, DNI, GHI
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality import comparisons, limits, tracker
from heliobase.science.quality.verdict import Verdict

Flags = NDArray[np.int32]
"""Bits of `FLAG_BITS`."""

Tests = dict[str, tuple[Callable[[Irradiance, Quality], Verdict], tuple[int, ...]]]
"""By name: the test, and the components that its failure flags."""

_ALL = (GHI, DNI, DHI)
SINGLE_TESTS: Tests = {
    "physical_limit": (limits.physical_limit, _ALL),
    "rare_limit": (limits.rare_limit, _ALL),
    "kn_limit": (limits.kn_limit, (DNI,)),
    "night_light": (limits.night_light, _ALL),
    "stuck": (limits.stuck, _ALL),
}
COMPARISONS: Tests = {
    "closure": (comparisons.closure, _ALL),
    "diffuse_ratio": (comparisons.diffuse_ratio, (GHI, DHI)),
    "kn_above_kt": (comparisons.kn_above_kt, (GHI, DNI)),
    "kt_limit": (comparisons.kt_limit, (GHI,)),
    "clear_but_diffuse": (comparisons.clear_but_diffuse, (DHI,)),
    "tracker_off": (tracker.tracker_off, (DNI, DHI)),
    "tracker_stopped": (tracker.tracker_stopped, (DNI, DHI)),
    "shade_off": (tracker.shade_off, (DHI,)),
}


def flag_readings(irradiance: Irradiance, quality: Quality, is_void: Mask | None = None) -> Flags:
    """The tests that each reading fails, in the shape of `irradiance.values`.

    A reading that is impossible, stuck or `is_void` is not compared with the others, so it cannot
    drag a sound one down with it.
    """
    flags = np.zeros(irradiance.values.shape, np.int32)
    present = ~np.isnan(irradiance.values)
    if not present.any():
        return flags

    def raise_flag(name: str, failed: Mask, rows: tuple[int, ...]) -> None:
        if name not in quality.skip and failed.any():
            for row in rows:
                own = failed if failed.ndim == 1 else failed[row]
                flags[row, own & present[row]] |= FLAG_BITS[name]

    for name, (test, rows) in SINGLE_TESTS.items():
        raise_flag(name, test(irradiance, quality).failed, rows)
    is_heeded = present if is_void is None else ~is_void
    too_high = (
        (flags & bits_of(["physical_limit", "kn_limit"]) != 0) & (irradiance.values > 0) & is_heeded
    )
    raise_flag("others_impossible", limits.others_impossible(irradiance.sun, too_high).failed, _ALL)
    is_sound = (flags & bits_of(quality.unusable) == 0) & is_heeded
    sound = Irradiance(irradiance.sun, np.where(is_sound, irradiance.values, np.nan))
    for name, (test, rows) in COMPARISONS.items():
        raise_flag(name, test(sound, quality).failed, rows)
    return flags


def bits_of(names: Iterable[str]) -> int:
    return sum(FLAG_BITS[name] for name in set(names))


def with_unusable_bit(flags: Flags, quality: Quality) -> Flags:
    """An operator's "good" outweighs the tests, but cannot give a reading a value it lacks."""
    is_failed = flags & bits_of(quality.unusable) != 0
    is_pardoned = flags & FLAG_BITS["marked_good"] != 0
    is_void = flags & bits_of(["marked_bad", "not_installed", "uncalibrated"]) != 0
    return np.asarray(
        flags | ((is_failed & ~is_pardoned) | is_void).astype(np.int32) * FLAG_BITS["unusable"]
    )
