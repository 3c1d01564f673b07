"""Joining the days' findings into episodes, told in words that a technician can act on."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from statistics import median, mode
from typing import NamedTuple

import numpy as np

from heliobase.arrays import Floats
from heliobase.config.quality import Quality
from heliobase.glossary import COMPONENTS, DAY_S, HOUR_S, MINUTE_S
from heliobase.science.geometry import Site
from heliobase.science.quality.findings import COLUMN_ORDERS, Finding

_SMOOTHING_DAYS = 3
"""A day's value is the median of those this many days either side."""
_LEAST_CLOCK_DAYS, _LEAST_DRIFT_DAYS = 3, 5
_PLAIN_SHIFT_S = 100 * MINUTE_S
"""No cloud moves a day's light this far, so one day is enough."""
_CLOCK_NOISE = 0.85
"""A shift of exactly the threshold is measured a little short about half the time."""


class Fault(NamedTuple):
    kind: str
    component: str | None
    start_s: int
    end_s: int
    detail: str
    magnitude: float | None = None


def faults_of(findings: Iterable[Finding], site: Site, quality: Quality) -> list[Fault]:
    groups: dict[tuple[str, str | None], list[Finding]] = defaultdict(list)
    for finding in sorted(findings, key=lambda finding: finding.start_s):
        groups[finding.kind, finding.component].append(finding)
    return [
        fault
        for (kind, _), group in groups.items()
        for fault in _TELLERS[kind](group, site, quality)
    ]


def _episodes(
    findings: list[Finding],
    longest_pause_s: int,
    alike: Callable[[Finding, Finding], bool] = lambda _, __: True,
) -> Iterator[list[Finding]]:
    episode: list[Finding] = []
    for finding in findings:
        if episode and not (
            finding.start_s - episode[-1].end_s <= longest_pause_s and alike(episode[-1], finding)
        ):
            yield episode
            episode = []
        episode.append(finding)
    if episode:
        yield episode


def _fault(kind: str, episode: list[Finding], detail: str, magnitude: float | None = None) -> Fault:
    first, last = episode[0], episode[-1]
    return Fault(kind, first.component, first.start_s, last.end_s, detail, magnitude)


def _tracker(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    detail = (
        "The sky is bright but the pyrheliometer sees no sun, so direct and diffuse are both "
        "wrong. Check the tracker's power, clock and aim."
    )
    return (_fault("tracker_off", episode, detail) for episode in _episodes(findings, 2 * DAY_S))


def _shade(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    detail = (
        "The sun reaches the diffuse sensor, though the pyrheliometer is on it. "
        "Realign the shading ball or ring."
    )
    return (_fault("tracker_off", episode, detail) for episode in _episodes(findings, 7 * DAY_S))


def _stuck(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    for episode in _episodes(findings, DAY_S, lambda one, other: one.value == other.value):
        value = episode[0].value
        detail = (
            f"The reading stays at {value:g} W/m². Check the sensor's cable and logger channel."
        )
        yield _fault("stuck", episode, detail, value)


def _outage(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    for episode in _episodes(findings, HOUR_S):
        hours = sum(finding.value for finding in episode) / HOUR_S
        name = episode[0].component
        detail = (
            f"No {name} for {hours:.1f} h of daylight. Check that sensor and its cable."
            if name
            else f"No readings for {hours:.1f} h of daylight. "
            "Look for missing files, then check the logger's power and memory."
        )
        yield _fault("outage", episode, detail, hours)


def _clock(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    least = _CLOCK_NOISE * quality.clock_shift
    smooth = _smoothed(findings)
    # The day itself must lean the same way, which keeps the episode's ends sharp.
    shifted = [
        finding._replace(value=finding.value if _is_plain(finding.value - level) else level)
        for finding, level in zip(findings, smooth.tolist(), strict=True)
        if _is_plain(finding.value) or (abs(level) > 0.7 * least and finding.value / level > 0.4)
    ]
    for episode in _episodes(
        shifted, 7 * DAY_S, lambda one, other: abs(one.value - other.value) < 25 * MINUTE_S
    ):
        offset = median(finding.value for finding in episode)
        is_plain = _is_plain(offset) and (len(episode) > 1 or len(findings) <= _LEAST_CLOCK_DAYS)
        if abs(offset) >= least and (len(episode) >= _LEAST_CLOCK_DAYS or is_plain):
            minutes = round(offset / MINUTE_S / 5) * 5
            yield _fault("clock_shift", episode, _clock_advice(minutes, site), minutes)


def _is_plain(offset_s: float) -> bool:
    return abs(offset_s) >= _PLAIN_SHIFT_S


def _clock_advice(minutes: int, site: Site) -> str:
    side = "ahead of" if minutes > 0 else "behind"
    said = f"The logger's clock is about {abs(minutes)} minutes {side} the sun. "
    if_sign_is_wrong = 2 * site.longitude * 4
    if abs((minutes - if_sign_is_wrong + 720) % 1440 - 720) <= 15:
        return said + (
            f"That is what a wrong sign of the longitude would give: is it {-site.longitude:g}? "
            "West is negative."
        )
    return said + (
        "Check daylight saving and the station's timezone and label, "
        f'or add a clock entry with offset = "{-minutes:+}min".'
    )


def _closure(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    drifted = [
        finding._replace(value=level)
        for finding, level in zip(findings, _smoothed(findings).tolist(), strict=True)
        if abs(level - 1) > quality.closure_drift
    ]
    for episode in _episodes(drifted, 7 * DAY_S, lambda a, b: (a.value > 1) == (b.value > 1)):
        if len(episode) >= _LEAST_DRIFT_DAYS:
            percent = round(100 * (median(finding.value for finding in episode) - 1), 1)
            detail = (
                f"Global is {abs(percent)}% {'above' if percent > 0 else 'below'} the sum of "
                "direct and diffuse. Clean and level the sensors, and check their calibrations."
            )
            yield _fault("closure_drift", episode, detail, percent)


def _columns(findings: list[Finding], site: Site, quality: Quality) -> Iterator[Fault]:
    for episode in _episodes(findings, 14 * DAY_S):
        order = COLUMN_ORDERS[int(mode(finding.value for finding in episode))]
        moves = ", ".join(
            f"{COMPONENTS[held]} holds {COMPONENTS[real]}"
            for real, held in enumerate(order)
            if held != real
        )
        detail = f"The columns look swapped: {moves}. Check the source's columns."
        yield _fault("swapped_columns", episode, detail)


def _smoothed(findings: list[Finding]) -> Floats:
    """The running median of daily values, over the days that have one."""
    days = np.array([finding.start_s for finding in findings]) / DAY_S
    values = np.array([finding.value for finding in findings])
    around = np.arange(len(days))[:, None] + np.arange(-_SMOOTHING_DAYS, _SMOOTHING_DAYS + 1)
    inside = np.clip(around, 0, len(days) - 1)
    is_near = (around == inside) & (
        np.abs(days[inside] - days[:, None]) < 2 * _SMOOTHING_DAYS + 0.5
    )
    ordered = np.sort(np.where(is_near, values[inside], np.inf), axis=1)
    count, rows = is_near.sum(axis=1), np.arange(len(days))
    return np.asarray((ordered[rows, (count - 1) // 2] + ordered[rows, count // 2]) / 2)


_TELLERS = {
    "tracker_stopped": _tracker,
    "shade_off": _shade,
    "stuck": _stuck,
    "outage": _outage,
    "clock_offset": _clock,
    "closure_ratio": _closure,
    "column_order": _columns,
}
