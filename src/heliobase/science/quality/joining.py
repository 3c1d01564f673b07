"""A fault, and joining findings that follow each other into its episode."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from heliobase.science.quality.findings import Finding


class Fault(NamedTuple):
    kind: str
    component: str | None
    start_s: int
    end_s: int
    detail: str
    magnitude: float | None = None


def episodes(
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


def fault_over(
    kind: str, episode: list[Finding], detail: str, magnitude: float | None = None
) -> Fault:
    first, last = episode[0], episode[-1]
    return Fault(kind, first.component, first.start_s, last.end_s, detail, magnitude)
