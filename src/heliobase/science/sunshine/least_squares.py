"""Fitting one curve to some days, and choosing a spline's knots."""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats, Ints, Mask
from heliobase.science.sunshine.curve import Curve, weight_matrix

_INNER_KNOTS = (0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9)
_CHECKED_AT = np.linspace(0, 1, 201)
_SINGULAR = 1e9
_HEADROOM = 0.1
"""Beyond the sunniest day nothing holds a cubic down, so it may end only this far above all."""


class Shape(NamedTuple):
    knots: tuple[float, ...]
    straight: int


LINE = Shape((0.0, 1.0), 1)


class Fitted(NamedTuple):
    curve: Curve
    left_out_errors: Floats
    """Each day's measured η less the estimate of a fit without that day."""

    @property
    def press(self) -> float:
        return float((self.left_out_errors**2).sum())


@cache
def candidate_shapes() -> list[Shape]:
    """Four knots, or the report's five, over [0, 1], with an inner segment straight."""
    return [
        Shape((0.0, *inner, 1.0), straight)
        for count in (2, 3)
        for inner in combinations(_INNER_KNOTS, count)
        for straight in range(2, count + 1)
    ]


class Fitter:
    """Fits any of some shapes to any subset of the days, with the matrices made only once."""

    def __init__(self, xi: Floats, eta: Floats, shapes: list[Shape], keeps_monotone: bool) -> None:
        self._eta, self._keeps_monotone = eta, keeps_monotone
        self._families = []
        for count in sorted({len(shape.knots) for shape in shapes}):
            family = [shape for shape in shapes if len(shape.knots) == count]
            at_days, at_checks = (
                np.stack(
                    [weight_matrix(x, np.array(knots), straight) for knots, straight in family]
                )
                for x in (xi, _CHECKED_AT)
            )
            self._families.append((family, at_days, at_checks))

    def fit(self, days: Ints) -> Fitted | None:
        """The shape with the least leave-one-out error; None if these days settle none of them."""
        eta, best = self._eta[days], None
        for family, at_days, at_checks in self._families:
            w = at_days[:, days]
            gram = w.mT @ w
            spectrum = np.linalg.eigvalsh(gram)
            is_sound = spectrum[:, 0] * _SINGULAR > spectrum[:, -1]
            gram[~is_sound] = np.eye(gram.shape[-1])
            solver = w @ np.linalg.inv(gram)
            ordinates = eta @ solver
            leverage = np.einsum("sdk,sdk->sd", solver, w)
            errors = (eta - (w @ ordinates[..., None])[..., 0]) / np.maximum(1 - leverage, 1e-6)
            if self._keeps_monotone:
                is_sound &= _is_physical((at_checks @ ordinates[..., None])[..., 0])
                is_sound &= ordinates[:, -1] <= eta.max() + _HEADROOM
            at = int(np.where(is_sound, (errors**2).sum(axis=1), np.inf).argmin())
            if is_sound[at] and (best is None or (errors[at] ** 2).sum() < best.press):
                curve = Curve.spline(family[at].knots, ordinates[at], family[at].straight)
                best = Fitted(curve, errors[at])
        return best


def is_physical(curve: Curve) -> bool:
    return bool(_is_physical(curve(_CHECKED_AT)[None])[0])


def _is_physical(values: Floats) -> Mask:
    """More sunshine never means less light, and η stays within [0, 1]."""
    is_rising = (np.diff(values, axis=1) >= -1e-12).all(axis=1)
    return np.asarray(is_rising & (values[:, 0] >= 0) & (values[:, -1] <= 1))
