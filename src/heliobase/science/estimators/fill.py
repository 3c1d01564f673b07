"""Choosing a method for each gap, and keeping the estimates physical."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from heliobase.arrays import Floats, Ints
from heliobase.catalogue.estimators import ESTIMATORS, METHODS
from heliobase.config.correction import Correction
from heliobase.config.quality import PhysicalLimits
from heliobase.glossary import COMPONENTS
from heliobase.science.estimators import closure
from heliobase.science.estimators.gaps import NO_NODE, Gaps, Guess
from heliobase.science.estimators.neural_net import Models, fitted_models
from heliobase.science.estimators.reconcile import Estimated, reconcile
from heliobase.science.estimators.request import Request
from heliobase.science.quality.limits import upper_limit

UNFILLED = -1
_LEAST_HALF_WIDTH_W_M2 = 0.5
_ADJUSTABLE = [at for at, estimator in enumerate(ESTIMATORS.values()) if estimator.is_adjustable]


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
    request = Request(gaps.only(is_tried), settings, allowed, models)
    for name in allowed:
        is_open = (result.methods[tried] == UNFILLED) & fits[name][gaps.gap_of_step[tried]]
        if is_open.any():
            guess = _guess(name, request)
            taken = is_open & ~np.isnan(guess.values)
            result.values[tried[taken]] = guess.values[taken]
            widths = np.maximum(guess.half_widths[taken], _LEAST_HALF_WIDTH_W_M2)
            result.half_widths[tried[taken]] = widths
            result.methods[tried[taken]] = METHODS.index(name)
            result.nodes[tried[taken]] = guess.nodes[request.gaps.gap_of_step[taken]]
    return result


def _guess(method: str, request: Request) -> Guess:
    guess: Guess = import_module(f"{__package__}.{ESTIMATORS[method].module}").guess(request)
    return guess
