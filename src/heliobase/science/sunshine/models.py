"""The sunshine models, by month or for the year, scored by cross-validation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heliobase.arrays import Floats, Ints, ratio
from heliobase.config.fields import one_of
from heliobase.errors import HeliobaseError, UsageError
from heliobase.science.sunshine.curve import Curve
from heliobase.science.sunshine.least_squares import (
    LINE,
    Fitted,
    Fitter,
    Shape,
    candidate_shapes,
    is_physical,
)

MODELS = ("angstrom", "spline", "auto")
LEAST_DAYS = {"angstrom": 5, "spline": 10, "auto": 10}
_LEAVE_ONE_OUT_UP_TO = 400
_FOLDS = 10
_PLAIN_KNOTS = (0.0, 0.25, 0.5, 0.75, 1.0)
_DAYS_FOR_OWN_SPLINE = 150
"""With fewer, choosing a month's own knots flatters its leave-one-out error."""
_PRIOR_DAYS = (np.inf, 100.0, 30.0, 10.0)
"""How many days' weight pulls a month's offset back to the pooled curve."""

Curves = dict[int, Curve]
"""By month; 0 stands for the whole year."""


@dataclass(frozen=True)
class MonthFit:
    """`month` is 0 for the whole year. `curve` is None where there are too few days."""

    month: int
    n: int
    curve: Curve | None = None
    r: float = np.nan
    variance: float = np.nan
    """The mean squared residual in η, as the report defines it."""
    cv_rmse: float = np.nan
    """In η, with every choice made again inside each fold."""


def fit_models(
    months: Ints,
    xi: Floats,
    eta: Floats,
    model: str = "auto",
    by_month: bool = True,
    knots: Sequence[float] | None = None,
    ordinates: Sequence[float] | None = None,
    straight: int = 2,
) -> list[MonthFit]:
    """Fit to the days that have both ξ and η.

    A spline takes given `knots`, and passes through `ordinates` if those are given too.
    """
    _check_choices(model, knots, ordinates)
    known = ~np.isnan(xi + eta)
    groups = months[known] if by_month else np.zeros(known.sum(), np.int64)
    days = _Days(groups, xi[known], eta[known], LEAST_DAYS[model])
    fit = _strategy(days, model, knots, ordinates, straight)
    curves = fit(np.arange(len(groups)), None)
    if not curves:
        most = int(np.bincount(groups, minlength=1).max()) if model != "auto" else len(groups)
        raise HeliobaseError(
            f"too few days to fit {model}: it needs {LEAST_DAYS[model]} with both sunshine and "
            f"global radiation, and with differing sunshine, but there are {most}"
            + ("; --by year pools the months" if by_month and model != "auto" else "")
        )
    errors = _cross_validated(days, fit)
    return [days.summary(group, curves.get(group), errors) for group in np.unique(groups).tolist()]


def table_of(fits: Sequence[MonthFit], model: str) -> tuple[list[str], list[list[object]]]:
    """Column names, and a row for each month: a and b for a line, or the spline's segments."""
    own = (
        ["a", "b"]
        if model == "angstrom"
        else ["model", "straight", "knots", "ordinates", "coefficients"]
    )
    rows = []
    for fit in fits:
        cells: dict[str, object] = {}
        if curve := fit.curve:
            b, a = curve.coefficients[0, 2:].tolist()
            cells = {"a": a, "b": b, "model": curve.model, "straight": curve.straight}
            cells |= {"knots": curve.knots.tolist(), "ordinates": curve(curve.knots).tolist()}
            cells["coefficients"] = curve.coefficients.tolist()
        cells |= {"month": fit.month or "all", "n": fit.n, "r": fit.r}
        rows.append(cells | {"variance": fit.variance, "cv_rmse": fit.cv_rmse})
    scores = ["r", "variance", "cv_rmse"]
    columns = ["month", "n", *(own + scores if model == "angstrom" else scores + own)]
    return columns, [[row.get(column) for column in columns] for row in rows]


def overall_cv_rmse(fits: Sequence[MonthFit]) -> float:
    scored = [fit for fit in fits if not np.isnan(fit.cv_rmse)]
    squares, count = sum(fit.n * fit.cv_rmse**2 for fit in scored), sum(fit.n for fit in scored)
    return float(np.sqrt(squares / count)) if count else np.nan


@dataclass(frozen=True)
class _Days:
    groups: Ints
    xi: Floats
    eta: Floats
    least: int

    @cached_property
    def lines(self) -> Fitter:
        return Fitter(self.xi, self.eta, [LINE], keeps_monotone=False)

    @cached_property
    def _splines(self) -> Fitter:
        return Fitter(self.xi, self.eta, candidate_shapes(), keeps_monotone=True)

    def spline(self, rows: Ints) -> Fitted | None:
        """Where no spline of the days is monotone, the one that runs along their line."""
        if (fitted := self._splines.fit(rows)) or not (line := self.lines.fit(rows)):
            return fitted
        ends = line.curve.clearness([0.0, 1.0])
        ordinates = np.interp(
            _PLAIN_KNOTS, [0, 1], ends if ends[0] <= ends[1] else [ends.mean()] * 2
        )
        return Fitted(Curve.spline(_PLAIN_KNOTS, ordinates, 2), line.left_out_errors)

    def each_group(
        self, fit: Callable[[Ints], Fitted | None], rows: Ints, only: Sequence[int] | None
    ) -> dict[int, Fitted]:
        wanted = np.flatnonzero(np.bincount(self.groups) >= self.least).tolist()
        fits = {g: fit(rows[self.groups[rows] == g]) for g in wanted if only is None or g in only}
        return {group: fitted for group, fitted in fits.items() if fitted}

    def summary(self, group: int, curve: Curve | None, errors: Floats) -> MonthFit:
        rows = self.groups == group
        xi, eta, known = self.xi[rows], self.eta[rows], errors[rows & ~np.isnan(errors)]
        if curve is None:
            return MonthFit(group, len(xi))
        r = ratio(np.mean((xi - xi.mean()) * (eta - eta.mean())), xi.std() * eta.std())
        cv_rmse = float(np.sqrt(np.mean(known**2))) if len(known) else np.nan
        return MonthFit(
            group, len(xi), curve, float(r), float(np.mean((eta - curve(xi)) ** 2)), cv_rmse
        )


Strategy = Callable[[Ints, Sequence[int] | None], Curves]
"""From the days to fit on, and the only groups that are needed, to curves."""


def _check_choices(
    model: str, knots: Sequence[float] | None, ordinates: Sequence[float] | None
) -> None:
    try:
        one_of(MODELS, "model")(model)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if knots is not None and model != "spline":
        raise UsageError("knots are for the spline model")
    if ordinates is not None and len(ordinates) != len(knots or ()):
        raise UsageError("give an ordinate for every knot, or for none")


def _strategy(
    days: _Days,
    model: str,
    knots: Sequence[float] | None,
    ordinates: Sequence[float] | None,
    straight: int,
) -> Strategy:
    if model == "auto":
        return lambda rows, _: _auto(days, rows) if len(days.groups) >= days.least else {}
    if knots is not None and ordinates is not None:
        curve = Curve.spline(knots, ordinates, straight)
        return lambda *_: dict.fromkeys(np.unique(days.groups).tolist(), curve)
    fit = days.lines.fit if model == "angstrom" else days.spline
    if knots is not None:
        fit = Fitter(days.xi, days.eta, [Shape(tuple(knots), straight)], keeps_monotone=False).fit
    return lambda rows, only: {g: one.curve for g, one in days.each_group(fit, rows, only).items()}


def _auto(days: _Days, rows: Ints) -> Curves:
    """By leave-one-out error: one curve, shifted by month or not, or a curve for each month."""
    groups, every = days.groups[rows], np.unique(days.groups).tolist()
    sizes = np.bincount(groups, minlength=13)
    options: list[tuple[float, Curves]] = []
    for pooled in filter(None, (days.lines.fit(rows), days.spline(rows))):
        sums = np.bincount(groups, pooled.left_out_errors, 13)
        for prior in _PRIOR_DAYS:
            without_own = (sums[groups] - pooled.left_out_errors) / (sizes[groups] - 1 + prior)
            curves = {g: pooled.curve.raised(sums[g] / (sizes[g] + prior)) for g in every}
            options.append((float(((pooled.left_out_errors - without_own) ** 2).sum()), curves))
    for fit, least in ((days.lines.fit, days.least), (days.spline, _DAYS_FOR_OWN_SPLINE)):
        if len(every) > 1 and sizes[every].min() >= least:
            fits = days.each_group(fit, rows, None)
            if len(fits) == len(every):
                options.append(
                    (
                        sum(one.press for one in fits.values()),
                        {g: one.curve for g, one in fits.items()},
                    )
                )
    ranked = (curves for _, curves in sorted(options, key=lambda option: option[0]))
    return next((curves for curves in ranked if all(map(is_physical, curves.values()))), {})


def _cross_validated(days: _Days, fit: Strategy) -> Floats:
    """Each day's error when it was left out: alone, or with every tenth day of a long record."""
    rows = np.arange(len(days.groups))
    folds = rows if len(rows) <= _LEAVE_ONE_OUT_UP_TO else rows % _FOLDS
    errors = np.full(len(rows), np.nan)
    for fold in np.unique(folds):
        held = folds == fold
        for group, curve in fit(rows[~held], np.unique(days.groups[held]).tolist()).items():
            own = held & (days.groups == group)
            errors[own] = curve.clearness(days.xi[own]) - days.eta[own]
    return errors
