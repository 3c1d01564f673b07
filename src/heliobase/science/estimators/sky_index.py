"""`clearsky` and `decomposition`: carrying the clear-sky index across a gap.

The base is the straight line between the indices at the edges. The terms pull it towards the
levels seen further out and, where other components survive, along with those: for direct and
diffuse under a measured global, by Erbs' split of it, anchored to the gap's edges.
"""

from functools import cached_property

import numpy as np

from heliobase.arrays import Floats, Ints, or_zero
from heliobase.glossary import COMPONENTS, DHI, DNI, GHI
from heliobase.science import clear_sky
from heliobase.science.estimators.gaps import NO_NODE, Gaps, Guess, by_day
from heliobase.science.estimators.neural_net import Models, Problem
from heliobase.science.estimators.surroundings import Viewpoint, log_size, side_by_side, sides_of

_HIGHEST_INDEX = (2.0, 1.6, 4.0)
_USUAL_INDEX = (0.7, 0.5, 0.8)
_ERBS_KT = (0.0, 0.22, 0.35, 0.45, 0.55, 0.65, 0.75, 0.8)
_ERBS_DIFFUSE_FRACTION = (1.0, 0.98, 0.904, 0.757, 0.551, 0.334, 0.183, 0.165)
"""Points on the curve of Erbs, Klein and Duffie (1982)."""
_MIDDLE_WINDOW = 3


class IndexCarrier:
    """The indices around some gaps, and the estimate that they give."""

    def __init__(self, gaps: Gaps) -> None:
        self.gaps = gaps
        self._view = Viewpoint.of(gaps, gaps.edges != NO_NODE)

    def estimate(self, models: Models, uses_others: bool) -> Guess:
        gaps = self.gaps
        problem = self.problem(uses_others)
        values, widths = models[COMPONENTS[gaps.row]].solve(problem)
        is_blind = np.asarray(np.isnan(gaps.irradiance.values[:, gaps.steps]).all(axis=0))
        widths = (
            self._view.widening(widths / problem.scale, is_blind | (not uses_others))
            * problem.scale
        )
        is_anchored = (gaps.edges != NO_NODE).any(axis=1)[gaps.gap_of_step]
        return Guess(np.where(is_anchored, values, np.nan), gaps.edge_nodes, widths)

    def problem(self, uses_others: bool) -> Problem:
        gaps, view, row = self.gaps, self._view, self.gaps.row
        levels, roughness = self._sides
        has_far = ~np.isnan(levels[row, :, 1, 0])
        far_share = np.where(has_far, view.distances[:, 0] / view.distances.sum(axis=1), 0)
        edges = levels[:, :, :, 0]
        far = np.where(has_far, edges[:, :, 1], edges[:, :, 0])
        lines = edges[:, :, 0] + (far - edges[:, :, 0]) * far_share
        base = or_zero(lines[row])
        readings, clear = self._readings(gaps.steps)
        now = readings / clear if uses_others else np.full_like(readings, np.nan)
        split = self._split(gaps.steps, now[GHI] * clear[GHI], clear)
        split_at_edges = view.turned(self._split_at_edges)
        split_line = split_at_edges[:, 0] + far_share * or_zero(np.diff(split_at_edges)[:, 0])
        others = [other for other in range(3) if other != row]
        unrest = or_zero(np.fmax(roughness[row, :, 0, 1], roughness[row, :, 1, 1]))
        nearby = or_zero(levels[row] - base[:, None, None])
        following = or_zero([*(now - lines)[others], split - split_line, split - base]).T
        terms = [nearby, following, unrest, unrest * (_USUAL_INDEX[row] - base)]
        inputs = [
            *view.geometry(gaps),
            *(has_far, base, 2 * nearby, 2 * following, log_size(following[:, :2])),
            *(log_size(roughness[row]), log_size(edges[row, :, 1] - edges[row, :, 0])),
            *(~np.isnan(now[others]).T, or_zero(now[others]).T),
        ]
        for other in others:
            own = or_zero(levels[other][:, :, [0, _MIDDLE_WINDOW]])
            inputs += [~np.isnan(edges[other, :, 0]), own, log_size(roughness[other, :, :, 0])]
        return Problem(side_by_side(inputs), base, side_by_side(terms), clear[row])

    @cached_property
    def _sides(self) -> tuple[Floats, Floats]:
        """Levels and roughness, of shape (3, steps, 2, …)."""
        sides = sides_of(self.gaps, self._readings)
        has_edge = (self.gaps.edges != NO_NODE)[None, :, :, None]
        levels, roughness = (
            np.stack([self._view.turned(part) for part in np.where(has_edge, summary, np.nan)])
            for summary in sides
        )
        return levels, roughness

    @cached_property
    def _split_at_edges(self) -> Floats:
        readings, clear = self._readings(self.gaps.edges)
        return self._split(self.gaps.edges, readings[GHI], clear)

    def _readings(self, indices: Ints) -> tuple[Floats, Floats]:
        """The three components, kept to what a sky can give, and their clear-sky values."""
        sun = self.gaps.irradiance.sun
        inside = indices.clip(0, len(sun.times) - 1).ravel()
        clear = clear_sky.components(sun.mu[inside], sun.extra_w_m2[inside], sun.site.altitude)
        readings = by_day(self.gaps.irradiance, indices.ravel())
        readings = np.clip(readings, 0, clear * np.c_[list(_HIGHEST_INDEX)])
        return readings.reshape(3, *indices.shape), clear.reshape(3, *indices.shape)

    def _split(self, indices: Ints, ghi: Floats, clear: Floats) -> Floats:
        """The index that Erbs' model gives this component under `ghi`."""
        sun, row = self.gaps.irradiance.sun, self.gaps.row
        mu = np.maximum(sun.mu[indices], 0.05)
        dhi = ghi * np.interp(
            ghi / (sun.extra_w_m2[indices] * mu), _ERBS_KT, _ERBS_DIFFUSE_FRACTION
        )
        part = {GHI: ghi, DNI: (ghi - dhi) / mu, DHI: dhi}[row]
        return np.asarray(np.minimum(part / clear[row], _HIGHEST_INDEX[row]))
