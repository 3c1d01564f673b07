"""What a run says, and counts, about the files that it reads."""

import logging
from collections.abc import Sequence

from heliobase.jobs.ingest.file_row import FileRow
from heliobase.jobs.station_job import StationJob

log = logging.getLogger(__name__)

SHOWN_REJECTIONS = 5


def say(job: StationJob, file: FileRow, text: str, level: int = logging.WARNING) -> None:
    version = "" if file.is_current else f" (earlier version, file_id {file.id})"
    log.log(level, "%s: %s%s: %s", job.name, file.name, version, text)


def report_reading(
    job: StationJob, file: FileRow, before: FileRow | None, shown: Sequence[tuple[int, str]]
) -> None:
    """`before` has what was said already, and `shown` the first lines and reasons since."""
    known = (before.rejected_lines, before.rejected_cells) if before else (0, 0)
    new = max(0, file.rejected_lines + file.rejected_cells - sum(known))
    lines = min(new, max(0, file.rejected_lines - known[0]))
    job.counts.rejected_lines += lines
    job.counts.rejected_cells += new - lines
    for line, reason in shown[:new]:
        say(job, file, f"line {line}: {reason}")
    if new > SHOWN_REJECTIONS:
        counts = {"lines": lines, "cells": new - lines}
        told = " and ".join(f"{count} {what}" for what, count in counts.items() if count)
        say(job, file, f"{told} are rejected; see `heliobase rejected`")
    for text in file.warnings:
        if not before or text not in before.warnings:
            say(job, file, text)
    if file.lines == file.header_lines:
        say(job, file, "holds no readings")
    if file.waiting_lines and file.is_current:
        say(job, file, "the last line is unfinished, and is left for later", logging.INFO)


def report_refusal(job: StationJob, file: FileRow) -> None:
    job.counts.refused_files += 1
    kept = "; what was read from it before still stands" if file.settled_rows else ""
    say(job, file, f"not read: {file.refusal}{kept}")
