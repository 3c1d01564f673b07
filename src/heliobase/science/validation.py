"""Scoring the estimators on withheld readings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask, ratio
from heliobase.config.correction import Correction
from heliobase.glossary import COMPONENTS, GHI, MINUTE_S
from heliobase.science.energy import summed_half_width
from heliobase.science.estimators import linear
from heliobase.science.estimators.fill import Filled, fill_gaps
from heliobase.science.estimators.neural_net import Models
from heliobase.science.irradiance import Irradiance
from heliobase.science.sky import SKY_CLASSES, sky_class
from heliobase.science.withholding import random_holes, withhold

LOSSES = {"all": (0, 1, 2), "ghi": (0,), "dni": (1,), "dhi": (2,), "dni+dhi": (1, 2)}
"""Which components a hole is cut in."""


class Case(NamedTuple):
    method: str
    lost: str
    component: str
    gap_minutes: float
    sky: str


class Score(NamedTuple):
    """Percentages are of the measured mean; errors are estimate less measured."""

    gaps: int
    readings: int
    mbe_w_m2: float
    mbe_percent: float
    rmse_w_m2: float
    rmse_percent: float
    rmse_over_linear: float
    energy_error_percent: float
    """The root mean square, over gaps, of the error in a gap's energy."""
    coverage_percent: float
    """Readings inside their 95% interval."""
    energy_coverage_percent: float


class Trials:
    """Running sums of the errors, so that an archive can be scored a window at a time."""

    def __init__(self, settings: Correction, seed: int, models: Models | None = None) -> None:
        self._settings, self._models = settings, models
        self._rng = np.random.default_rng(seed)
        self._sums: dict[Case, Floats] = defaultdict(lambda: np.zeros(9))

    def run(
        self, irradiance: Irradiance, within: Mask, methods: Sequence[str], lost: str, length_s: int
    ) -> None:
        """Cut a hole of this length in each day, and let every method fill the same holes."""
        is_measured = np.asarray(~np.isnan(irradiance.values[:, within]).all(axis=1))
        rows = [row for row in LOSSES[lost] if is_measured[row]]
        steps = length_s // irradiance.sun.step_s
        if not rows or not steps or (lost != "all" and len(rows) == is_measured.sum()):
            return
        # What is not withheld must be there, or the hole would be another kind of loss.
        holes = random_holes(
            irradiance, np.flatnonzero(is_measured).tolist(), steps, self._rng, within
        )
        all_gaps = withhold(irradiance, rows, *holes)
        minutes = steps * irradiance.sun.step_s / MINUTE_S
        for method in methods:
            filled = fill_gaps(all_gaps, self._settings, method, models=self._models)
            for row in rows:
                sums = _sums_by_gap(irradiance, filled[row])
                skies = _skies(irradiance, filled[row])
                for sky, which in (("all", np.ones(len(skies), bool)), *_by_sky(skies)):
                    case = Case(method, lost, COMPONENTS[row], minutes, sky)
                    self._sums[case] += sums[:, which].sum(axis=1)

    def scores(self) -> dict[Case, Score]:
        return {case: _score(sums) for case, sums in self._sums.items() if sums[1]}


def errors_of(measured: Floats, estimated: Floats) -> tuple[float, float, float, float]:
    """MBE = mean(estimate − measured) and RMSE, each in W/m² and in % of the measured mean."""
    errors, mean = estimated - measured, float(measured.mean()) or np.nan
    bias, spread = float(errors.mean()), float(np.sqrt((errors**2).mean()))
    return bias, 100 * bias / mean, spread, 100 * spread / mean


def _by_sky(skies: Ints) -> Iterator[tuple[str, Mask]]:
    return ((name, skies == index) for index, name in enumerate(SKY_CLASSES))


def _skies(irradiance: Irradiance, filled: Filled) -> Ints:
    """Each gap's sky class by its withheld global irradiance; -1 where that is unknown."""
    gaps, sun = filled.gaps, irradiance.sun
    terms = (irradiance.values[GHI, gaps.steps], sun.extra_w_m2[gaps.steps] * sun.mu[gaps.steps])
    ghi, extra = (np.bincount(gaps.gap_of_step, term, len(gaps.starts)) for term in terms)
    kt = ratio(np.asarray(ghi, float), np.asarray(extra, float))
    return np.where(np.isnan(kt), -1, sky_class(kt))


def _sums_by_gap(irradiance: Irradiance, filled: Filled) -> Floats:
    gaps = filled.gaps
    is_filled = ~np.isnan(filled.values)
    gap = gaps.gap_of_step[is_filled]
    measured = irradiance.values[gaps.row, gaps.steps[is_filled]]
    errors = filled.values[is_filled] - measured
    baseline = linear.estimate(gaps)[is_filled] - measured
    widths = filled.half_widths[is_filled]

    def total(term: Floats | Mask) -> Floats:
        return np.bincount(gap, term, len(gaps.starts)).astype(float)

    readings, energy_error = total(np.ones(len(gap))), total(errors)
    is_inside = np.abs(energy_error) <= summed_half_width(total(widths), total(widths**2))
    return np.stack(
        [
            *(readings > 0, readings, total(measured), energy_error, total(errors**2)),
            *(total(baseline**2), energy_error**2, total(np.abs(errors) <= widths)),
            is_inside & (readings > 0),
        ]
    )


def _score(sums: Floats) -> Score:
    gaps, readings, measured, error, squares, baseline, energy_squares, inside, energy_inside = (
        sums.tolist()
    )
    percent = 100 / measured if measured > 0 else np.nan
    rmse = (squares / readings) ** 0.5
    return Score(
        int(gaps),
        int(readings),
        error / readings,
        error * percent,
        rmse,
        rmse * readings * percent,
        (squares / baseline) ** 0.5 if baseline else np.nan,
        (energy_squares * gaps) ** 0.5 * percent,
        100 * inside / readings,
        100 * energy_inside / gaps,
    )
