"""Means of a series over any spans of time."""

import numpy as np

from heliobase.arrays import Floats, ratio

_GRAIN = 1024.0
"""Sums are kept in whole numbers, so that a mean does not depend on where the series begins."""


class RunningRatio:
    """Σ top / Σ bottom, over the part of a span in which `top` is known."""

    def __init__(self, edges_s: Floats, top: Floats, bottom: Floats) -> None:
        """Entry i holds from `edges_s[i]` to `edges_s[i + 1]`."""
        self._edges_s = edges_s
        self._terms = np.round(np.where(np.isnan(top), 0, [top, bottom]) * _GRAIN)
        self._sums = np.cumsum(self._terms, axis=1) - self._terms

    def around(self, middles_s: Floats, width_s: float) -> Floats:
        """NaN where nothing in the span is known."""
        (whole, part), (last_whole, last_part) = (
            self._until(middles_s + half) for half in (-width_s / 2, width_s / 2)
        )
        top, bottom = (last_whole - whole) + (last_part - part)
        return ratio(top, bottom)

    def _until(self, times_s: Floats) -> tuple[Floats, Floats]:
        """The sums over the entries that end before each time, and over the one that holds it."""
        edges = self._edges_s
        times_s = np.clip(times_s, edges[0], edges[-1])
        at = np.searchsorted(edges[1:-1], times_s, side="right")
        share = (times_s - edges[at]) / (edges[at + 1] - edges[at])
        return self._sums.take(at, axis=1), self._terms.take(at, axis=1) * share
