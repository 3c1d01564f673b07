"""Running every test, and turning the failures into flags."""

from collections.abc import Callable, Iterable
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from heliobase.arrays import Mask
from heliobase.catalogue.quality_tests import DOUBTING_TESTS, FLAG_BITS, FLAGS, STAGES, Flag
from heliobase.config.quality import Quality
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality.verdict import Verdict

Flags = NDArray[np.int32]
"""Bits of `FLAG_BITS`."""


def function_of(flag: Flag) -> Callable[..., Verdict]:
    module, name = str(flag.function).split(".")
    function: Callable[..., Verdict] = getattr(import_module(f"{__package__}.{module}"), name)
    return function


def flag_readings(irradiance: Irradiance, quality: Quality, is_void: Mask | None = None) -> Flags:
    """The tests that each reading fails, in the shape of `irradiance.values`.

    A reading that is impossible, stuck or `is_void` is not compared with the others, so it cannot
    drag a sound one down with it.
    """
    flags = np.zeros(irradiance.values.shape, np.int32)
    present = ~np.isnan(irradiance.values)
    if not present.any():
        return flags
    is_heeded = present if is_void is None else ~is_void
    for stage in STAGES:
        is_seen = present if stage == "alone" else is_heeded
        if stage == "together":
            is_seen = is_seen & (flags & bits_of(quality.unusable) == 0)
        seen = Irradiance(irradiance.sun, np.where(is_seen, irradiance.values, np.nan))
        for flag in FLAGS:
            if flag.stage == stage and flag.name not in quality.skip:
                failed = function_of(flag)(seen, quality).failed
                for row in flag.components if failed.any() else ():
                    own = failed if failed.ndim == 1 else failed[row]
                    flags[row, own & present[row]] |= FLAG_BITS[flag.name]
    return flags


def bits_of(names: Iterable[str]) -> int:
    return sum(FLAG_BITS[name] for name in set(names))


def with_unusable_bit(flags: Flags, quality: Quality) -> Flags:
    """The flags with the two bits that sum them up, `unusable` and `in_doubt`, set afresh.

    An operator's "good" outweighs the tests, but cannot give a reading a value it lacks.
    """
    is_judged = flags & FLAG_BITS["marked_good"] == 0
    is_void = flags & bits_of(["marked_bad", "not_installed", "uncalibrated"]) != 0
    is_unusable = is_void | (is_judged & (flags & bits_of(quality.unusable) != 0))
    is_doubted = is_judged & ~is_unusable & (flags & bits_of(DOUBTING_TESTS) != 0)
    return np.asarray(
        flags & ~bits_of(["unusable", "in_doubt"])
        | is_unusable * np.int32(FLAG_BITS["unusable"])
        | is_doubted * np.int32(FLAG_BITS["in_doubt"])
    )


def in_doubt(flags: Flags) -> Mask:
    """The usable readings that a fault puts in doubt."""
    return np.asarray(flags & FLAG_BITS["in_doubt"] != 0)
