"""Each day's evidence of faults, from that day and its neighbours alone."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask, count_in_runs, ratio, runs_of
from heliobase.catalogue.quality_tests import FLAG_BITS
from heliobase.config.quality import Quality
from heliobase.glossary import COMPONENTS, DAY_S, DHI, DNI, GHI, MINUTE_S
from heliobase.science.geometry import LOW_SUN_DEG, Sun
from heliobase.science.irradiance import Irradiance
from heliobase.science.quality.comparisons import HIGH_SUN_DEG
from heliobase.science.quality.flags import Flags

COLUMN_ORDERS = tuple(permutations(range(3)))
"""Which configured component really holds GHI, DNI and DHI. The first is as configured."""

_DAYLIGHT_W_M2 = (4.0, 10.0)
"""Above the night's lowest reading. Dawn and dusk pass through this range under almost any sky."""
_DAYLIGHT_W_M2_PER_STEP_MINUTE = 1.5
"""A long step needs a wider range, to show how much of it was lit."""
_LOWEST_OFFSET_W_M2 = -15.0
_MOST_LIGHT_LOST_S = 50 * MINUTE_S
"""A day that cloud has shortened by more than this says little about the clock."""
_LEAST_EVIDENCE_S = 7200


class Finding(NamedTuple):
    kind: str
    component: str | None
    start_s: int
    end_s: int
    """The stamps of the first and the last step."""
    value: float


def findings_of(
    irradiance: Irradiance, flags: Flags, expected: Mask, day_starts: Ints, quality: Quality
) -> Iterator[Finding]:
    """`expected` is where each component was being recorded. No finding spans a `day_starts`.

    Every reading counts, usable or not: a wrong clock makes good readings fail the limits.
    """
    sun = irradiance.sun
    is_unusable = flags & FLAG_BITS["unusable"] != 0
    is_judged = flags & (FLAG_BITS["marked_good"] | FLAG_BITS["not_installed"]) != 0
    flagged = (
        ("tracker_stopped", (DNI,)),
        ("shade_off", (DHI,)),
        ("stuck", (GHI, DNI, DHI)),
    )
    for name, rows in flagged:
        for row in rows:
            is_flagged = (flags[row] & FLAG_BITS[name] != 0) & ~is_judged[row]
            for start, stop in zip(*_daily_runs(is_flagged, day_starts), strict=True):
                yield _over(sun, name, COMPONENTS[row], start, stop, irradiance.values[row, start])
    yield from _outages(sun, np.isnan(irradiance.values) & expected, expected, day_starts, quality)
    is_withheld = flags & (FLAG_BITS["marked_bad"] | FLAG_BITS["not_installed"]) != 0
    readings = Irradiance(sun, np.where(is_withheld, np.nan, irradiance.values))
    yield from _by_day(sun, "clock_offset", clock_offsets_s(readings))
    yield from _by_day(sun, "column_order", _column_orders(readings, quality))
    usable = Irradiance(sun, np.where(is_unusable, np.nan, irradiance.values))
    yield from _by_day(sun, "closure_ratio", _closure_ratios(usable, quality))


def clock_offsets_s(irradiance: Irradiance) -> Floats:
    """By solar day, how far the middle of the daylight lies after solar noon; NaN if unclear.

    Light is clipped so low that cloud hardly moves its middle: only dawn and dusk count.
    """
    sun = irradiance.sun
    light = np.where(np.isnan(irradiance.ghi), irradiance.dhi, irradiance.ghi)
    dark, bright = _DAYLIGHT_W_M2
    bright = max(bright, _DAYLIGHT_W_M2_PER_STEP_MINUTE * sun.step_s / MINUTE_S)
    night = np.clip(np.fmin.reduceat(light, sun.day_starts), _LOWEST_OFFSET_W_M2, dark)
    light -= np.repeat(night, np.diff(sun.day_starts, append=len(light)))
    lit = np.clip((light - dark) / (bright - dark), 0.0, 1.0)
    is_missing = np.isnan(lit)
    # Only under a high sun can a missing step be taken as lit without leaning on the clock.
    is_high = sun.above(HIGH_SUN_DEG)
    lit[is_missing] = is_high[is_missing]
    angle = (2 * np.pi * (sun.solar_days % 1 - 0.5)).astype(np.float32)
    sine, cosine, lit_steps, day_steps, unknown, absent = (
        _daily_sum(sun, term)
        for term in (
            *(lit * np.sin(angle), lit * np.cos(angle), lit, sun.daytime),
            *(is_missing & sun.above(88.0) & ~is_high, is_missing & sun.daytime),
        )
    )
    is_clear = (
        (unknown * sun.step_s <= max(20 * MINUTE_S, sun.step_s))
        & (absent < 0.4 * day_steps)
        & (np.abs(lit_steps - day_steps) * sun.step_s < _MOST_LIGHT_LOST_S + 2 * sun.step_s)
        & (day_steps * sun.step_s < 0.85 * DAY_S)
    )
    return np.where(is_clear, np.arctan2(sine, cosine) / (2 * np.pi) * DAY_S, np.nan)


def _closure_ratios(irradiance: Irradiance, quality: Quality) -> Floats:
    tested = _closure_is_testable(irradiance, quality)
    ghi, total = (
        _daily_sum(irradiance.sun, np.where(tested, term, 0.0))
        for term in (irradiance.ghi, irradiance.component_sum)
    )
    is_enough = _daily_sum(irradiance.sun, tested) * irradiance.sun.step_s >= _LEAST_EVIDENCE_S
    return np.where(is_enough, ratio(ghi, total), np.nan)


def _closure_is_testable(irradiance: Irradiance, quality: Quality) -> Mask:
    is_bright = np.fmax(irradiance.ghi, irradiance.component_sum) > quality.least_ghi
    is_whole = ~np.isnan(irradiance.ghi + irradiance.component_sum)
    return irradiance.sun.above(HIGH_SUN_DEG) & is_bright & is_whole


def _column_orders(irradiance: Irradiance, quality: Quality) -> Floats:
    """By solar day, the index of an order of the columns that fits far better; else NaN."""
    sun = irradiance.sun
    tested = _closure_is_testable(irradiance, quality)
    values = np.where(tested, irradiance.values, 0.0)
    scale = _daily_sum(sun, values.max(axis=0))

    def misfit(order: tuple[int, ...]) -> Floats:
        ghi, dni, dhi = (values[row] for row in order)
        return ratio(_daily_sum(sun, np.abs(ghi - dni * sun.mu - dhi)), scale)

    orders = np.full(len(scale), np.nan)
    as_configured = misfit(COLUMN_ORDERS[0])
    is_doubted = (as_configured > 0.1) & (_daily_sum(sun, tested) * sun.step_s >= _LEAST_EVIDENCE_S)
    if is_doubted.any():
        misfits = np.nan_to_num([misfit(order) for order in COLUMN_ORDERS], nan=np.inf)
        is_better = is_doubted & (misfits.min(axis=0) < np.minimum(0.05, as_configured / 4))
        orders[is_better] = misfits.argmin(axis=0)[is_better]
    # Without direct, global and diffuse can still be seen to have changed places.
    is_pair = (
        sun.above(HIGH_SUN_DEG) & np.isnan(irradiance.dni) & (irradiance.ghi > quality.least_ghi)
    )
    is_above = _daily_sum(sun, is_pair & (irradiance.dhi > 2 * irradiance.ghi)) * sun.step_s
    orders[is_above >= _LEAST_EVIDENCE_S] = COLUMN_ORDERS.index((DHI, DNI, GHI))
    return orders


def _outages(
    sun: Sun, missing: Mask, expected: Mask, day_starts: Ints, quality: Quality
) -> Iterator[Finding]:
    all_missing = np.asarray(missing.any(axis=0) & (missing | ~expected).all(axis=0))
    day_steps = DAY_S // sun.step_s
    is_up = sun.above(LOW_SUN_DEG)
    for component, mask in zip((None, *COMPONENTS), (all_missing, *missing), strict=True):
        is_out = mask if component is None else mask & ~all_missing
        run_starts, run_stops = runs_of(is_out)
        starts, stops = _daily_runs(is_out, day_starts)
        run = np.searchsorted(run_starts, starts, side="right") - 1
        near = np.maximum(run_starts[run], starts - day_steps)
        far = np.minimum(run_stops[run], stops + day_steps)
        is_long = count_in_runs(is_up, near, far) * sun.step_s >= quality.outage
        lost_s = count_in_runs(sun.daytime, starts, stops) * sun.step_s
        for start, stop, lost in zip(starts[is_long], stops[is_long], lost_s[is_long], strict=True):
            yield _over(sun, "outage", component, start, stop, lost)


def _daily_runs(mask: Mask, day_starts: Ints) -> tuple[Ints, Ints]:
    starts, stops = runs_of(mask)
    cuts = day_starts[(day_starts > 0) & (day_starts < len(mask))]
    cuts = cuts[mask[cuts] & mask[cuts - 1]]
    return np.union1d(starts, cuts), np.union1d(stops, cuts)


def _daily_sum(sun: Sun, term: Floats | Mask) -> Floats:
    return np.add.reduceat(term, sun.day_starts, dtype=float)


def _by_day(sun: Sun, kind: str, values: Floats) -> Iterator[Finding]:
    """A finding over the daylight of each solar day that has a value."""
    starts, stops = sun.daylight_spans
    days = np.searchsorted(sun.day_starts, starts, side="right") - 1
    has_value = ~np.isnan(values[days])
    firsts, lasts = sun.times[starts[has_value]].tolist(), sun.times[stops[has_value] - 1].tolist()
    for first, last, value in zip(firsts, lasts, values[days][has_value].tolist(), strict=True):
        yield Finding(kind, None, first, last, round(value, 4))


def _over(
    sun: Sun, kind: str, component: str | None, start: int, stop: int, value: float
) -> Finding:
    return Finding(kind, component, int(sun.times[start]), int(sun.times[stop - 1]), float(value))
