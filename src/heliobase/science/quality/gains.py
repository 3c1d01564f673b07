"""One sensor that reads too high or too low against the other two."""

import numpy as np

from heliobase.arrays import Floats, Mask, or_zero, ratio
from heliobase.config.quality import Quality
from heliobase.glossary import DHI, DNI, GHI
from heliobase.science.quality.closure_fit import CLOCK, RIVAL_REGRET, askew_half_hours, closure_fit
from heliobase.science.quality.evidence import Evidence
from heliobase.science.quality.lag import sure_lags_min
from heliobase.science.quality.lasting import count_around
from heliobase.science.quality.pairs import swapped_gains
from heliobase.science.quality.stretches import misclosed_stretches
from heliobase.science.quality.usual_closure import passing_gains
from heliobase.science.quality.verdict import Verdict

_BRIGHTEST_KT, _LEAST_BRIGHT_SUN_HOURS = 0.93, 1.0
"""No day is clearer, even on the high plateaus."""
_CLEAR_KT = 0.75
_BRIDGED_DAYS = 3
_NEARLY_GROSS, _NEARLY_OFF = 0.75, 0.5
"""Of a threshold: a rival explanation below this is clearly smaller."""
_CLOSES, _DIM_W_M2 = 0.04, 50.0


def gross_error(evidence: Evidence, quality: Quality) -> Verdict:
    """For days on end, for some hours, or beyond what the sun gives. The size is the gain."""
    halves, means = evidence.halves, evidence.usable_means
    by_day = _gains(evidence, quality.gross_error, _NEARLY_GROSS)
    gains = by_day[:, halves.day]
    gains[:, _closes_as_read(means, gains)] = np.nan
    # What explains a whole day also explains its worst hours.
    fit = evidence.once(closure_fit)
    is_explained = ~np.isnan(np.fmax.reduce([*by_day, *evidence.once(sure_lags_min)]))
    is_explained[fit.days] |= fit.best_of(fit.explanations.blames == CLOCK)[1] == 0
    stretches = misclosed_stretches(evidence, quality.gross_error)
    stretches[:, evidence.once(askew_half_hours)] = np.nan
    gains = np.where(is_explained[halves.day], gains, stretches)
    for plain in (_too_bright(evidence), evidence.once(swapped_gains)):
        gains = np.where(np.isnan(plain[:, halves.day]), gains, plain[:, halves.day])
    sizes = None if np.isnan(gains).all() else _to_the_step(evidence, gains)
    return Verdict.sized(_is_tested(evidence), gross_error=sizes)


def gain_error(evidence: Evidence, quality: Quality) -> Verdict:
    """By a few percent, for days on end. The size is the gain."""
    gains = _gains(evidence, quality.gain_error, _NEARLY_OFF)
    gains = np.where(
        np.isnan(gains).all(axis=0), passing_gains(evidence, quality.gain_error), gains
    )
    if "gross_error" not in quality.skip:
        gains[:, ~np.isnan(_gains(evidence, quality.gross_error, _NEARLY_GROSS)).all(axis=0)] = (
            np.nan
        )
    sizes = None if np.isnan(gains).all() else evidence.halves.days_to_steps(gains)
    return Verdict.sized(_is_tested(evidence), gain_error=sizes)


def _is_tested(evidence: Evidence) -> Mask:
    return np.asarray(evidence.read.sun.daytime & ~np.isnan(evidence.usable.values).any(axis=0))


def _gains(evidence: Evidence, least: float, nearly: float) -> Floats:
    """By component and day, the gain of each sensor that may be the one off by so much."""
    fit = evidence.once(closure_fit)
    blames, gains, *_ = fit.explanations
    errors = np.abs(gains - 1).max(axis=0)
    best = fit.regrets.argmin(axis=1)
    # Nothing is rejected, or doubted, while a clearly smaller error would do as well.
    is_off = (errors[best] >= least) & (fit.best_of(errors < nearly * least)[1] >= RIVAL_REGRET / 2)
    result = np.full((3, evidence.halves.day_count), np.nan)
    for row in (GHI, DNI, DHI):
        own, regret = fit.best_of((blames == row) & (errors >= nearly * least))
        is_suspect = is_off & (regret < RIVAL_REGRET)
        result[row, fit.days[is_suspect]] = gains[row, own[is_suspect]]
    return result


def _closes_as_read(means: Floats, gains: Floats) -> Mask:
    """The half-hours that close, and would not if the suspects were as wrong as on their day."""
    ghi, beam, dhi = means
    total, error = beam + dhi, np.abs(ghi - beam - dhi)
    effects = np.abs(means / gains - means)
    is_telling = ~(effects < 0.1 * total + 3 * error).any(axis=0)
    return np.asarray(is_telling & (error < 0.05 * total))


def _to_the_step(evidence: Evidence, gains: Floats) -> Floats:
    """From half-hours to steps. Where a fault begins or ends, each step's own closure decides."""
    halves, usable = evidence.halves, evidence.usable
    before, after = (
        np.where(np.roll(halves.day, shift) == halves.day, np.roll(gains, shift, axis=1), gains)
        for shift in (1, -1)
    )
    widened = np.where(np.isnan(gains), np.fmax(before, after), gains)
    own, wide, narrow = (halves.to_steps(it) for it in (gains, widened, gains + before + after))
    brighter = np.maximum(usable.ghi, usable.component_sum)
    error = np.abs(usable.ghi - usable.component_sum) / np.maximum(brighter, _DIM_W_M2)
    is_left_out = (error < _CLOSES) & np.isnan(narrow) & (brighter > _DIM_W_M2)
    return np.where(error > 3 * _CLOSES, wide, np.where(is_left_out, np.nan, own))


def _too_bright(evidence: Evidence) -> Floats:
    """By component and day, about how many times too high a day is that no sky could give.

    Cloud hides a wrong scale, so a few days between two such days are taken with them, unless
    other components can speak for them.
    """
    halves, result = evidence.halves, np.full((3, evidence.halves.day_count), np.nan)
    whole = halves.by_day(halves.top_w_m2)
    is_sunlit = halves.by_day(halves.mu) > _LEAST_BRIGHT_SUN_HOURS
    is_alone = evidence.closure_hours == 0
    for row, means in enumerate(evidence.means):
        # A few impossible readings are the limits' to reject, and must not condemn their day.
        kt = ratio(halves.by_day(np.minimum(means, 1.3 * halves.top_w_m2)), whole)
        is_bright = is_sunlit & (kt > _BRIGHTEST_KT)
        before, after = (
            count_around(is_bright, *span) > 0 for span in ((-_BRIDGED_DAYS, 0), (0, _BRIDGED_DAYS))
        )
        gain = ratio(halves.by_day(or_zero(means)), whole, 0.0) / _CLEAR_KT
        is_wrong = is_bright | (before & after & is_alone)
        result[row, is_wrong] = np.maximum(gain[is_wrong], _BRIGHTEST_KT / _CLEAR_KT)
    return result
