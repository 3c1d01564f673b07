"""Tests that compare components: BSRN's (Long and Shi 2008), and the K tests."""

import numpy as np

from heliobase.arrays import Floats, Mask
from heliobase.config.quality import Quality
from heliobase.science.geometry import LOW_SUN_DEG
from heliobase.science.quality.verdict import Verdict
from heliobase.science.scene import Scene

HIGH_SUN_DEG = 75.0
_TWILIGHT_DEG = 93.0
_CLEAR_KT = 0.6
_CLEAR_LEAST_GHI_W_M2 = 150.0


def _comparable(scene: Scene, quality: Quality, other: Floats) -> Mask:
    return (scene.ghi > quality.least_ghi) & ~np.isnan(other) & scene.sun.above(_TWILIGHT_DEG)


def _by_height(scene: Scene, limits: tuple[float, float]) -> Floats:
    return np.where(scene.sun.above(HIGH_SUN_DEG), *limits)


def closure(scene: Scene, quality: Quality) -> Verdict:
    """G/(Bμ + D) is near 1. A failure does not say which sensor is wrong."""
    total = scene.component_sum
    is_apart = np.abs(scene.ghi - total) >= _by_height(scene, quality.closure) * total
    return Verdict.of(_comparable(scene, quality, total), is_apart)


def diffuse_ratio(scene: Scene, quality: Quality) -> Verdict:
    """Diffuse is more than nothing, and no more than global."""
    is_outside = (scene.k <= 0) | (scene.k >= _by_height(scene, quality.diffuse_ratio))
    return Verdict.of(_comparable(scene, quality, scene.dhi), is_outside)


def kn_above_kt(scene: Scene, quality: Quality) -> Verdict:
    """Kn < Kt: the beam on the horizontal is less than global."""
    tested = _comparable(scene, quality, scene.dni) & scene.sun.daytime
    return Verdict.of(tested, scene.dni * scene.sun.mu >= scene.ghi)


def kt_limit(scene: Scene, quality: Quality) -> Verdict:
    return Verdict.of(_comparable(scene, quality, scene.kt), scene.kt >= quality.kt_limit)


def clear_but_diffuse(scene: Scene, quality: Quality) -> Verdict:
    """A bright sky is not all diffuse."""
    is_bright = (scene.kt > _CLEAR_KT) & (scene.ghi > _CLEAR_LEAST_GHI_W_M2)
    tested = is_bright & scene.sun.above(LOW_SUN_DEG) & ~np.isnan(scene.dhi)
    return Verdict.of(tested, scene.k >= quality.clear_but_diffuse)
