"""A tracker that has stopped, and a shade that has left the diffuse sensor.

Either shows only while the sun is out, so the sunny moments decide for the cloudy ones around them.
"""

import numpy as np

from heliobase.arrays import Ints, Mask, count_in_runs, mask_of_runs, runs_of
from heliobase.config.quality import Quality
from heliobase.glossary import DHI
from heliobase.science.geometry import LOW_SUN_DEG, Sun
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality.comparisons import HIGH_SUN_DEG
from heliobase.science.quality.verdict import Verdict

SUNSHINE_W_M2 = 120.0
"""The WMO's threshold of direct irradiance."""
_CLEAR_KT, _CLEAR_BEAM_SHARE = 0.8, 0.835
BEYOND_ANY_OVERCAST_KT = 0.65
_STRONG_BEAM_W_M2 = 300.0
_SHADED_K, _UNSHADED_K = 0.7, (0.9, 1.35)
"""A shadow ring's correction raises an unshaded diffuse above global."""
_LEAK_CLOSURE, _LEAK_KT = 0.85, 0.9
_LEAST_DIFFUSE_KT, _LEAST_LEAK_K = 0.03, 0.4
_SOUND_CLOSURE = 0.04


def tracker_off(irradiance: Irradiance, quality: Quality) -> Verdict:
    """Global is near its clear-sky value Gc = 0.8·Sμ while direct is far below Bc = 0.835·Gc/μ."""
    sun = irradiance.sun
    clear_ghi = _CLEAR_KT * sun.extra_w_m2 * sun.mu
    clear_dni = _CLEAR_BEAM_SHARE * _CLEAR_KT * sun.extra_w_m2
    most_ghi_shortfall, least_dni_shortfall = quality.tracker_off
    is_bright = clear_ghi - irradiance.ghi < most_ghi_shortfall * (clear_ghi + irradiance.ghi)
    is_dark = clear_dni - irradiance.dni > least_dni_shortfall * (clear_dni + irradiance.dni)
    tested = sun.above(LOW_SUN_DEG) & ~np.isnan(irradiance.ghi + irradiance.dni)
    return Verdict.of(tested, is_bright & is_dark)


def tracker_stopped(irradiance: Irradiance, quality: Quality) -> Verdict:
    """The stretch between two sightings of the sun, if `tracker_off` fails for long within it.

    A quarter of the time will do under a sky too bright for any overcast. The whole day fails
    if the tracker was off for most of it, or off again and again. Diffuse is spared on a day when
    it stays far below global, since it is then still shaded.
    """
    sun = irradiance.sun
    off = tracker_off(irradiance, quality).failed
    tested = sun.daytime & ~(np.isnan(irradiance.dni) & np.isnan(irradiance.dhi))
    if not off.any():
        return Verdict(tested, off)
    least = _least_steps(sun, quality.tracker_stopped)
    is_sunny = irradiance.dni > SUNSHINE_W_M2
    starts, stops = _between_sightings(sun, is_sunny)
    is_glaring = off & sun.above(HIGH_SUN_DEG) & (irradiance.kt > BEYOND_ANY_OVERCAST_KT)
    is_stopped = (count_in_runs(off, starts, stops) >= least) | (
        count_in_runs(is_glaring, starts, stops) >= max(2, least // 4)
    )
    failed = mask_of_runs(starts[is_stopped], stops[is_stopped], len(off))
    days = sun.daylight_spans
    off_steps = count_in_runs(off, *days)
    has_stop = count_in_runs(failed, *days) > 0
    stretches = np.zeros(len(off), bool)
    stretches[starts[count_in_runs(off, starts, stops) >= max(1, least // 6)]] = True
    is_lost = has_stop & (
        (off_steps > 2 * count_in_runs(is_sunny, *days))
        | ((off_steps >= 2 * least) & (count_in_runs(stretches, *days) > 1))
    )
    failed |= _whole_days(sun, is_lost) | (off & _whole_days(sun, has_stop))
    is_shaded = off & (irradiance.dhi < _SHADED_K * irradiance.ghi)
    is_spared = _whole_days(sun, count_in_runs(is_shaded, *days) > 0.9 * off_steps)
    return Verdict.of(tested, np.stack([failed, failed, failed & ~is_spared]))


def shade_off(irradiance: Irradiance, quality: Quality) -> Verdict:
    """Diffuse holds part of the beam, though the pyrheliometer is on the sun.

    Bμ + D is then well above G, and more than any clear sky gives, which clears G of the blame.
    It fails from the last moment at which a strong beam closed to the next.
    """
    sun, total = irradiance.sun, irradiance.component_sum
    is_sunny = sun.above(HIGH_SUN_DEG) & (irradiance.dni > _STRONG_BEAM_W_M2)
    leaks = (
        is_sunny
        & (irradiance.ghi < _LEAK_CLOSURE * total)
        & (total > _LEAK_KT * sun.extra_w_m2 * sun.mu)
        & (irradiance.ghi > (irradiance.dni + _LEAST_DIFFUSE_KT * sun.extra_w_m2) * sun.mu)
        & (irradiance.dhi > _LEAST_LEAK_K * irradiance.ghi)
        & (irradiance.dhi < 1.1 * irradiance.ghi)
    )
    least = _least_steps(sun, quality.shade_off)
    failed = _whole_days(sun, count_in_runs(leaks, *sun.daylight_spans) >= least)
    if failed.any():
        failed &= ~(is_sunny & (total < (1 + _SOUND_CLOSURE) * irradiance.ghi))
        starts, stops = runs_of(failed)
        has_leak = count_in_runs(leaks, starts, stops) > 0
        failed = mask_of_runs(starts[has_leak], stops[has_leak], len(failed))
    if (is_unshaded := _unshaded_without_direct(irradiance, quality)).any():
        stopped = tracker_stopped(irradiance, quality).failed
        failed |= is_unshaded & ~np.broadcast_to(stopped, irradiance.values.shape)[DHI]
    return Verdict.of(sun.daytime & ~np.isnan(irradiance.dhi), failed)


def _unshaded_without_direct(irradiance: Irradiance, quality: Quality) -> Mask:
    """Diffuse all but equals a global that is too bright for any overcast.

    It fails from the last moment at which it was seen to be shaded to the next.
    """
    sun = irradiance.sun
    is_paired = np.isnan(irradiance.dni) & ~np.isnan(irradiance.dhi)
    if not is_paired.any():
        return np.asarray(is_paired)
    is_high = sun.above(HIGH_SUN_DEG)
    is_bright = is_paired & is_high & (irradiance.kt > BEYOND_ANY_OVERCAST_KT)
    is_open = is_bright & (irradiance.k > _UNSHADED_K[0]) & (irradiance.k < _UNSHADED_K[1])
    least = _least_steps(sun, 2 * quality.shade_off)
    is_shaded = is_high & (irradiance.k < _SHADED_K)
    starts, stops = _between_sightings(sun, is_shaded)
    is_off = count_in_runs(is_open, starts, stops) >= least
    # Sensors of unlike speed differ for a moment at each cloud's edge.
    open_steps, shaded_steps = (
        count_in_runs(it, *sun.daylight_spans) for it in (is_open, is_shaded)
    )
    is_lost = (open_steps >= least) & (open_steps > 5 * shaded_steps)
    stretches = mask_of_runs(starts[is_off], stops[is_off], len(is_open))
    return np.asarray(is_paired & (stretches | _whole_days(sun, is_lost)))


def _least_steps(sun: Sun, duration_s: int) -> int:
    return max(2, -(-duration_s // sun.step_s))


def _between_sightings(sun: Sun, is_seen: Mask) -> tuple[Ints, Ints]:
    unseen = sun.daytime & ~is_seen
    unseen[sun.day_starts] = False  # under the midnight sun a stretch ends with its day
    return runs_of(unseen)


def _whole_days(sun: Sun, which: Mask | Ints) -> Mask:
    starts, stops = sun.daylight_spans
    return mask_of_runs(starts[which], stops[which], len(sun.times))
