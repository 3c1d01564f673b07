"""Working out what is pending: checking, correcting and aggregating, a window at a time.

The server and Python work side by side. While the server stores one window's samples and finds its
gaps, Python checks the next window and fills the gaps of the one before.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from typing import Any, NamedTuple

from heliobase.jobs.derive.aggregate.totals import aggregate
from heliobase.jobs.derive.check.checking import Checked, Decisions, check_window
from heliobase.jobs.derive.check.faults import update_faults
from heliobase.jobs.derive.check.samples import write_checked
from heliobase.jobs.derive.correct.filling import correct, stored_estimates
from heliobase.jobs.derive.correct.finding import request_gaps
from heliobase.jobs.derive.window import Window, select_blocks, windows_over
from heliobase.jobs.derive.writer import Writer
from heliobase.jobs.pending.days import NO_DAYS
from heliobase.jobs.pending.extents import update_extents
from heliobase.jobs.station_job import StationJob
from heliobase.store.names import AGGREGATED_TABLES, CHECKED_TABLES, CORRECTED_TABLES
from heliobase.store.queue import Queue

_DAYS_WORTH_ANALYSING = 60
"""After a load this large the planner is told at once, rather than when autovacuum gets to it."""


class _Started(NamedTuple):
    """A window that is checked, and what the server has been asked about it."""

    checked: Checked
    gaps: list[Future[list[Any]]] | None
    stored: Future[list[Any]] | None


def derive(job: StationJob, corrects: bool, aggregates: bool) -> None:
    """Always checks: no reading is shown without its flags."""
    state, counts = job.state, job.counts
    if state.unchecked:
        update_extents(job)
    lines_before = job.db.row("count_lines")
    with Queue(job.db) as queue:
        _Derivation(Writer(job, queue), corrects, aggregates).run()
    stored, repeated, conflicting = (
        after - before
        for after, before in zip(job.db.row("count_lines"), lines_before, strict=True)
    )
    counts.stored_lines, counts.repeated_lines, counts.conflicting_lines = (
        stored,
        repeated,
        conflicting,
    )
    state.unchecked = NO_DAYS
    state.uncorrected = NO_DAYS if corrects else state.uncorrected
    state.unaggregated = NO_DAYS if aggregates else state.unaggregated
    if counts.files and counts.days > _DAYS_WORTH_ANALYSING and job.db.value("may_analyse"):
        job.db.execute("sample_lightly")
        job.db.execute("analyse")


class _Derivation:
    def __init__(self, writer: Writer, corrects: bool, aggregates: bool) -> None:
        self._writer, self._job, self._put = writer, writer.job, writer.queue.put
        state = writer.job.state
        self._unchecked = state.unchecked
        self._uncorrected = state.uncorrected if corrects else NO_DAYS
        self._unaggregated = state.unaggregated if aggregates else NO_DAYS
        self._decisions = Decisions.of(writer.job)
        self._fits = writer.job.db.rows("select_sunshine_fits")

    def run(self) -> None:
        writer, job = self._writer, self._job
        loaded = job.state.loaded_days
        writer.clear(CHECKED_TABLES, self._unchecked - loaded)
        writer.clear(CORRECTED_TABLES, self._uncorrected - loaded)
        writer.clear(AGGREGATED_TABLES, self._unaggregated - loaded)
        self._unchecked &= loaded
        windows = list(windows_over(job, self._unchecked | self._uncorrected | self._unaggregated))
        previous = None
        for done, (window, blocks) in enumerate(self._prefetched(windows), start=1):
            started = self._start(window, blocks)
            if previous:
                self._finish(previous)
            previous = started
            job.counts.days += len(window.own_days)
            job.progress(f"{job.name}: working through the days", done, len(windows))
        if previous:
            self._finish(previous)
        for first, last in job.state.unchecked - self._uncorrected:
            self._put(job.db.execute, "delete_displaced_estimates", **writer.bounds(first, last))
        if job.state.unchecked:
            update_faults(writer, job.state.unchecked)
        months = self._unaggregated.whole_months()
        writer.clear(["month_total"], months)
        for first, last in months:
            self._put(job.db.execute, "total_months", first=first, last=last)

    def _prefetched(self, windows: list[Window]) -> Iterator[tuple[Window, Sequence[Any]]]:
        """Blocks are asked for before the previous window's samples can hold up the queue."""
        asked = [self._put(select_blocks, self._job, window) for window in windows[:1]]
        for at, window in enumerate(windows):
            asked += [self._put(select_blocks, self._job, one) for one in windows[at + 1 : at + 2]]
            yield window, asked.pop(0).result()

    def _start(self, window: Window, blocks: Sequence[Any]) -> _Started:
        checked = check_window(self._job.state, window, blocks, self._decisions)
        # A daylight may run on into the next day, whose samples the gap query must then see.
        written = self._unchecked & window.own_days.widened(1)
        if written:
            write_checked(self._writer, checked, written)
            self._unchecked -= written
        if self._uncorrected & window.own_days:
            return _Started(
                checked, [request_gaps(self._writer, window, grid) for grid in checked.grids], None
            )
        if self._unaggregated & window.own_days:
            first_s, last_s = window.midnights[[0, -1]].tolist()
            stored = self._put(
                self._job.db.rows, "select_estimates", first_s=first_s, last_s=last_s
            )
            return _Started(checked, None, stored)
        return _Started(checked, None, None)

    def _finish(self, started: _Started) -> None:
        checked, writer = started.checked, self._writer
        window = checked.window
        if started.gaps is not None:
            days = self._uncorrected & window.own_days
            writer.clear(CORRECTED_TABLES, days)
            estimates = [
                correct(writer, window, grid, found.result(), window.among(days))
                for grid, found in zip(checked.grids, started.gaps, strict=True)
            ]
        elif started.stored is not None:
            estimates = [stored_estimates(grid, started.stored.result()) for grid in checked.grids]
        if days := self._unaggregated & window.own_days:
            writer.clear(AGGREGATED_TABLES, days)
            aggregate(writer, checked, estimates, self._fits, window.among(days))
