"""A sunshine model's curve: Ångström's line, or the cubic spline with a straight segment."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from heliobase.arrays import Floats, Ints
from heliobase.errors import UsageError


@dataclass(frozen=True)
class Curve:
    knots: Floats
    coefficients: Floats
    """A row for each segment: c3, c2, c1 and c0 of η = c3·ξ³ + c2·ξ² + c1·ξ + c0."""
    straight: int = 1
    """The straight segment, counted from 1: the report's k₀."""

    @classmethod
    def line(cls, a: float, b: float) -> "Curve":
        """Ångström's η = a + bξ."""
        return cls(np.array([0.0, 1.0]), np.array([[0.0, 0.0, b, a]]))

    @classmethod
    def spline(cls, knots: ArrayLike, ordinates: ArrayLike, straight: int) -> "Curve":
        """The C² spline through the knots that is straight along one segment (equation 5)."""
        x, y = np.asarray(knots, float), np.asarray(ordinates, float)
        m = _second_derivatives(x, straight) @ y
        left, right, h = x[:-1], x[1:], np.diff(x)
        coefficients = [
            (m[1:] - m[:-1]) / (6 * h),
            (right * m[:-1] - left * m[1:]) / (2 * h),
            (left**2 * m[1:] - right**2 * m[:-1]) / (2 * h) + np.diff(y) / h - np.diff(m) * h / 6,
            (right**3 * m[:-1] - left**3 * m[1:]) / (6 * h)
            + (right * y[:-1] - left * y[1:]) / h
            - (right * m[:-1] - left * m[1:]) * h / 6,
        ]
        return cls(x, np.stack(coefficients, axis=1), straight)

    @property
    def model(self) -> str:
        return "angstrom" if len(self.knots) == 2 else "spline"

    def __call__(self, relative_sunshine: ArrayLike) -> Floats:
        """The polynomial itself; level beyond the outer knots."""
        x = np.clip(np.asarray(relative_sunshine, float), self.knots[0], self.knots[-1])
        c3, c2, c1, c0 = np.moveaxis(self.coefficients[_segment_of(x, self.knots)], -1, 0)
        return np.asarray(((c3 * x + c2) * x + c1) * x + c0)

    def clearness(self, relative_sunshine: ArrayLike) -> Floats:
        """The estimate of η, which cannot leave [0, 1]."""
        return np.clip(self(relative_sunshine), 0.0, 1.0)

    def raised(self, offset: float) -> "Curve":
        return Curve(self.knots, self.coefficients + np.array([0, 0, 0, offset]), self.straight)


def weight_matrix(relative_sunshine: Floats, knots: Floats, straight: int) -> Floats:
    """W of S(ξ) = W·y (equation 20): the spline is linear in its knots' ordinates."""
    x = np.clip(relative_sunshine, knots[0], knots[-1])
    segment, rows = _segment_of(x, knots), np.arange(len(x))
    h = np.diff(knots)[segment]
    p, q = np.zeros((2, len(x), len(knots)))
    for column, distance in ((segment, knots[segment + 1] - x), (segment + 1, x - knots[segment])):
        p[rows, column] = distance * (distance**2 - h**2) / (6 * h)
        q[rows, column] = distance / h
    return np.asarray(p @ _second_derivatives(knots, straight) + q)


def _segment_of(x: Floats, knots: Floats) -> Ints:
    return np.clip(np.searchsorted(knots, x, side="right") - 1, 0, len(knots) - 2)


def _second_derivatives(knots: Floats, straight: int) -> Floats:
    """A₁⁻¹A₂ of M = A₁⁻¹A₂·y (equation 15), with M = 0 on the straight segment."""
    count, h = len(knots), np.diff(knots)
    if count < 2 or not (h > 0).all():
        raise UsageError("a spline needs at least two knots, in increasing order")
    if not 1 <= straight < count:
        raise UsageError(f"the straight segment must be between 1 and {count - 1}")
    a1, a2 = np.zeros((2, count, count))
    for i in range(1, count - 1):
        a1[i, i - 1 : i + 2] = h[i - 1], 2 * (h[i - 1] + h[i]), h[i]
        a2[i, i - 1 : i + 2] = 6 / h[i - 1], -6 / h[i - 1] - 6 / h[i], 6 / h[i]
    a1[0, straight - 1] = a1[-1, straight] = 1
    solved = np.linalg.solve(a1, a2).astype(float)
    solved[straight - 1 : straight + 1] = 0
    return solved
