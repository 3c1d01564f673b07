"""Signs that a reference's clock, site or unit is wrong."""

from collections.abc import Sequence

import numpy as np

from heliobase.arrays import Floats, or_zero, ratio
from heliobase.config.fields import format_duration
from heliobase.glossary import DAY_S, GHI, HOUR_S, MINUTE_S
from heliobase.science.estimators.reference_index import ReferenceIndex
from heliobase.science.estimators.sample import Sample
from heliobase.science.geometry import sun_over

_LEAST_SHIFT_S = 20 * MINUTE_S
_LEAST_DAYS, _LEAST_DAYS_TO_CORRELATE = 12, 25
_LONGEST_STEP_WITH_A_CLOCK_S = 3 * HOUR_S
_SOUND_RATIOS = (0.62, 1.6)
_SOUND_BRIGHT_DAYS, _USUAL_BRIGHT_DAYS = (0.25, 1.1), (0.5, 0.85)
"""The clearness index of a reference's brighter days, anywhere on Earth and at most sites."""
_LEAST_CORRELATION = 0.3
_LEAST_VARIATION = 0.08
"""Days that vary less than this share of their mean have no weather to compare."""


def warnings(
    name: str, stretches: Sequence[ReferenceIndex], samples: Sequence[Sample], row: int, gain: float
) -> list[str]:
    """`gain` is the station's mean over the reference's, in the component `row`."""
    if not stretches:
        return []
    clock = _of_clock(stretches)
    # A clock that is far out spoils the comparisons that the other two rest on.
    found = (
        clock
        or _of_unit(stretches, gain if row == GHI else np.nan)
        or _of_weather(name, samples, row)
    )
    return [found] if found else []


def clock_shift_s(stretches: Sequence[ReferenceIndex]) -> float:
    """How long after solar noon the light of the clearest days is centred; NaN if unknown."""
    clearness, centres = np.hstack([_days(one) for one in stretches])
    if len(clearness) < _LEAST_DAYS:
        return np.nan
    centres = centres[clearness >= np.quantile(clearness, 0.75)]
    mean = np.angle(np.exp(1j * centres).sum())
    around_mean = np.angle(np.exp(1j * (centres - mean)))
    low, middle, high = (mean + np.quantile(around_mean, [0.25, 0.5, 0.75])) / (2 * np.pi) * DAY_S
    # Clouds move the light of some days, and a clock that of all.
    return float(middle) if high - low < max(abs(middle) / 2, _LEAST_SHIFT_S / 2) else np.nan


def _of_clock(stretches: Sequence[ReferenceIndex]) -> str | None:
    reference = stretches[0].reference
    if reference.step_s > _LONGEST_STEP_WITH_A_CLOCK_S:
        return None
    shift_s = clock_shift_s(stretches)
    if not abs(shift_s) >= _LEAST_SHIFT_S:
        return None
    rounded_s = round(abs(shift_s) / (30 * MINUTE_S)) * 30 * MINUTE_S
    is_late, size = shift_s > 0, format_duration(rounded_s)
    mends = [f"move its `timezone` {size} {'east' if is_late else 'west'}"]
    if rounded_s == reference.step_s and not reference.instant:
        mends.insert(0, f'set its `label = "{"end" if is_late else "start"}"`')
    elif 2 * rounded_s == reference.step_s:
        mends.insert(0, 'set its `label = "middle"`')
    return (
        f"its clock is about {size} off: on clear days its light comes "
        f"{abs(shift_s) / MINUTE_S:.0f} minutes {'after' if is_late else 'before'} the sun's. "
        f"To mend it, {' or '.join(mends)}; if those are right, it is for another longitude"
    )


def _of_unit(stretches: Sequence[ReferenceIndex], gain: float) -> str | None:
    clearness = np.concatenate([_days(one)[0] for one in stretches])
    bright = np.quantile(clearness, 0.9) if len(clearness) >= _LEAST_DAYS else np.nan
    mend = "check its `units`, its `step` and which columns it names"
    if bright < _SOUND_BRIGHT_DAYS[0] or bright > _SOUND_BRIGHT_DAYS[1]:
        return (
            f"its unit looks wrong: its bright days hold {bright:.3g} times the light above the "
            f"atmosphere, where 0.7 is usual; {mend}"
        )
    # If its own light is as usual, the station is the one that is wrong.
    is_usual = _USUAL_BRIGHT_DAYS[0] < bright < _USUAL_BRIGHT_DAYS[1]
    if not is_usual and (1 / gain < _SOUND_RATIOS[0] or 1 / gain > _SOUND_RATIOS[1]):
        return f"its unit looks wrong: it reads {1 / gain:.3g} times the station; {mend}"
    return None


def _of_weather(name: str, samples: Sequence[Sample], row: int) -> str | None:
    if not samples:
        return None
    station, reference = np.hstack([_daily_indices(name, sample, row) for sample in samples])
    if not np.nansum(station) > 0 or np.nanstd(station) < _LEAST_VARIATION * np.nanmean(station):
        return None
    same_day = _correlation(station, reference)
    for days, word in ((1, "late"), (-1, "early")):
        if _correlation(station, np.roll(reference, -days)) > max(same_day + 0.25, 0.7):
            return (
                f"its clock is a day off: its dates are a day {word} for the station's weather; "
                "check its dates, and any `label` or `timezone`"
            )
    if same_day < _LEAST_CORRELATION:
        return (
            f"its days do not follow the station's (correlation {same_day:.2f}): it is for another "
            "site or year, or too coarse for this climate; check what it was made for"
        )
    return None


def _days(index: ReferenceIndex) -> Floats:
    """For each nearly whole day of global: its clearness, and its light's angle from noon."""
    reference, ghi = index.reference, index.reference.values[GHI]
    parts = 1 if reference.instant else max(1, reference.step_s // HOUR_S)
    part_s = reference.step_s // parts
    times = (reference.times[:, None] - part_s * np.arange(parts)[::-1]).ravel()
    sun, ghi = sun_over(index.site, times, part_s, reference.instant), np.repeat(ghi, parts)
    light = np.maximum(or_zero(ghi), 0)
    phases = np.exp(2j * np.pi * (sun.solar_days - 0.5))
    # Days are cut where the reference itself is darkest, however far off its clock is.
    shift = np.angle((light * phases).sum()) / (2 * np.pi) * (reference.step_s < DAY_S)
    starts = np.flatnonzero(np.diff(np.floor(sun.solar_days - shift), prepend=-np.inf))
    above = np.roll(sun.extra_w_m2 * sun.mu, round(shift * DAY_S / part_s))
    whole, known, total = np.add.reduceat([above, above * ~np.isnan(ghi), light], starts, axis=1)
    is_kept = (known > 0.95 * whole) & (whole * part_s > 2e6)
    is_kept[[0, -1]] = False
    # The square root gives dawn and dusk more say, and clouds less.
    centres = np.angle(np.add.reduceat(np.sqrt(light) * phases, starts))
    return np.stack([ratio(total, whole), centres])[:, is_kept]


def _daily_indices(name: str, sample: Sample, row: int) -> Floats:
    """The station's and the reference's, on consecutive days; NaN where they share no step."""
    clear = sample.clear[row]
    both = np.stack([sample.readings[row], sample.course(name, row)[0].now * clear])
    is_shared = ~np.isnan(both).any(axis=0)
    day = (np.floor(sample.solar_days) - np.floor(sample.solar_days[0])).astype(np.int64)
    *sums, light = (
        np.bincount(day, or_zero(term) * is_shared).astype(float) for term in (*both, clear)
    )
    return np.where(light > 0.5 * light.max(), ratio(np.array(sums), light), np.nan)


def _correlation(one: Floats, other: Floats) -> float:
    is_shared = ~np.isnan(one + other)
    if is_shared.sum() < _LEAST_DAYS_TO_CORRELATE:
        return np.nan
    one, other = (series[is_shared] - series[is_shared].mean() for series in (one, other))
    return float(ratio(one @ other, np.sqrt((one @ one) * (other @ other)), 0))
