"""Making components that were estimated together satisfy closure."""

from collections.abc import Sequence

import numpy as np

from heliobase.arrays import Floats, Mask, ratio
from heliobase.science.estimators.gaps import Gaps, by_day

_KEPT_DISAGREEMENT = 0.07
"""The sensors' own disagreement at the edges is kept, as far as the closure test would pass it.

Forcing it to zero would put a step at each edge, and a bias into the estimates.
"""


def reconcile(
    estimates: Sequence[tuple[Gaps, Floats, Floats]],
    is_free: Sequence[Mask],
    ceilings: Sequence[Floats],
) -> None:
    """Move the free estimates in place, the least certain the most, until G = Bμ + D.

    `estimates` holds, for each of the three components, its gaps, values and half-widths.
    """
    scene = estimates[0][0].scene
    steps = np.unique(
        np.concatenate(
            [gaps.steps[free] for (gaps, _, _), free in zip(estimates, is_free, strict=True)]
        )
    )
    values = scene.values[:, steps]
    variances, highest = np.zeros_like(values), np.full_like(values, np.inf)
    kept = np.zeros(len(steps))
    places = []
    for row, (gaps, estimate, half_widths) in enumerate(estimates):
        own = np.flatnonzero(np.isin(gaps.steps, steps))
        at = np.searchsorted(steps, gaps.steps[own])
        values[row, at], highest[row, at] = estimate[own], ceilings[row][own]
        variances[row, at] = np.where(is_free[row][own], half_widths[own] ** 2, 0)
        kept[at] = _disagreement(gaps)[gaps.gap_of_step[own]]
        places.append((own, at))
    factors = np.stack([1 - kept, -scene.sun.mu[steps], -np.ones(len(steps))])
    variances[:, np.isnan(values).any(axis=0)] = 0
    before = values.copy()
    for _ in range(3):  # each pass can bring one component to a bound, which then holds it
        excess = np.nan_to_num((factors * values).sum(axis=0))
        moved = values - variances * factors * ratio(excess, (variances * factors**2).sum(0), 0)
        values = np.where(variances > 0, np.clip(moved, 0, highest), values)
        variances[values != moved] = 0
    for row, ((_, estimate, half_widths), (own, at)) in enumerate(
        zip(estimates, places, strict=True)
    ):
        estimate[own] = values[row, at]
        half_widths[own] = np.hypot(half_widths[own], values[row, at] - before[row, at])


def _disagreement(gaps: Gaps) -> Floats:
    ghi, dni, dhi = by_day(gaps.scene, gaps.edges)
    excess = ghi - dni * gaps.scene.sun.mu[gaps.edges] - dhi
    light = np.where(np.isnan(excess), 0, ghi).sum(axis=1)
    share = ratio(np.nansum(excess, axis=1), light, 0)
    return np.clip(share, -_KEPT_DISAGREEMENT, _KEPT_DISAGREEMENT)
