"""Telling which unnamed columns are irradiance, by how they follow the sun and satisfy closure."""

from itertools import permutations

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.glossary import DAY_S
from heliobase.science.geometry import Sun

_PEAK_RANGE_W_M2 = (40.0, 1600.0)
_DARK_W_M2 = 8.0
_MOST_CANDIDATES = 14
_CLOSES = 0.12


def light_columns(columns: dict[int, Floats]) -> dict[int, Floats]:
    """Those that are near zero for much of the time, and peak as irradiance in W/m² does."""
    found = {}
    for at, values in columns.items():
        known = values[~np.isnan(values)]
        if len(known) > 10:
            lowest, peak = np.percentile(known, [15, 99.5])
            if abs(lowest) < _DARK_W_M2 and _PEAK_RANGE_W_M2[0] < peak < _PEAK_RANGE_W_M2[1]:
                found[at] = values
    return dict(list(found.items())[:_MOST_CANDIDATES])


def noon_on_clock_s(times: Ints, candidates: dict[int, Floats]) -> float | None:
    """The time of day around which the light is centred, if there is most of a day to go by."""
    if not candidates or np.ptp(times) < 0.8 * DAY_S:
        return None
    lit = np.mean([np.nan_to_num(values) > _DARK_W_M2 for values in candidates.values()], axis=0)
    middle = (lit * np.exp(2j * np.pi * (times % DAY_S) / DAY_S)).sum()
    return float(np.angle(middle) / (2 * np.pi) % 1 * DAY_S)


def guess_components(sun: Sun, candidates: dict[int, Floats]) -> dict[str, int]:
    """The three that best satisfy closure; failing that, global and whichever other can be told."""
    is_high, is_night = sun.mu > 0.2, sun.cos_zenith < -0.15
    day = {
        at: values[is_high]
        for at, values in candidates.items()
        if not (np.abs(values[is_night]) > 3 * _DARK_W_M2).sum() > 0.1 * is_night.sum()
        and np.nansum(values[is_high]) > 0
    }
    if not day:
        return {}
    mu = sun.mu[is_high]

    def misfit(trio: tuple[int, ...]) -> float:
        ghi, dni, dhi = (day[at] for at in trio)
        return float(np.nansum(np.abs(ghi - dni * mu - dhi)) / np.nansum(np.abs(ghi)))

    # Global and diffuse are never dark under a high sun, which rules out deviations and the like.
    lit = [at for at, values in day.items() if (values < _DARK_W_M2).mean() < 0.05]
    trios = [trio for trio in permutations(day, 3) if trio[0] in lit and trio[2] in lit]
    misfits = [misfit(trio) for trio in trios]
    if misfits and min(misfits) < _CLOSES:
        # Loggers write the mean before the extremes, which close almost as well.
        best = next(t for t, m in zip(trios, misfits, strict=True) if m <= min(misfits) + 0.01)
        return dict(zip(("ghi", "dni", "dhi"), best, strict=True))
    return _without_closure(day, lit, sun.extra_w_m2[is_high] * mu, mu)


def _without_closure(
    day: dict[int, Floats], lit: list[int], extra: Floats, mu: Floats
) -> dict[str, int]:
    horizontal = [at for at in lit if (day[at] > extra).mean() < 0.02]
    if not horizontal:
        return {}
    first = max(horizontal, key=lambda at: float(np.nansum(day[at])))
    guessed, ghi = {"ghi": first}, day[first]
    for at, values in day.items():
        if at in horizontal and np.nansum(values) < 0.9 * np.nansum(ghi):
            guessed.setdefault("dhi", at)
        elif at not in horizontal and (values * mu > 1.1 * ghi + 20).mean() < 0.05:
            guessed.setdefault("dni", at)
    return guessed
