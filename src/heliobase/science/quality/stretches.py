"""Hours in which the components are far from closing: frost, dew, snow, a bird or a loose cable."""

import numpy as np

from heliobase.arrays import Floats, Mask, members_of_runs, or_zero, ratio, runs_of
from heliobase.glossary import DHI, DNI, GHI
from heliobase.science.quality.evidence import Evidence

_LEAST_MU, _LEAST_W_M2 = 0.15, 30.0
_LEAST_HOURS = 1.0
_TOO_BRIGHT = 1.15
"""Of the clear sky's global, for an hour on end."""


def misclosed_stretches(evidence: Evidence, least_error: float) -> Floats:
    """By component and half-hour, a suspect's reading over what the others give; else NaN.

    With only direct or only diffuse beside it, global can still be seen to fall short of that.
    """
    halves, means = evidence.halves, evidence.usable_means
    ghi, total = means[GHI], or_zero(means[DNI]) + or_zero(means[DHI])
    is_whole = ~np.isnan(means).any(axis=0)
    least = np.maximum(least_error * np.maximum(ghi, total), _LEAST_W_M2)
    result = np.full(means.shape, np.nan)
    for is_off in ((ghi - total > least) & is_whole, total - ghi > least):
        members, run = members_of_runs(*runs_of(is_off & (halves.mu > _LEAST_MU)))
        if not len(members):
            continue
        # A stretch ends with its day.
        _, run = np.unique(run + halves.day[members], return_inverse=True)
        hours, clear, *sums = (
            np.bincount(run, or_zero(term[members]) * halves.hours[members]).astype(float)
            for term in (np.ones(len(ghi)), halves.clear[0], *means)
        )
        is_blamed = _suspects(*(it / clear for it in sums)) & (hours >= _LEAST_HOURS)
        gains = np.where(is_blamed, _gains(*sums), np.nan)
        result[:, members] = np.where(np.isnan(means[:, members]), np.nan, gains[:, run])
    return result


def _gains(ghi: Floats, beam: Floats, dhi: Floats) -> Floats:
    expected = np.stack([beam + dhi, ghi - dhi, ghi - beam])
    return ratio(np.stack([ghi, beam, dhi]), expected, 10.0).clip(0, 10)


def _suspects(ghi: Floats, beam: Floats, dhi: Floats) -> Mask:
    """By component, which may be wrong. Each is given as a share of the clear sky's global."""
    is_short = ghi < beam + dhi
    is_ghi_dim = (ghi < 0.9) | (ghi - beam < 0.07)
    is_sum_bright = beam + dhi > _TOO_BRIGHT
    is_ghi_bright = ghi > _TOO_BRIGHT + 0.1
    is_beam_bright, is_beam_full = beam > 1.05, beam > 0.75
    # Frost and snow scatter light onto a shaded sensor, and only the sun makes a bright global.
    is_dhi_high = (dhi > 0.2) & (is_sum_bright | (ghi - beam > 0.04))
    is_dhi_low = (dhi < 0.05) | is_beam_full | ((ghi < 0.7) & (dhi < 0.3))
    suspects = np.stack(
        [
            np.where(is_short, is_ghi_dim & ~is_beam_bright, is_ghi_bright),
            np.where(is_short, is_beam_bright, ~is_ghi_bright & ~is_beam_full),
            np.where(is_short, is_dhi_high, ~is_ghi_bright & is_dhi_low),
        ]
    )
    return np.asarray(suspects | ~suspects.any(axis=0))
