"""Choosing a method for each gap, and keeping the estimates physical."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from heliobase.arrays import Floats, Ints, or_zero
from heliobase.catalogue.estimators import METHODS
from heliobase.config.correction import Correction
from heliobase.config.quality import PhysicalLimits
from heliobase.glossary import COMPONENTS, GHI
from heliobase.science.estimators import closure, lagrange, linear
from heliobase.science.estimators.gaps import NO_NODE, Gaps, Guess
from heliobase.science.estimators.neural_net import Models, fitted_models
from heliobase.science.estimators.reconcile import Estimated, reconcile
from heliobase.science.estimators.sky_index import IndexCarrier
from heliobase.science.quality.limits import upper_limit

UNFILLED = -1
_LEAST_HALF_WIDTH_W_M2 = 0.5
_ADJUSTABLE = [METHODS.index("decomposition"), METHODS.index("clearsky")]
"""Closure may move these. An interpolation stays what its name says."""


@dataclass(frozen=True)
class Filled:
    """Arrays with an entry for each of `gaps.steps`."""

    gaps: Gaps
    values: Floats
    half_widths: Floats
    methods: Ints
    """Index into `METHODS`, or `UNFILLED`, where the value is NaN."""
    nodes: Ints
    allowed: list[str]
    longest_s: int
    """The limit on a gap's length, other than closure's where another method was allowed."""


class _Candidates:
    """Each method's guess for some gaps, worked out only if it is asked for."""

    def __init__(
        self, gaps: Gaps, settings: Correction, allowed: list[str], models: Models
    ) -> None:
        self.gaps, self._settings, self._allowed, self._models = gaps, settings, allowed, models

    def closure(self) -> Guess:
        guess = closure.estimate(self.gaps, self._models)
        if self.gaps.row == GHI:
            return guess
        # Direct and diffuse come out as small differences of large numbers, so they are
        # steadied by the index, each estimate weighted by its precision.
        other = self.clearsky
        is_near = (self.gaps.lengths_s <= self._settings.max_gap)[self.gaps.gap_of_step]
        share = guess.half_widths**2 / (guess.half_widths**2 + other.half_widths**2)
        share = np.where(is_near & ~np.isnan(other.values), share, 0.0)
        values = guess.values + share * or_zero(other.values - guess.values)
        return Guess(values, guess.nodes, guess.half_widths * np.sqrt(1 - share))

    def lagrange(self) -> Guess:
        values, nodes = lagrange.estimate(self.gaps)
        if {"clearsky", "linear"} & set(self._allowed):
            values[~lagrange.suits_the_sky(self.gaps, nodes)[self.gaps.gap_of_step]] = np.nan
        return self._with_interval(values, nodes)

    def decomposition(self) -> Guess:
        has_global = ~np.isnan(self.gaps.irradiance.ghi[self.gaps.steps])
        return self.clearsky._replace(values=np.where(has_global, self.clearsky.values, np.nan))

    @cached_property
    def clearsky(self) -> Guess:
        """It heeds the components that survive only if a method that does so is allowed."""
        uses_others = bool({"closure", "decomposition"} & set(self._allowed))
        return IndexCarrier(self.gaps).estimate(self._models, uses_others)

    def linear(self) -> Guess:
        return self._with_interval(linear.estimate(self.gaps), self.gaps.edge_nodes)

    def _with_interval(self, values: Floats, nodes: Ints) -> Guess:
        """An interpolation borrows the index's interval, widened by how far the two are apart."""
        apart = values - self.clearsky.values
        return Guess(values, nodes, np.hypot(self.clearsky.half_widths, 1.3 * apart))


_ESTIMATORS: dict[str, Callable[[_Candidates], Guess]] = {
    "closure": _Candidates.closure,
    "lagrange": _Candidates.lagrange,
    "decomposition": _Candidates.decomposition,
    "clearsky": lambda candidates: candidates.clearsky,
    "linear": _Candidates.linear,
}


def fill_gaps(
    all_gaps: Sequence[Gaps],
    settings: Correction,
    method: str = "auto",
    limits: PhysicalLimits | None = None,
    models: Models | None = None,
) -> list[Filled]:
    """Estimates for the gaps of the three components, from the readings alone.

    `auto` gives each step the first of the allowed methods that applies there. It keeps Lagrange
    for clear, steady skies, unless no method that suits other skies is allowed.
    """
    allowed = (
        [name for name in METHODS if name in settings.methods] if method == "auto" else [method]
    )
    filled = [_fill(gaps, settings, allowed, models or fitted_models()) for gaps in all_gaps]
    bounded = []
    for one in filled:
        sun, steps = one.gaps.irradiance.sun, one.gaps.steps
        limit = (limits or PhysicalLimits()).ceiling(COMPONENTS[one.gaps.row])
        ceilings = np.maximum(upper_limit(limit, sun.extra_w_m2[steps], sun.mu[steps]), 0)
        np.clip(one.values, 0, ceilings, out=one.values)
        is_free = np.isin(one.methods, _ADJUSTABLE)
        bounded.append(Estimated(one.gaps, one.values, one.half_widths, ceilings, is_free))
    reconcile(bounded)
    return filled


def _fill(gaps: Gaps, settings: Correction, allowed: list[str], models: Models) -> Filled:
    count = len(gaps.steps)
    limits = [settings.longest_gap_s(name) for name in allowed if name != "closure"]
    result = Filled(
        gaps,
        np.full(count, np.nan),
        np.full(count, np.nan),
        np.full(count, UNFILLED),
        np.full((count, 4), NO_NODE),
        allowed,
        max(limits, default=settings.max_closure_gap),
    )
    fits = {name: gaps.lengths_s <= settings.longest_gap_s(name) for name in allowed}
    if "closure" in fits:
        fits["closure"] &= (
            np.bincount(gaps.gap_of_step, closure.applies(gaps), len(gaps.starts)) > 0
        )
    is_tried = np.any([np.zeros(len(gaps.starts), bool), *fits.values()], axis=0)
    tried = np.flatnonzero(is_tried[gaps.gap_of_step])
    candidates = _Candidates(gaps.only(is_tried), settings, allowed, models)
    for name in allowed:
        is_open = (result.methods[tried] == UNFILLED) & fits[name][gaps.gap_of_step[tried]]
        if is_open.any():
            guess = _ESTIMATORS[name](candidates)
            taken = is_open & ~np.isnan(guess.values)
            result.values[tried[taken]] = guess.values[taken]
            widths = np.maximum(guess.half_widths[taken], _LEAST_HALF_WIDTH_W_M2)
            result.half_widths[tried[taken]] = widths
            result.methods[tried[taken]] = METHODS.index(name)
            result.nodes[tried[taken]] = guess.nodes[candidates.gaps.gap_of_step[taken]]
    return result
